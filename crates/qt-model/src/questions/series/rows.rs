//! Cutting a span into rows.

use std::ops::Range;

use qt_trace::format_clock;

use crate::answer::series::Row;
use crate::error::Error;
use crate::error::of_series::SeriesProblem;
use crate::limits;
use crate::log::logged::Logged;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::units::text::{DAY, HOUR, MINUTE, as_typed};

/// Where no length is given, there are at most this many rows: a day in hours, which fits a screen.
const USUAL_ROWS: f64 = 24.0;

/// A last row of less than this share of the others is only rounding.
const SLIVER: f64 = 1e-9;

/// The lengths that people cut the clock into, from a second to a day.
const ON_THE_CLOCK: [f64; 17] = [
    1.0,
    2.0,
    5.0,
    10.0,
    15.0,
    30.0,
    MINUTE,
    2.0 * MINUTE,
    5.0 * MINUTE,
    10.0 * MINUTE,
    15.0 * MINUTE,
    30.0 * MINUTE,
    HOUR,
    2.0 * HOUR,
    6.0 * HOUR,
    12.0 * HOUR,
    DAY,
];

/// The rows from time 0 to `until`. The last may be shorter, and so may the first of a log with a
/// clock, so that the others begin on the hour.
pub(in crate::questions) fn cut(
    until: f64,
    scenario: &Scenario,
    queue: &DraftQueue,
) -> Result<Vec<Row>, Error> {
    let timed = scenario.timed;
    let every = scenario.timing.every.unwrap_or_else(|| usual_length(until, timed));

    let clock = queue.traffic.replayable().and_then(Logged::clock);
    let lead = clock.map_or(0.0, |clock| clock.rem_euclid(DAY).rem_euclid(every));

    let count = ((until + lead) / every - SLIVER).ceil().max(1.0);
    if count > limits::ROWS as f64 {
        return Err(Error::new(SeriesProblem::TooManyRows { every, until, timed }));
    }

    let edge = |row: usize| {
        if row as f64 == count { until } else { (tidy(row as f64 * every) - lead).max(0.0) }
    };
    let row = |row: usize| {
        let start = clock.map(|clock| clock - lead + row as f64 * every);
        let label = start.filter(|_| every >= 1.0).map(|start| format_clock(start, true));
        Row { label, ..Row::new(&(edge(row)..edge(row + 1))) }
    };
    Ok((0..count as usize).map(row).collect())
}

/// Stretches of one length from time 0 to `until`, whatever the clock. The last may be shorter.
pub(in crate::questions) fn windows(until: f64, length: f64) -> Vec<Range<f64>> {
    let count = (until / length - SLIVER).ceil().max(1.0) as usize;
    let edge = |window: usize| if window == count { until } else { window as f64 * length };

    (0..count).map(|window| edge(window)..edge(window + 1)).collect()
}

/// The time of day at time 0, where the rows have one: by a log's clock, or by a schedule's.
pub(in crate::questions) fn clock(scenario: &Scenario, queue: &DraftQueue) -> Option<f64> {
    match queue.traffic.replayable() {
        Some(log) => log.clock().map(|clock| clock.rem_euclid(DAY)),
        None => {
            let has_schedule = queue.has_shifts() || queue.rules.arrival_schedule.is_some();
            let has_day = has_schedule && scenario.timing.start_with.is_none();
            (scenario.timed && has_day).then_some(0.0)
        }
    }
}

/// Just after a log's last arrival, so that the last row holds it.
pub(in crate::questions) fn end_of_log(log: &Logged) -> f64 {
    if log.span() > 0.0 { just_after(log.span()) } else { log.mean_duration() }
}

/// The end of a span that is to hold what happens at this time.
pub(in crate::questions) fn just_after(time: f64) -> f64 {
    /// Well above the rounding of a time, and well below any row.
    const MARGIN: f64 = 1e-9;

    time * (1.0 + MARGIN)
}

/// The least time from `time` on that is a whole number of rows of the usual length.
pub(super) fn rounded_up(time: f64, timed: bool) -> f64 {
    let length = usual_length(time, timed);
    tidy((time / length - SLIVER).ceil() * length)
}

/// The shortest round length that gives no more than the usual rows.
fn usual_length(until: f64, timed: bool) -> f64 {
    round_length(until / USUAL_ROWS, timed)
}

/// The shortest round length that is this long.
pub(in crate::questions) fn round_length(length: f64, timed: bool) -> f64 {
    let least = length * (1.0 - SLIVER);
    if !timed || least < 1.0 {
        return one_two_five(least);
    }

    let on_the_clock = ON_THE_CLOCK.into_iter().find(|&length| length >= least);
    on_the_clock.unwrap_or_else(|| DAY * one_two_five(least / DAY))
}

/// The least of …, 0.5, 1, 2, 5, 10, … that is `least` or more.
fn one_two_five(least: f64) -> f64 {
    let power = 10.0_f64.powf(least.log10().floor());
    let digit = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * power >= least);

    tidy(digit.unwrap_or(10.0) * power)
}

/// Without the rounding of a product, so that three rows of 0.1 end at 0.3.
fn tidy(time: f64) -> f64 {
    const DECIMALS: usize = 14;

    as_typed(time, DECIMALS)
}
