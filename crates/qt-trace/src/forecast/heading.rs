//! A header that has days, or times of day, where another has the names of columns.
//!
//! Such a header looks like a row of data to a log's reader. It is told by the numbers below it.

use super::words::{Weekdays, has_any, is_closed, is_date, is_number, is_total, time_of_day};
use crate::calendar::{self, WEEKDAYS};
use crate::cell::words;
use crate::columns::SURE_HANDLING_WORDS;
use crate::format::Row;
use crate::table::OwnHeader;

/// The rows in which a header is looked for: more than any title takes.
const SEARCHED_ROWS: usize = 30;

/// Fewer whole numbers than this may follow each other by chance, and not as hours.
const FEWEST_HOURS: usize = 6;
const LAST_HOUR: u32 = 24;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// `Mar` is the shortest name of a month.
const MONTH_LETTERS: usize = 3;

/// What a column's name says of it.
#[derive(Debug, Clone)]
pub(super) struct Heading {
    pub column: usize,
    /// Its day, or its time of day.
    pub when: String,
    /// The rest of the name, such as `AHT`; often nothing.
    pub measure: String,
}

/// Two headings or more, side by side.
pub(super) struct Headings {
    pub all: Vec<Heading>,
    pub are_days: bool,
}

impl Headings {
    pub fn of(names: &[String]) -> Option<Self> {
        let days = Self { all: days(names), are_days: true };
        let times = || Self { all: times(names), are_days: false };

        let stands_in = |headings: &Self| headings.are_side_by_side(names);
        Some(days).filter(stands_in).or_else(|| Some(times()).filter(stands_in))
    }

    /// Only totals and blanks may stand between them, as the words of a title do not.
    fn are_side_by_side(&self, names: &[String]) -> bool {
        let is_filler = |name: &String| name.is_empty() || is_total(name) || is_number(name);
        let are_neighbours = |[left, right]: &[Heading; 2]| {
            names[left.column..right.column].iter().skip(1).all(is_filler)
        };

        self.all.iter().any(|heading| heading.when != self.all[0].when)
            && self.all.array_windows().all(are_neighbours)
    }

    /// The different measures, in order.
    pub fn measures(&self) -> Vec<&str> {
        let mut seen = std::collections::HashSet::new();
        let all = self.all.iter().map(|heading| heading.measure.as_str());
        all.filter(|measure| seen.insert(*measure)).collect()
    }

    /// Whether each of the days or times has each of the measures.
    pub fn are_complete(&self) -> bool {
        let measures = self.measures();
        let whens = |measure: &str| {
            let own = self.all.iter().filter(|heading| heading.measure == measure);
            own.map(|heading| &heading.when).collect::<Vec<_>>()
        };

        let first = whens(measures[0]);
        first.len() > 1 && measures.iter().all(|measure| whens(measure) == first)
    }

    fn cells<'a>(&self, row: &'a [String]) -> impl Iterator<Item = &'a String> {
        self.all.iter().filter_map(|heading| row.get(heading.column))
    }
}

fn days(names: &[String]) -> Vec<Heading> {
    let weekdays = Weekdays::of(names);
    let mut headings = Vec::new();

    for (column, name) in names.iter().enumerate().filter(|(_, name)| !is_total(name)) {
        let parts = name.split([' ', '_', '\n', '\r']).filter(|part| !part.is_empty());
        let (when, measure): (Vec<&str>, Vec<&str>) =
            parts.partition(|part| is_part_of_day(part, weekdays));

        for when in days_named(&when, weekdays) {
            headings.push(Heading { column, when, measure: measure.join(" ") });
        }
    }
    headings
}

fn is_part_of_day(part: &str, weekdays: Weekdays) -> bool {
    let is_called_day = words(part).first().is_some_and(|word| word == "day");
    part.starts_with(|letter: char| letter.is_ascii_digit())
        || is_date(part.trim_matches(['(', ')']))
        || weekdays.find(part).is_some()
        || has_month(part)
        || is_called_day
}

fn has_month(text: &str) -> bool {
    let is_month = |word: &String| MONTHS.iter().any(|month| month.starts_with(word));
    words(text).iter().any(|word| word.len() >= MONTH_LETTERS && is_month(word))
}

/// The day that these parts of a name make; or several, as `Mon-Fri` does; or none.
fn days_named(parts: &[&str], weekdays: Weekdays) -> Vec<String> {
    let text = parts.join(" ");
    let dated = parts.iter().filter(|part| weekdays.find(part).is_none() || has_month(part));
    let date = dated.copied().collect::<Vec<_>>().join(" ");
    let date = date.trim_matches(['(', ')', ',']);

    if is_date(date) {
        return vec![date.to_owned()];
    }
    if let Some(kept) = calendar::days(&text).filter(|_| text.contains(['-', '–'])) {
        let first = weekdays.find(&text).unwrap_or(0);
        let days = (first..first + 7).map(|day| day % 7).filter(|&day| kept[day]);
        return days.map(|day| WEEKDAYS[day][..1].to_uppercase() + &WEEKDAYS[day][1..3]).collect();
    }

    // `6 Jan`, `6/1` and `Day 1` are days, though of no known week. `Jan 2025` is none.
    let numbers = text.split(|letter: char| !letter.is_ascii_digit()).filter(|it| !it.is_empty());
    let is_short = numbers.clone().all(|number| number.len() <= 2) && !text.contains(':');
    let is_counted = match numbers.count() {
        1 => has_month(&text) || has_any(&text, &["day"]),
        2 => text.contains('/'),
        _ => false,
    };

    let is_day = weekdays.find(&text).is_some() || (is_short && is_counted);
    Vec::from_iter(is_day.then_some(text))
}

fn times(names: &[String]) -> Vec<Heading> {
    let is_time = |name: &str| !is_number(name) && time_of_day(name).is_some();
    let heading = |(column, name): (usize, &String)| {
        is_time(name).then(|| Heading { column, when: name.clone(), measure: String::new() })
    };
    names.iter().enumerate().filter_map(heading).collect()
}

/// The header among the first rows, if it has headings.
pub(super) fn find(rows: &[Row], texts: &dyn Fn(&Row) -> Vec<String>) -> Option<OwnHeader> {
    let rows: Vec<Vec<String>> = rows.iter().map(texts).collect();

    for (index, row) in rows.iter().enumerate().take(SEARCHED_ROWS) {
        let names = with_hours(row);
        if names.iter().any(|name| is_number(name) && !is_date(name)) && index > 0 {
            // The data has begun, unless this is a title.
            continue;
        }

        let Some(headings) = Headings::of(&names) else { continue };
        let header = with_neighbours(&rows, index, names, &headings);
        let Some(headings) = Headings::of(&header.names) else { continue };

        let below = rows[header.rows.end..].iter().flat_map(|row| headings.cells(row));
        let filled: Vec<&String> = below.filter(|cell| !is_closed(cell)).collect();
        let numbers = filled.iter().filter(|cell| is_number(cell)).count();

        // Of each measure's cells, those of the volumes are numbers.
        if headings.are_complete() && 2 * numbers * headings.measures().len() > filled.len() {
            return Some(header);
        }
    }
    None
}

/// The row with `8, 9, 10, …` as times of day, if those are all the numbers in it.
fn with_hours(row: &[String]) -> Vec<String> {
    let hours: Vec<u32> = row.iter().filter_map(|cell| cell.parse().ok()).collect();
    let are_hours = hours.len() >= FEWEST_HOURS
        && hours.array_windows().all(|&[hour, next]| hour < LAST_HOUR && next == hour + 1);

    let name = |cell: &String| match cell.parse::<u32>() {
        Ok(hour) if are_hours => format!("{hour:02}:00"),
        _ => cell.clone(),
    };
    row.iter().map(name).collect()
}

/// Adds the row below if it has dates or measures, or else the row above if it has measures.
fn with_neighbours(
    rows: &[Vec<String>],
    index: usize,
    names: Vec<String>,
    headings: &Headings,
) -> OwnHeader {
    let first = headings.all[0].column;
    let is_name = |cell: &String| !is_closed(cell) && (!is_number(cell) || is_date(cell));
    let has_names = |row: &&Vec<String>| {
        headings.cells(row).count() == headings.all.len()
            && headings.cells(row).all(is_name)
            && row.iter().all(|cell| time_of_day(cell).is_none())
    };
    if let Some(below) = rows.get(index + 1).filter(has_names) {
        return OwnHeader { rows: index..index + 2, names: stacked(&names, below, first) };
    }

    let has_measures = |row: &&Vec<String>| {
        headings.cells(row).skip(1).any(|cell| has_any(cell, SURE_HANDLING_WORDS))
    };
    match rows[..index].last().filter(has_measures) {
        Some(above) => {
            OwnHeader { rows: index - 1..index + 1, names: stacked(above, &names, first) }
        }
        None => OwnHeader { rows: index..index + 1, names },
    }
}

/// Two rows of names as one. From column `first` on, an upper cell reaches over the blanks after it.
fn stacked(upper: &[String], lower: &[String], first: usize) -> Vec<String> {
    let mut names = Vec::new();
    let mut merged = "";

    for column in 0..upper.len().max(lower.len()) {
        let above = upper.get(column).map_or("", String::as_str);
        let below = lower.get(column).map_or("", String::as_str);

        if column <= first || !above.is_empty() || below.is_empty() || is_total(below) {
            merged = above;
        }
        let is_own_name = column < first && !below.is_empty();
        names.push(if is_own_name {
            below.into()
        } else {
            format!("{merged} {below}").trim().into()
        });
    }
    names
}
