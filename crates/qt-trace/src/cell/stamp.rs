//! Timestamps: a date, a time of day, or one after the other.
//!
//! A date is slow to read, and nearly every row has the date of the row before. So the last date's
//! text is kept, and a cell that starts with it needs only its time of day read.

use jiff::SignedDuration;

use super::date::{DateOrder, EPOCH, take_date};
use super::number::Split;
use super::time_of_day::TimeOfDay;
use super::unit::{DAY, HOUR, MINUTE};

/// A clock within a year of zero is that of a log with no dates.
const MAX_UNDATED_SECONDS: i64 = 366 * DAY;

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
    pub depends_on_order: bool,
}

impl Stamp {
    /// This date, at the time of day in `text`.
    #[inline(always)]
    fn with_time(self, text: &[u8]) -> Option<Self> {
        let time = TimeOfDay::read(text)?;
        Some(Self { time: Some(time.since_midnight), offset: time.offset, ..self })
    }
}

/// Reads stamps, remembering the last date.
#[derive(Debug, Clone)]
pub(crate) struct StampReader {
    order: DateOrder,
    /// All that came before the time of day.
    last_date_text: Vec<u8>,
    last_date: Stamp,
}

impl StampReader {
    pub fn new(order: DateOrder) -> Self {
        Self { order, last_date_text: Vec::new(), last_date: Stamp::default() }
    }

    /// The stamp in one cell, under the first of the usual orders that gives one.
    pub fn read_in_any_order(cell: &[u8]) -> Option<Stamp> {
        DateOrder::USUAL.into_iter().find_map(|order| Self::new(order).read(cell))
    }

    #[inline(always)]
    pub fn read(&mut self, cell: &[u8]) -> Option<Stamp> {
        if let Some(time) = cell.strip_prefix(self.last_date_text.as_slice())
            && !self.last_date_text.is_empty()
            && let Some(stamp) = self.last_date.with_time(time)
        {
            return Some(stamp);
        }
        self.read_afresh(cell)
    }

    #[cold]
    fn read_afresh(&mut self, cell: &[u8]) -> Option<Stamp> {
        let cell = match cell {
            [b'[', inner @ .., b']'] => inner,
            _ => cell,
        };

        // Six digits with no colon are a date, not a time of day.
        if cell.contains(&b':')
            && let Some(stamp) = Stamp::default().with_time(cell)
        {
            return Some(stamp);
        }

        let mut rest = cell;
        let date = take_date(&mut rest, self.order)?;
        let stamp = Stamp {
            day: Some(date.day),
            depends_on_order: date.depends_on_order,
            ..Stamp::default()
        };
        if rest.is_empty() {
            return Some(stamp);
        }

        // With no separator after it, the date's text could be the start of another date's.
        let separators = rest.iter().take_while(|byte| b" ,T:_-".contains(byte)).count();
        let time = &rest[separators..];
        if separators > 0 {
            self.last_date_text = cell[..cell.len() - time.len()].to_vec();
            self.last_date = stamp;
        }
        stamp.with_time(time)
    }
}

/// A reading of [`Log::clock`](crate::Log::clock) as text: `09:30`, with seconds if there are any,
/// and with the date if asked and there is one.
///
/// ```
/// assert_eq!(qt_trace::format_clock(1e9, true), "2001-09-09 01:46:40");
/// assert_eq!(qt_trace::format_clock(9.5 * 3600.0, true), "09:30");
/// ```
pub fn format_clock(seconds: f64, with_date: bool) -> String {
    let whole = seconds.round() as i64;
    let time = whole.rem_euclid(DAY);

    let mut text = format!("{:02}:{:02}", time / HOUR, time % HOUR / MINUTE);
    if time % MINUTE > 0 {
        text += &format!(":{:02}", time % MINUTE);
    }

    let has_date = whole.saturating_abs() > MAX_UNDATED_SECONDS;
    let midnight = SignedDuration::from_secs(whole.saturating_sub(time));
    match EPOCH.checked_add(midnight) {
        Ok(date) if with_date && has_date => format!("{date} {text}"),
        _ => text,
    }
}
