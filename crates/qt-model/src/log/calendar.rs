//! The days of a log that has dates.

use qt_trace::format_clock;

use super::logged::Logged;
use crate::units::text::DAY;
pub(crate) use crate::vocabulary::weekday::{WEEK, Weekday};

/// A clock that reads less than this has times of day alone, as in `format_clock`.
const LONGEST_UNDATED: f64 = 366.0 * DAY;

/// The first arrival, in seconds from the start of 1970.
fn dated_clock(log: &Logged) -> Option<f64> {
    log.clock().filter(|clock| clock.abs() > LONGEST_UNDATED)
}

/// None if the log has no dates.
pub(crate) fn first_weekday(log: &Logged) -> Option<Weekday> {
    dated_clock(log).map(Weekday::at)
}

/// The date that is this many days after the first arrival's; or else the day's number, from 1.
pub(crate) fn name_of_day(log: &Logged, later: usize) -> String {
    let Some(clock) = dated_clock(log) else { return format!("day {}", later + 1) };

    let midnight = format_clock((clock.div_euclid(DAY) + later as f64) * DAY, true);
    midnight.split(' ').next().unwrap_or_default().to_owned()
}
