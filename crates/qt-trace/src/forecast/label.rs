//! The columns that say which interval a row is: its time, and perhaps its day.

use super::grid::Across;
use super::message::Found;
use super::sheet::{Sheet, is_blank};
use super::words::{Weekdays, is_date, is_sum, is_total, start_of, time_of_day};
use crate::Error;
use crate::cell::StampReader;
use crate::columns::HANDLING_WORDS;
use crate::columns::Kind;
use crate::format::Row;
use crate::message::{Remarks, Warning};

const INTERVAL_WORDS: &[&str] = &["interval", "period", "start", "slot"];

/// A column of times may also have one of these in its name.
const TIME_WORDS: &[&str] = &["time", "hour", "from", "date", "zeit", "heure", "hora", "tijd"];

/// Times such as `0830` and `8.30` fall on whole multiples of this many minutes. Other numbers do not.
const ROUND_MINUTES: u32 = 15;

pub(super) struct Columns {
    time: usize,
    day: Option<usize>,
    /// Beside dates, the names of their weekdays.
    weekday: Option<usize>,
    /// The times are plain numbers.
    numerals: Option<Numerals>,
    /// The dates stand first, or were named.
    pub are_plain_to_see: bool,
}

/// How times of day are written as plain numbers.
#[derive(Clone, Copy)]
enum Numerals {
    /// `8`
    Hours,
    /// `830`, `0830` or `8.30`
    Packed,
}

/// One row's interval.
pub(super) struct Label {
    pub line: u64,
    /// As the table writes it.
    pub text: String,
    /// A date, or another name; empty if there is none.
    pub day: String,
    /// From 0 for Monday, if it is named.
    pub weekday: Option<usize>,
    /// In a form that a log's times may have.
    pub start: String,
}

impl Columns {
    pub fn choose(
        sheet: &Sheet,
        named: &[String],
        across: Option<Across>,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        for name in named.iter().skip(2) {
            remarks.warn(Warning::ExtraTimeColumn { column: name.clone() });
        }
        let head = &sheet.head;
        let named = named.iter().take(2).map(|name| head.find(name));
        let named = named.collect::<Result<Vec<usize>, Error>>()?;

        let searched = across.map_or(head.width(), |across| across.column);
        let first = named.first().copied();
        let (day, time) = match (across, &named[..]) {
            (Some(Across { column, are_days: true, .. }), _) => {
                (Some(column), first.unwrap_or_else(|| find_time(sheet, searched)))
            }
            (Some(Across { column, .. }), _) => {
                (first.or_else(|| find_day(sheet, searched, column)).or(Some(0)), column)
            }
            (None, &[day, time]) => (Some(day), time),
            (None, &[time]) => (None, time),
            (None, _) => Self::find(sheet),
        };

        let are_plain_to_see =
            across.is_none() && (!named.is_empty() || (day, time) == (Some(0), 1));
        if let Some(day) = day.filter(|_| across.is_none() && !are_plain_to_see) {
            remarks.note(Found::Days { column: head.name(day).into() }.into());
        }
        let numerals = Numerals::of(sheet, time, across.is_some());
        if numerals.is_some() {
            remarks.note(Found::Hours { column: head.name(time).into() }.into());
        }

        let weekday = (0..searched).find(|&column| column != time && has_weekdays(sheet, column));
        Ok(Self { time, day, weekday, numerals, are_plain_to_see })
    }

    /// The columns of the days and of the times.
    fn find(sheet: &Sheet) -> (Option<usize>, usize) {
        let head = &sheet.head;
        let has_both = head.width() > 2
            && Kind::of(head, 0) == Kind::Date
            && Kind::of(head, 1) == Kind::TimeOfDay;
        if has_both {
            return (Some(0), 1);
        }

        let time = find_time(sheet, head.width());
        let is_undated = is_mostly(sheet, time, |text| time_of_day(text).is_some())
            || Numerals::of(sheet, time, false).is_some();
        (find_day(sheet, head.width(), time).filter(|_| is_undated), time)
    }

    pub fn has(&self, column: usize) -> bool {
        self.time == column || self.day == Some(column) || self.weekday == Some(column)
    }

    /// Whether a row is the sum of others. One with no time may say so in any cell. `first` is the
    /// first row that is none, if it has come.
    pub fn is_total(&self, sheet: &Sheet, row: &Row, first: Option<&Row>) -> bool {
        let is_unlabelled = self.has_no_time(row);
        let mut telling = sheet.head.columns().filter(|&column| is_unlabelled || self.has(column));
        let has_times = |first: &Row| first.cell(self.time).iter().any(u8::is_ascii_digit);
        let is_such = if first.is_some_and(has_times) { is_total } else { is_sum };

        telling.any(|column| is_such(&sheet.text(row, column)))
    }

    pub fn has_no_time(&self, row: &Row) -> bool {
        is_blank(row.cell(self.time))
    }

    /// Where a label is put together unasked, a workbook's `8:00:00.000` loses its zeros.
    fn text(&self, day: &str, time: &str) -> String {
        match time.strip_suffix(":00.000") {
            _ if day.is_empty() => time.to_owned(),
            Some(short) if !self.are_plain_to_see => format!("{day} {short:0>5}"),
            _ => format!("{day} {time}"),
        }
    }

    /// The label of each row. A day that is written once holds for the rows below it.
    pub fn labels(&self, sheet: &Sheet) -> Vec<Label> {
        let named_in = self.weekday.or(self.day).unwrap_or(self.time);
        let weekdays = Weekdays::of(&sheet.texts(named_in));

        let mut labels: Vec<Label> = Vec::new();
        for row in &sheet.rows {
            let time = sheet.text(row, self.time);
            let mut day = self.day.map(|column| sheet.text(row, column)).unwrap_or_default();
            if let Some(above) = labels.last().filter(|_| day.is_empty() && self.day.is_some()) {
                day.clone_from(&above.day);
            }
            let text = self.text(&day, &time);

            // `Mon 08:00` in one cell.
            let mut time = time.as_str();
            if let Some((name, rest)) = time.split_once(' ').filter(|_| day.is_empty())
                && weekdays.find(name).is_some()
                && time_of_day(rest.trim()).is_some()
            {
                day = name.to_owned();
                time = rest.trim();
            }

            let beside = self.weekday.and_then(|column| weekdays.find(&sheet.text(row, column)));
            let weekday = beside.or_else(|| weekdays.find(&day).filter(|_| !is_date(&day)));
            let start = self.numerals.and_then(|numerals| numerals.time(time));
            let start = start.unwrap_or_else(|| start_of(time));
            labels.push(Label { line: row.line, text, day, weekday, start });
        }
        labels
    }
}

/// Of the first columns: one of times that is named so, or stands first or after the days; or else
/// the one with a usual name, or the first.
fn find_time(sheet: &Sheet, columns: usize) -> usize {
    let head = &sheet.head;
    let is_time = |text: &str| {
        let stamp = StampReader::read_in_any_order(start_of(text).as_bytes());
        stamp.is_some_and(|stamp| stamp.time.is_some()) && text.parse::<f64>().is_err()
    };
    let has_times = |&column: &usize| {
        let is_timed = is_mostly(sheet, column, is_time) && !is_mostly(sheet, column, is_date);
        (is_timed || Numerals::of(sheet, column, false).is_some())
            && !head.is_called(column, HANDLING_WORDS)
    };
    let is_placed = |&column: &usize| {
        head.is_called(column, TIME_WORDS) || column == 0 || has_days(sheet, column - 1)
    };

    let mut called = (0..columns).filter(|&column| head.is_called(column, INTERVAL_WORDS));
    let timed = called.clone().chain((0..columns).filter(is_placed)).find(has_times);
    timed.or_else(|| called.next()).unwrap_or(0)
}

/// Dates are better than weekdays.
fn find_day(sheet: &Sheet, columns: usize, time: usize) -> Option<usize> {
    let mut others = (0..columns).filter(|&column| column != time);
    let dated = others.clone().find(|&column| has_dates(sheet, column));
    dated.or_else(|| others.find(|&column| has_weekdays(sheet, column)))
}

pub(super) fn has_days(sheet: &Sheet, column: usize) -> bool {
    has_dates(sheet, column) || has_weekdays(sheet, column)
}

fn has_dates(sheet: &Sheet, column: usize) -> bool {
    matches!(Kind::of(&sheet.head, column), Kind::Date | Kind::Moment)
        && is_mostly(sheet, column, is_date)
}

/// One name alone, such as `Sa` or `Mar`, may be anything, unless its column is called a day.
fn has_weekdays(sheet: &Sheet, column: usize) -> bool {
    let mut texts = sheet.texts(column);
    texts.dedup();
    let weekdays = Weekdays::of(&texts);

    let named: Vec<usize> = texts.iter().filter_map(|text| weekdays.find(text)).collect();
    let is_telling =
        named.iter().any(|&day| day != named[0]) || sheet.head.is_called(column, &["day"]);
    is_telling
        && named.len() == texts.iter().filter(|text| !is_total(text)).count()
        && !named.is_empty()
}

fn is_mostly(sheet: &Sheet, column: usize, is_so: impl Fn(&str) -> bool) -> bool {
    let texts = sheet.texts(column);
    2 * texts.iter().filter(|text| is_so(text)).count() > texts.len()
}

impl Numerals {
    /// Whole numbers may also count the intervals, so it takes a name or a grid to make them times.
    fn of(sheet: &Sheet, column: usize, is_in_grid: bool) -> Option<Self> {
        let head = &sheet.head;
        let mut texts = sheet.texts(column);
        texts.retain(|text| !is_total(text));
        texts.dedup();

        let number = |place: usize| texts.get(place)?.parse::<f64>().ok();
        let rises = number(0)? < number(1)? || number(1) < number(2);
        if !rises || head.is_called(column, HANDLING_WORDS) {
            return None;
        }

        let fits = |numerals: Self| texts.iter().all(|text| numerals.time(text).is_some());
        let is_called_hour = head.is_called(column, &["hour", "stunde", "heure", "hora"]);
        let is_called_time =
            head.is_called(column, &["time", "interval", "start"]) && head.unit(column).is_none();
        let is_long = texts.iter().any(|text| text.len() >= "0830".len());

        if is_called_hour && fits(Self::Hours) {
            return Some(Self::Hours);
        }
        let may_be_packed = is_long && (is_in_grid || is_called_time || is_called_hour);
        (may_be_packed && fits(Self::Packed)).then_some(Self::Packed)
    }

    fn time(self, text: &str) -> Option<String> {
        let (hour, minute) = match (self, text.split_once('.')) {
            (Self::Hours, _) => (text.parse().ok()?, 0),
            (Self::Packed, Some((hour, minute))) if minute.len() == 2 => {
                (hour.parse().ok()?, minute.parse().ok()?)
            }
            (Self::Packed, _) => {
                let number: u32 = text.parse().ok()?;
                (number / 100, number % 100)
            }
        };
        (hour <= 24 && minute < 60 && minute % ROUND_MINUTES == 0)
            .then(|| format!("{hour}:{minute:02}"))
    }
}
