//! The words of a planner's sheet: for days, times of day, totals and closed hours.

use crate::calendar::{FEWEST_LETTERS, WEEKDAYS};
use crate::cell::{Mark, StampReader, words};

/// Words that mark a row or a column as made of others.
const TOTAL_WORDS: [&str; 9] =
    ["total", "totals", "subtotal", "sum", "gesamt", "summe", "totaal", "totale", "totales"];

/// So do these among times. Among names, `average` may be a case between `quiet` and `peak`.
const MEAN_WORDS: [&str; 2] = ["average", "avg"];

/// What stands in a cell of closed hours. `n/a` is not among them: it marks a value that is missing.
const CLOSED: [&str; 12] = [
    "",
    "-",
    "--",
    "–",
    "—",
    "closed",
    "off",
    "holiday",
    "geschlossen",
    "fermé",
    "cerrado",
    "gesloten",
];

/// English, German, French, Spanish, Italian, Dutch and Portuguese.
const LANGUAGES: [[&str; 7]; 7] = [
    WEEKDAYS,
    ["montag", "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag"],
    ["lundi", "mardi", "mercredi", "jeudi", "vendredi", "samedi", "dimanche"],
    ["lunes", "martes", "miércoles", "jueves", "viernes", "sábado", "domingo"],
    ["lunedì", "martedì", "mercoledì", "giovedì", "venerdì", "sabato", "domenica"],
    ["maandag", "dinsdag", "woensdag", "donderdag", "vrijdag", "zaterdag", "zondag"],
    ["segunda", "terça", "quarta", "quinta", "sexta", "sábado", "domingo"],
];

/// The names of the weekdays in one language. `Do` is a Thursday or a Sunday, by its company.
#[derive(Debug, Clone, Copy)]
pub(super) struct Weekdays(&'static [&'static str; 7]);

impl Weekdays {
    /// The language in which most of these texts name a weekday; English in a tie.
    pub fn of<T: AsRef<str>>(texts: &[T]) -> Self {
        let found =
            |names: &Self| texts.iter().filter_map(|text| names.find(text.as_ref())).count();
        LANGUAGES.iter().rev().map(Self).max_by_key(found).unwrap_or(Self(&WEEKDAYS))
    }

    /// The first weekday among the words of a text, from 0 for Monday.
    pub fn find(self, text: &str) -> Option<usize> {
        words(text).iter().find_map(|word| self.number(word))
    }

    fn number(self, word: &str) -> Option<usize> {
        let word = without_accents(if word == "weds" { "wed" } else { word });
        let is_named = |name: &&str| without_accents(name).starts_with(&word);
        self.0.iter().position(is_named).filter(|_| word.len() >= FEWEST_LETTERS)
    }
}

fn without_accents(word: &str) -> String {
    let plain = |letter| match letter {
        'á' => 'a',
        'é' => 'e',
        'ì' => 'i',
        'ç' => 'c',
        other => other,
    };
    word.chars().map(plain).collect()
}

pub(super) fn is_total(text: &str) -> bool {
    is_sum(text) || has_word(text, &MEAN_WORDS)
}

pub(super) fn is_sum(text: &str) -> bool {
    has_word(text, &TOTAL_WORDS)
}

fn has_word(text: &str, words: &[&str]) -> bool {
    text.to_lowercase()
        .split(|letter: char| !letter.is_alphabetic())
        .any(|word| words.contains(&word))
}

pub(super) fn is_closed(cell: &str) -> bool {
    !cell.starts_with(|letter: char| letter.is_ascii_digit())
        && CLOSED.contains(&cell.trim().to_lowercase().as_str())
}

pub(super) fn is_number(cell: &str) -> bool {
    [Mark::Point, Mark::Comma].iter().any(|mark| mark.number(cell.as_bytes()).is_some())
}

pub(super) fn has_any(name: &str, parts: &[&str]) -> bool {
    let name = name.to_lowercase();
    parts.iter().any(|part| name.contains(part))
}

/// Whether a text is a whole date, with no time but midnight.
pub(super) fn is_date(text: &str) -> bool {
    let stamp = StampReader::read_in_any_order(text.as_bytes());
    stamp.is_some_and(|stamp| stamp.day.is_some() && stamp.time.unwrap_or_default().value() == 0.0)
}

/// The seconds from midnight to the start of an interval that has no date.
pub(super) fn time_of_day(label: &str) -> Option<f64> {
    let stamp = StampReader::read_in_any_order(start_of(label).as_bytes())?;
    stamp.time.filter(|_| stamp.day.is_none()).map(|time| time.value())
}

/// When an interval starts, in the form of a log's times: `9:00` of `9:00-9:30`, `9h` or `9.00-9.30`.
pub(super) fn start_of(label: &str) -> String {
    let hour_digits = label.bytes().take_while(u8::is_ascii_digit).count();
    let (hour, rest) = label.split_at(hour_digits);
    if !(1..=2).contains(&hour_digits) {
        return label.to_owned();
    }

    // The end of a range is not an offset from UTC.
    let range = rest.split_once(['-', '–', '—']).or_else(|| rest.split_once(" to "));
    let start = range.map_or(rest, |(start, _)| start).trim();
    let is_minutes = |text: &str| text.len() == 2 && text.bytes().all(|byte| byte.is_ascii_digit());

    match start.to_lowercase().as_str() {
        _ if start.starts_with(':') => format!("{hour}{start}"),
        half @ ("am" | "pm") => format!("{hour}:00 {half}"),
        "h" => format!("{hour}:00"),
        other => match other.split_at_checked(1) {
            Some(("h", minutes)) if is_minutes(minutes) => format!("{hour}:{minutes}"),
            Some((".", minutes)) if is_minutes(minutes) && range.is_some() => {
                format!("{hour}:{minutes}")
            }
            _ => label.to_owned(),
        },
    }
}
