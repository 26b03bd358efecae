//! Dates and times of day, in the forms that logs have.

use jiff::civil::{Date, date};

use crate::number::{Split, digits, fraction};

/// How to read a date such as `03/04/2024`.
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

pub(crate) const DAY: i64 = 86_400;
const EPOCH: Date = date(1970, 1, 1);

/// A date, a time of day, or both.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Stamp {
    /// Days since 1970.
    pub day: Option<i64>,
    /// Seconds since midnight.
    pub time: Option<Split>,
    /// Seconds ahead of UTC.
    pub offset: Option<i64>,
    /// The order of day and month decided the date.
    pub by_order: bool,
}

/// Reads stamps, remembering the last date, which the next row nearly always shares.
#[derive(Debug, Clone)]
pub(crate) struct Clock {
    order: DateOrder,
    last: Vec<u8>,
    last_date: Stamp,
}

impl Clock {
    pub fn new(order: DateOrder) -> Self {
        Self { order, last: Vec::new(), last_date: Stamp::default() }
    }

    #[inline(always)]
    pub fn read(&mut self, cell: &[u8]) -> Option<Stamp> {
        if let Some(rest) = cell.strip_prefix(self.last.as_slice())
            && !self.last.is_empty()
            && let Some(stamp) = time_of_day(rest, self.last_date)
        {
            return Some(stamp);
        }
        self.read_afresh(cell)
    }

    #[cold]
    fn read_afresh(&mut self, cell: &[u8]) -> Option<Stamp> {
        let cell = cell.strip_prefix(b"[").and_then(|rest| rest.strip_suffix(b"]")).unwrap_or(cell);
        if let Some(stamp) =
            cell.contains(&b':').then(|| time_of_day(cell, Stamp::default())).flatten()
        {
            return Some(stamp);
        }
        let (stamp, rest) = self.date(cell)?;
        if rest.is_empty() {
            return Some(stamp);
        }
        let skipped = rest.iter().take_while(|byte| b" ,T:_-".contains(byte)).count();
        if skipped > 0 {
            (self.last, self.last_date) =
                (cell[..cell.len() - rest.len() + skipped].to_vec(), stamp);
        }
        time_of_day(&rest[skipped..], stamp)
    }

    fn date<'a>(&self, cell: &'a [u8]) -> Option<(Stamp, &'a [u8])> {
        let word =
            |bytes: &[u8]| bytes.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        let among = |names: &str, bytes: &[u8]| {
            names.as_bytes().chunks(3).position(|name| {
                bytes.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(name))
            })
        };
        let gap =
            |bytes: &[u8]| bytes.iter().take(3).take_while(|byte| b" ,./-".contains(byte)).count();
        let mut rest = cell;
        if among("montuewedthufrisatsun", rest).is_some() {
            rest = &rest[word(rest)..];
            rest = &rest[gap(rest)..];
        }
        // Three fields, each as (value, digits). A month's name has no digits.
        let (mut fields, mut dotted) = ([(0, 0); 3], false);
        for index in 0..3 {
            let length = match (digits(rest), among("janfebmaraprmayjunjulaugsepoctnovdec", rest)) {
                ((_, count @ (6 | 8 | 14)), _) if index == 0 => {
                    let (length, packed) = (count.min(8), digits(&rest[..count.min(8)]).0);
                    fields =
                        [(packed / 10_000, length - 4), (packed / 100 % 100, 2), (packed % 100, 2)];
                    return Some((stamp(fields, false)?, &rest[length..]));
                }
                ((value, count @ 1..=4), _) => {
                    fields[index] = (value, count);
                    count
                }
                (_, month) => {
                    fields[index] = (month? as u64 + 1, 0);
                    word(rest)
                }
            };
            rest = &rest[length..];
            if index < 2 {
                dotted = rest.starts_with(b".");
                rest = &rest[Some(gap(rest)).filter(|&gap| gap > 0)?..];
            }
        }
        let [first, second, third] = fields;
        let (fields, by_order) = match self.order {
            _ if first.1 == 4 => (fields, false),
            _ if first.1 == 0 && third.1 == 4 => ([third, first, second], false),
            _ if first.1 == 0 => return None,
            DateOrder::YearFirst if third.1 < 4 => (fields, false),
            _ if second.1 == 0 || dotted => ([third, second, first], false),
            DateOrder::MonthFirst => ([third, first, second], first.0 != second.0),
            _ => ([third, second, first], first.0 != second.0),
        };
        Some((stamp(fields, by_order)?, rest))
    }
}

fn stamp(
    [(year, length), (month, _), (day, _)]: [(u64, usize); 3],
    by_order: bool,
) -> Option<Stamp> {
    let year = match length {
        4 => year,
        2 => year + if year < 69 { 2000 } else { 1900 },
        _ => return None,
    };
    let date =
        Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(Stamp {
        day: Some(date.duration_since(EPOCH).as_secs() / DAY),
        by_order,
        ..Stamp::default()
    })
}

/// `9:05`, `09:05:30.25`, `090530`, with AM or PM and an offset.
#[inline(always)]
fn time_of_day(cell: &[u8], date: Stamp) -> Option<Stamp> {
    let pair = |tens: u8, units: u8| {
        let (tens, units) = (tens.wrapping_sub(b'0'), units.wrapping_sub(b'0'));
        (tens < 10 && units < 10).then(|| i64::from(10 * tens + units))
    };
    let (mut hour, minute, second, mut rest) = match *cell {
        [a, b, b':', c, d, b':', e, f, ref rest @ ..] => {
            (pair(a, b)?, pair(c, d)?, pair(e, f)?, rest)
        }
        [b, b':', c, d, b':', e, f, ref rest @ ..] => {
            (pair(b'0', b)?, pair(c, d)?, pair(e, f)?, rest)
        }
        [a, b, b':', c, d, ref rest @ ..] => (pair(a, b)?, pair(c, d)?, 0, rest),
        [b, b':', c, d, ref rest @ ..] => (pair(b'0', b)?, pair(c, d)?, 0, rest),
        [a, b, c, d, e, f, ref rest @ ..] => (pair(a, b)?, pair(c, d)?, pair(e, f)?, rest),
        _ => return None,
    };
    let (mut part, mut offset) = (0.0, None);
    if let [b'.' | b',', after @ ..] = rest {
        (part, rest) = fraction(after);
    }
    if rest == b"Z" {
        offset = Some(0);
    } else if !rest.is_empty() {
        (hour, offset) = suffix(rest, hour)?;
    }
    let whole = 3600 * hour + 60 * minute + second;
    (minute < 60 && second <= 60 && whole <= DAY).then_some(Stamp {
        time: Some(Split { whole, part }),
        offset,
        ..date
    })
}

/// The hour of the day and the offset, from what follows the seconds.
fn suffix(rest: &[u8], mut hour: i64) -> Option<(i64, Option<i64>)> {
    fn after<'a>(bytes: &'a [u8], words: &[&str]) -> Option<&'a [u8]> {
        let starts = |word: &&&str| {
            bytes.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
        };
        words.iter().find(starts).map(|word| bytes[word.len()..].trim_ascii_start())
    }
    let mut rest = after(rest, &["\u{202f}", "\u{a0}", ""])?;
    for (words, hours) in [(["am", "a.m."], 0), (["pm", "p.m."], 12)] {
        if let Some(later) = after(rest, &words) {
            (hour, rest) = (Some(hour).filter(|&hour| hour <= 12)? % 12 + hours, later);
        }
    }
    let named = after(rest, &["z", "utc", "gmt"]);
    let (sign, rest) = match named.unwrap_or(rest) {
        [] => return Some((hour, named.map(|_| 0))),
        [b'+', rest @ ..] => (1, rest),
        [b'-', rest @ ..] => (-1, rest),
        _ => return None,
    };
    let (hours, minutes, rest) = match digits(rest) {
        (both, 4) => (both / 100, both % 100, &rest[4..]),
        (hours, count @ 1..=2) => match &rest[count..] {
            [b':', minutes @ ..] if digits(minutes).1 == 2 => {
                (hours, digits(minutes).0, &minutes[2..])
            }
            rest => (hours, 0, rest),
        },
        _ => return None,
    };
    // The name of a zone may follow its offset.
    let sound = hours < 24 && minutes < 60 && matches!(rest, [] | [b' ' | b'[', ..]);
    sound.then_some((hour, Some(sign * (3600 * hours + 60 * minutes) as i64)))
}

/// A reading of [`Log::clock`](crate::Log::clock) as text: `09:30`, with seconds if there are any,
/// and with the date if asked and there is one.
pub fn format_clock(seconds: f64, with_date: bool) -> String {
    let whole = seconds.round() as i64;
    let time = whole.rem_euclid(DAY);
    let mut text = format!("{:02}:{:02}", time / 3600, time / 60 % 60);
    if time % 60 > 0 {
        text += &format!(":{:02}", time % 60);
    }
    match EPOCH.checked_add(jiff::SignedDuration::from_secs(whole.saturating_sub(time))) {
        Ok(date) if with_date && whole.saturating_abs() > 366 * DAY => format!("{date} {text}"),
        _ => text,
    }
}
