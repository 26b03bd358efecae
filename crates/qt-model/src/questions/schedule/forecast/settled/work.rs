//! What it would cost to follow a forecast through time, in the solver's updates of one number.

use super::super::timeline::{Load, Setting};
use crate::error::Error;
use crate::error::of_forecast::ForecastProblem;
use crate::methods::transient::course::Course;
use crate::scenario::Scenario;
use crate::system::rules::Servers;
use crate::vocabulary::method::Choice;
use crate::vocabulary::rules::ShiftEnd;

/// A forecast is large from a walk of about 2 s. A sizing takes three or four of them.
const LARGE: f64 = 4e9;

/// Traffic from monitoring is refused from a walk of about 10 s, since its intervals can be merged.
const TOO_LARGE: f64 = 2e10;

/// Services are short if an interval lasts this many of them, and more if they vary much.
const SERVICES_IN_AN_INTERVAL: f64 = 10.0;

/// The solver goes on for about this many mean services before it finds that a queue has settled, and
/// for this many ticks at least.
const SETTLING_SERVICES: f64 = 40.0;
const FEWEST_TICKS: f64 = 8192.0;

/// A count has any chance within about this many standard deviations in all, and this many more values.
const DEVIATIONS: f64 = 15.0;
const FURTHER_STATES: f64 = 60.0;

/// What an interval costs before its first tick.
const OF_INTERVAL: f64 = 1e5;

/// Any law but the exponential takes several phases, and is solved two or three times for its error.
const OF_PHASES: f64 = 8.0;

/// Whether the forecast is large, and its intervals may be taken for steady queues.
pub(in super::super) fn applies(scenario: &Scenario, setting: Setting, choice: Choice) -> bool {
    let Setting { timeline, queue, laws } = setting;
    let means = || timeline.loads().map(|load| load.service_mean);
    let longest = means().fold(0.0, f64::max);

    let is_plain = choice == Choice::Auto
        && queue.rules.volume_cv == 0.0
        && queue.rules.batch.is_none()
        && scenario.timing.start_with.unwrap_or(0) == 0;
    let has_few_kinds = laws.service.is_exponential() || means().all(|mean| mean == longest);

    is_plain && has_few_kinds && timeline.length >= least_length(setting) && of_all(setting) > LARGE
}

/// Refuses traffic from monitoring that would take minutes, unless a method was named.
pub(in super::super) fn check_work(setting: Setting, choice: Choice) -> Result<(), Error> {
    let Setting { timeline, queue, laws } = setting;
    if choice != Choice::Auto || !timeline.forecast.is_measured || of_all(setting) <= TOO_LARGE {
        return Ok(());
    }

    // What the solver does not cover is simulated, which has a limit of its own.
    let system = timeline.queue(queue, laws, Servers::Fixed(1))?;
    if Course::begin(&system, ShiftEnd::Finish, &[]).is_err() {
        return Ok(());
    }

    let least = least_length(setting);
    let window = (timeline.length < least).then_some(least);
    Err(Error::new(ForecastProblem::TooLong { intervals: timeline.slots.len(), window }))
}

/// The shortest interval beside which the services are short.
fn least_length(setting: Setting) -> f64 {
    let longest = setting.timeline.loads().map(|load| load.service_mean).fold(0.0, f64::max);
    SERVICES_IN_AN_INTERVAL * longest * setting.laws.variability().max(1.0)
}

fn of_all(setting: Setting) -> f64 {
    let length = setting.timeline.length;
    let of_load = |load: Load| {
        let settling = (SETTLING_SERVICES * load.service_mean).max(FEWEST_TICKS / 2.0 / load.rate);
        of_interval(setting, load, length.min(settling), 0.0)
    };
    setting.timeline.loads().map(of_load).sum()
}

/// Of following a load for some time, where the line has this variance.
pub(super) fn of_interval(setting: Setting, load: Load, time: f64, variance: f64) -> f64 {
    let ticks = 2.0 * load.rate * time;
    let states = FURTHER_STATES + DEVIATIONS * (load.erlangs() + variance).sqrt();
    let factor = if setting.laws.service.is_exponential() { 1.0 } else { OF_PHASES };

    factor * (OF_INTERVAL + ticks * states)
}
