//! The days of the week and the hours of the day whose rows are kept.

use crate::cell::{DAY, HOUR};
use crate::message::CalendarProblem;
use crate::{Error, Options};

pub(crate) const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// The first day of 1970 was a Thursday.
pub(crate) const WEEKDAY_OF_1970: i64 = 3;

/// One letter does not tell Tuesday from Thursday.
pub(crate) const FEWEST_LETTERS: usize = 2;

const SECONDS_IN_A_DAY: f64 = DAY as f64;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Calendar {
    /// Whether each day is kept, from Monday.
    days: [bool; 7],
    /// Seconds since midnight. Hours that close before they open run through midnight.
    opens: f64,
    closes: f64,
}

impl Calendar {
    /// None if neither days nor hours are given.
    pub fn new(options: &Options) -> Result<Option<Self>, Error> {
        if options.days.is_none() && options.hours.is_none() {
            return Ok(None);
        }
        let mut calendar = Self { days: [true; 7], opens: 0.0, closes: SECONDS_IN_A_DAY };

        if let Some(text) = &options.days {
            calendar.days = days(text).ok_or_else(|| CalendarProblem::Days(text.clone()))?;
        }
        if let Some(text) = &options.hours {
            let refusal = || CalendarProblem::Hours(text.clone());
            let (opens, closes) = text.split_once(['-', '–']).ok_or_else(refusal)?;

            calendar.opens = time_of_day(opens).ok_or_else(refusal)? % SECONDS_IN_A_DAY;
            calendar.closes = time_of_day(closes).ok_or_else(refusal)?;
            if calendar.opens == calendar.closes {
                return Err(refusal().into());
            }
        }
        Ok(Some(calendar))
    }

    /// Whether a reading of the log's clock is kept.
    pub fn keeps(&self, clock: f64) -> bool {
        let time = clock.rem_euclid(SECONDS_IN_A_DAY);
        let is_in_hours = if self.opens < self.closes {
            self.opens <= time && time < self.closes
        } else {
            self.opens <= time || time < self.closes
        };

        is_in_hours && self.keeps_day(day_of(clock))
    }

    /// The kept seconds between two readings of the clock.
    pub fn kept_between(&self, from: f64, to: f64) -> f64 {
        let first_day = day_of(from);
        let weeks = (day_of(to) - first_day) / 7;
        let kept_of = |days: std::ops::Range<i64>| days.filter(|&day| self.keeps_day(day)).count();
        let whole_days =
            weeks as usize * kept_of(0..7) + kept_of(first_day + 7 * weeks..day_of(to));

        whole_days as f64 * self.kept_by(SECONDS_IN_A_DAY) + self.kept_today(to)
            - self.kept_today(from)
    }

    fn keeps_day(&self, day: i64) -> bool {
        self.days[(day + WEEKDAY_OF_1970).rem_euclid(7) as usize]
    }

    /// The kept seconds since the last midnight.
    fn kept_today(&self, clock: f64) -> f64 {
        if !self.keeps_day(day_of(clock)) {
            return 0.0;
        }
        self.kept_by(clock.rem_euclid(SECONDS_IN_A_DAY))
    }

    /// The kept seconds of a kept day, up to a time of day.
    fn kept_by(&self, time: f64) -> f64 {
        if self.opens < self.closes {
            time.clamp(self.opens, self.closes) - self.opens
        } else {
            time.min(self.closes) + (time - self.opens).max(0.0)
        }
    }
}

fn day_of(clock: f64) -> i64 {
    clock.div_euclid(SECONDS_IN_A_DAY) as i64
}

/// Whether each day from Monday is in `sun-thu`, or in `mon,wed,fri-sat`.
pub fn days(text: &str) -> Option<[bool; 7]> {
    let mut kept = [false; 7];

    for range in text.split(',') {
        let (first, last) = range.split_once(['-', '–']).unwrap_or((range, range));
        let first = weekday(first)?;
        let length = (weekday(last)? + 7 - first) % 7;

        for day in first..=first + length {
            kept[day % 7] = true;
        }
    }
    Some(kept)
}

fn weekday(text: &str) -> Option<usize> {
    let typed = text.trim().to_lowercase();
    WEEKDAYS.iter().position(|day| typed.len() >= FEWEST_LETTERS && day.starts_with(&typed))
}

/// `7`, `07:30` or `07:30:15`, up to `24:00`, as seconds since midnight.
fn time_of_day(text: &str) -> Option<f64> {
    let parts = text.trim().split(':').map(|part| part.parse::<u8>().ok().map(i64::from));

    let seconds = match parts.collect::<Option<Vec<i64>>>()?[..] {
        [hour] => hour * HOUR,
        [hour, minute @ ..60] => hour * HOUR + minute * 60,
        [hour, minute @ ..60, second @ ..60] => hour * HOUR + minute * 60 + second,
        _ => return None,
    };
    (seconds <= DAY).then_some(seconds as f64)
}
