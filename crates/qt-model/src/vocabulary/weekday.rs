//! The days of the week.

use std::fmt;

use crate::units::text::DAY;

/// The days in one.
pub(crate) const WEEK: usize = 7;

const NAMES: [&str; WEEK] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// The first day of 1970.
const THURSDAY: Weekday = Weekday { after_monday: 3 };

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Weekday {
    after_monday: usize,
}

impl Weekday {
    /// That of a time in seconds from the start of 1970.
    pub fn at(clock: f64) -> Self {
        THURSDAY.later(clock.div_euclid(DAY).rem_euclid(WEEK as f64) as usize)
    }

    pub fn later(self, days: usize) -> Self {
        Self { after_monday: (self.after_monday + days) % WEEK }
    }

    /// The seconds from Monday's midnight to its own.
    pub fn since_monday(self) -> f64 {
        self.after_monday as f64 * DAY
    }
}

impl fmt::Display for Weekday {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(NAMES[self.after_monday])
    }
}
