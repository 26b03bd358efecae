//! The long run of repeating schedules: go round until a round ends as it began, and measure the next.

use qt_des::Schedule;

use super::survey::{Questions, Survey};
use crate::error::Error;
use crate::error::obstacle::Obstacle;
use crate::system::queue::Queue;
use crate::system::span::Span;

/// Two schedules repeat together within this many rounds of the longer, or are left to simulation.
const MOST_ROUNDS: u32 = 100;

/// Periods are multiples of each other if they are so to this share of the shorter.
const ROUNDING: f64 = 1e-9;

/// The law has settled once a stride moves its chances by this little in all. The closure's own error is
/// far above its figure.
const SETTLED: f64 = 1e-9;
const SETTLED_IN_PHASES: f64 = 1e-5;

/// While each stride moves the law by at most this share of the one before, all the later ones together
/// move it by less than the last. Strides are lengthened until that holds.
const FALL: f64 = 0.5;

/// A stride is this many rounds at most. Beyond it, rounding would blur the steps of a round.
const LONGEST_STRIDE: f64 = 1e7;

/// The time after which all repeats, if the queue surely has a long run.
pub(super) fn period(queue: &Queue) -> Result<f64, Error> {
    let rules = &queue.rules;
    let keeps_up = queue.load().is_none_or(|load| load * (1.0 - rules.balk) < 1.0);
    if !keeps_up && rules.patience.is_none() && queue.capacity.is_none() {
        return Err(Error::new(Obstacle::Overloaded));
    }

    let shifts = queue.servers.schedule().map(Schedule::period);
    match (shifts, rules.arrival_schedule.as_ref().map(Schedule::period)) {
        (Some(one), Some(other)) => common_multiple(one.max(other), one.min(other)),
        (one, other) => Ok(one.or(other).unwrap_or(queue.service_mean())),
    }
}

fn common_multiple(longer: f64, shorter: f64) -> Result<f64, Error> {
    let is_whole = |time: &f64| (time / shorter - (time / shorter).round()).abs() < ROUNDING;
    let multiple = (1..=MOST_ROUNDS).map(|rounds| f64::from(rounds) * longer).find(is_whole);

    let what = "schedules that seldom begin together";
    multiple.ok_or_else(|| Error::new(Obstacle::NotThroughTime { what }))
}

pub(super) fn survey(
    queue: &qt_transient::Queue,
    period: f64,
    questions: &Questions,
) -> Result<Survey, Error> {
    let is_exact = queue.service.is_exponential() && !questions.is_for_comparison;
    let settled = if is_exact { SETTLED } else { SETTLED_IN_PHASES };
    let mut walk = questions.walk(queue, &Span::default())?;
    let mut rounds = 0.0;
    let mut stride = 1.0;
    let mut last_move = 0.0;

    while stride <= LONGEST_STRIDE {
        let before = walk.clone();
        rounds += stride;
        walk.skip(rounds * period)?;

        let moved = walk.distance(&before);
        let falls = moved <= FALL * last_move;
        if falls && moved < settled {
            walk.doubt(moved);
            return Ok(Survey::of_whole(&walk.row((rounds + 1.0) * period)?, questions));
        }

        if !falls && rounds > 1.0 {
            stride *= 2.0;
        }
        last_move = moved;
    }
    Err(qt_transient::Error::TooLarge.into())
}
