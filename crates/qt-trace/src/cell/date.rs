//! Dates: `2024-05-13`, `13/05/24`, `Mon, 13 May 2024`, `May 13, 2024` or `20240513`.
//!
//! A date is three fields. Their lengths, a month's name or dots between them mostly show which is
//! which. Where nothing does, the caller's [`DateOrder`] decides, and the date says that it did.

use jiff::civil;

use super::digits::Digits;
use super::unit::DAY;

pub(super) const EPOCH: civil::Date = civil::date(1970, 1, 1);

/// Two-digit years from this one on are in the 1900s, as in POSIX.
const CENTURY_PIVOT: u64 = 69;

/// The most punctuation between two fields.
const MAX_SEPARATOR_BYTES: usize = 3;

const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// How to read a date such as `03/04/2024`.
///
/// ```
/// use qt_trace::{DateOrder, Log, Options};
///
/// let text = "when,took\n03/04/2024 09:00,1\n04/04/2024 09:00,3\n";
/// let mut options = Options::default();
///
/// options.date_order = Some(DateOrder::DayFirst);
/// assert_eq!(Log::read(text.as_bytes(), &options)?.span(), 86_400.0);
///
/// options.date_order = Some(DateOrder::MonthFirst);
/// assert_eq!(Log::read(text.as_bytes(), &options)?.span(), 31.0 * 86_400.0);
/// # Ok::<(), qt_trace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// 3 April.
    DayFirst,
    /// 4 March.
    MonthFirst,
    /// Year, month, day, where the year has two digits.
    YearFirst,
}

impl DateOrder {
    /// The orders that are tried where none is given.
    pub(crate) const USUAL: [Self; 2] = [Self::DayFirst, Self::MonthFirst];
}

pub(super) struct Date {
    /// Days since 1970.
    pub day: i64,
    /// With day and month in the other order, it would be another date, or none.
    pub depends_on_order: bool,
}

/// A year, a month or a day, as it was written.
#[derive(Clone, Copy)]
struct Field {
    value: u64,
    /// None for the name of a month.
    digits: Option<usize>,
}

impl Field {
    fn is_name(self) -> bool {
        self.digits.is_none()
    }

    fn is_full_year(self) -> bool {
        self.digits == Some(4)
    }
}

pub(super) fn take_date(rest: &mut &[u8], order: DateOrder) -> Option<Date> {
    if take_name(rest, &WEEKDAYS).is_some() {
        take_separator(rest);
    }

    match Digits::leading(rest).count {
        6 => take_packed_date(rest, 2),
        // Six more digits are the time of day.
        8 | 14 => take_packed_date(rest, 4),
        _ => take_separated_date(rest, order),
    }
}

/// `240513` or `20240513`.
fn take_packed_date(rest: &mut &[u8], year_digits: usize) -> Option<Date> {
    let mut take = |digits: usize| {
        let value = Digits::leading(rest.split_off(..digits)?).value;
        Some(Field { value, digits: Some(digits) })
    };
    let year = take(year_digits)?;
    let month = take(2)?;
    let day = take(2)?;
    Some(Date { day: days_since_1970(year, month, day)?, depends_on_order: false })
}

fn take_separated_date(rest: &mut &[u8], order: DateOrder) -> Option<Date> {
    let first = take_field(rest)?;
    take_separator(rest)?;
    let second = take_field(rest)?;
    let is_dotted = take_separator(rest)? == b'.';
    let third = take_field(rest)?;

    let mut depends_on_order = false;
    let day = if first.is_full_year() {
        days_since_1970(first, second, third)?
    } else if first.is_name() {
        days_since_1970(Some(third).filter(|year| year.is_full_year())?, first, second)?
    } else if order == DateOrder::YearFirst && !third.is_full_year() {
        days_since_1970(first, second, third)?
    } else if second.is_name() || is_dotted {
        days_since_1970(third, second, first)?
    } else {
        depends_on_order = first.value != second.value;
        match order {
            DateOrder::MonthFirst => days_since_1970(third, first, second)?,
            DateOrder::DayFirst | DateOrder::YearFirst => days_since_1970(third, second, first)?,
        }
    };
    Some(Date { day, depends_on_order })
}

/// Up to four digits, or the name of a month.
fn take_field(rest: &mut &[u8]) -> Option<Field> {
    let digits = Digits::leading(rest);
    if (1..=4).contains(&digits.count) {
        *rest = &rest[digits.count..];
        return Some(Field { value: digits.value, digits: Some(digits.count) });
    }

    let month = take_name(rest, &MONTHS)?;
    Some(Field { value: month as u64 + 1, digits: None })
}

/// A word that starts as one of `names` does, in any case. Gives the index of that name.
fn take_name(rest: &mut &[u8], names: &[&str]) -> Option<usize> {
    let start = rest.get(..3)?;
    let index = names.iter().position(|name| start.eq_ignore_ascii_case(name.as_bytes()))?;

    let letters = rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    *rest = &rest[letters..];
    Some(index)
}

/// The punctuation between two fields. Gives its first byte, if there is any.
fn take_separator(rest: &mut &[u8]) -> Option<u8> {
    let is_punctuation = |byte: &&u8| b" ,./-".contains(byte);
    let length = rest.iter().take(MAX_SEPARATOR_BYTES).take_while(is_punctuation).count();
    rest.split_off(..length)?.first().copied()
}

/// None if the calendar has no such date.
fn days_since_1970(year: Field, month: Field, day: Field) -> Option<i64> {
    let year = match year.digits? {
        4 => year.value,
        2 if year.value < CENTURY_PIVOT => 2000 + year.value,
        2 => 1900 + year.value,
        _ => return None,
    };

    let year = year.try_into().ok()?;
    let month = month.value.try_into().ok()?;
    let day = day.value.try_into().ok()?;
    let date = civil::Date::new(year, month, day).ok()?;
    Some(date.duration_since(EPOCH).as_secs() / DAY)
}
