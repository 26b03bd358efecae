//! Turning the cells of a time column into seconds on one axis.

use crate::Error;
use crate::clock::{Clock, DAY, DateOrder};
use crate::number::{Mark, Split, in_seconds};

/// What a column's times look like.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// Dates, times of day, or both.
    Clock,
    /// A count of `unit` seconds, perhaps since 1970.
    Count { mark: Mark, unit: f64, epoch: bool },
}

/// The unit of a number that is plausible as a time since 1970: from 1973 on.
pub(crate) fn epoch_unit(number: f64) -> Option<f64> {
    [1.0, 1e-3, 1e-6, 1e-9].into_iter().find(|unit| (1e8..1e10).contains(&(number * unit)))
}

/// Measures times from the first that it sees.
#[derive(Debug, Clone)]
pub(crate) struct Axis {
    form: Form,
    clock: Clock,
    origin: Option<Split>,
    /// The first row's offset from UTC, which stands for any that is missing.
    offset: i64,
    dated: bool,
    /// Where there are no dates: the last time, with the midnights passed.
    latest: i64,
    pub midnights: i64,
    /// The order of day and month has decided a date.
    pub by_order: bool,
}

impl Axis {
    pub fn new(form: Form, order: DateOrder) -> Self {
        let clock = Clock::new(order);
        Self {
            form,
            clock,
            origin: None,
            offset: 0,
            dated: false,
            latest: 0,
            midnights: 0,
            by_order: false,
        }
    }

    /// Seconds after the first time read. `date` is the cell of a separate date column.
    #[inline(always)]
    pub fn read(&mut self, date: Option<&[u8]>, cell: &[u8]) -> Option<f64> {
        if let Form::Count { mark, unit, epoch } = self.form {
            let count = mark.split(cell).filter(|count| !epoch || count.whole > 0)?;
            return Some(in_seconds(count.since(*self.origin.get_or_insert(count)), unit));
        }
        let mut stamp = self.clock.read(cell)?;
        if let Some(date) = date {
            let date = self.clock.read(date)?;
            (stamp.day, stamp.by_order) = (Some(date.day?), date.by_order);
        }
        let mut time = stamp.time.unwrap_or_default();
        if self.origin.is_none() {
            (self.offset, self.dated, self.latest) =
                (stamp.offset.unwrap_or(0), stamp.day.is_some(), time.whole);
        }
        time.whole += stamp.offset.map_or(0, |offset| self.offset - offset);
        match stamp.day {
            Some(day) if self.dated => time.whole += day * DAY,
            None if !self.dated => {
                // The clock is taken to have moved the shorter way round.
                self.midnights = (self.latest - time.whole + DAY / 2).div_euclid(DAY);
                time.whole += self.midnights * DAY;
                self.latest = time.whole;
            }
            _ => return None,
        }
        self.by_order |= stamp.by_order;
        Some(time.since(*self.origin.get_or_insert(time)))
    }

    /// The seconds from `start` to an end time. A time of day alone is the first such after `start`.
    #[inline(always)]
    pub fn until(&mut self, start: f64, cell: &[u8]) -> Option<f64> {
        if self.form == Form::Clock {
            let (stamp, origin) = (self.clock.read(cell)?, self.origin?);
            if stamp.day.is_none() {
                let length =
                    stamp.time?.since(Split { whole: origin.whole.rem_euclid(DAY), ..origin })
                        - start;
                let ahead = (length + 1e-6).rem_euclid(DAY as f64) - 1e-6;
                // An end a little before its start is a mistake, not a request of nearly a day.
                return Some(round_nanoseconds(if ahead > 0.75 * DAY as f64 {
                    ahead - DAY as f64
                } else {
                    ahead
                }));
            }
        }
        Some(round_nanoseconds(self.read(None, cell)? - start))
    }

    pub fn has_dates(&self) -> bool {
        self.dated
    }

    /// The first time on the log's own clock.
    pub fn clock(&self) -> Option<f64> {
        match self.form {
            Form::Clock => self.origin.map(Split::value),
            Form::Count { unit, epoch, .. } => {
                self.origin.filter(|_| epoch).map(|origin| origin.value() * unit)
            }
        }
    }

    /// Where a `from` or `to` lies on this axis, in a log that runs from `first` to `last`.
    pub fn bound(&self, name: &str, text: &str, (first, last): (f64, f64)) -> Result<f64, Error> {
        let (cell, origin) = (text.trim().as_bytes(), self.origin.unwrap_or_default());
        let refuse = |fix: &str| Error::Invalid(format!("{name} is {text:?}, but {fix}"));
        if let Form::Count { unit, .. } = self.form {
            if let Some(count) = Mark::POINT.split(cell) {
                return Ok(in_seconds(count.since(origin), unit));
            } else if let Some(seconds) = crate::seconds(text) {
                return Ok(seconds - in_seconds(origin.value(), unit));
            }
        }
        let start = self
            .clock()
            .ok_or_else(|| refuse("the log's times are plain numbers: give one of those"))?;
        let stamp = self
            .clock
            .clone()
            .read(cell)
            .ok_or_else(|| refuse("must be a time such as \"2024-05-01 09:30\""))?;
        let day_of = |time: f64| ((start + time) / DAY as f64).floor() as i64;
        let day = match stamp.day {
            Some(_) if self.form == Form::Clock && !self.dated => {
                return Err(refuse("the log has no dates"));
            }
            None if day_of(first) != day_of(last) => {
                return Err(refuse("the log spans several days: add the date"));
            }
            day => day.unwrap_or(day_of(first)),
        };
        let mut time = stamp.time.unwrap_or_default();
        time.whole += day * DAY + stamp.offset.map_or(0, |offset| self.offset - offset);
        Ok(if self.form == Form::Clock { time.since(origin) } else { time.value() - start })
    }
}

/// Clears the rounding that a difference of two long times leaves.
fn round_nanoseconds(seconds: f64) -> f64 {
    (seconds * 1e9).round() / 1e9 + 0.0
}
