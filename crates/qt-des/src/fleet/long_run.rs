//! The long run of a fleet, as one row of time that begins after a warm-up.
//!
//! An autoscaler remembers for minutes however many requests come, so both are set by the fleet's
//! memory as well as by a count.

use std::ops::Range;

use super::Balance;
use super::stage::Stage;
use crate::error::Error;
use crate::{Length, Warning};

/// The requests that a run measures, unless its memory asks for more.
const USUAL_REQUESTS: f64 = 1e6;

/// The fewest that a warm-up has, unless its length was given.
const LEAST_WARM_UP: f64 = 2048.0;

/// The warm-up and the run in memories: what is aimed at, and the least that passes in silence.
const WARM_UP_IN_MEMORIES: f64 = 8.0;
const LEAST_WARM_UP_IN_MEMORIES: f64 = 3.0;
const LENGTH_IN_MEMORIES: f64 = 20.0;
const LEAST_LENGTH_IN_MEMORIES: f64 = 5.0;

/// The most events in a warm-up, and again in a run, where neither was given: about a second's work.
const MOST_USUAL_WORK: f64 = 1e7;

/// A queue's memory has no bound near a load of 1, so it is taken at this load at most.
const HIGHEST_LOAD: f64 = 0.99;

/// A backlog has run away if it holds this share of all the requests of its run, and this many.
const RUNAWAY_SHARE: f64 = 0.02;
const LEAST_RUNAWAY: f64 = 1000.0;

pub(super) struct LongRun {
    pub measured: Range<f64>,
    /// The requests before that.
    pub warm_up: u64,
    /// The least backlog that has run away; infinite if something holds the queue.
    pub runaway: f64,
    pub warning: Option<Warning>,
}

impl LongRun {
    pub fn plan(stage: &Stage) -> Result<Self, Error> {
        let settings = stage.settings;
        let rate = stage.rate();
        let is_held = is_held(stage);

        let offered = rate * stage.profile.service_mean * (1.0 - stage.system.balk);
        let servers = stage.outline.most as f64 * stage.fleet.slots as f64;
        if offered >= servers && !is_held {
            return Err(Error::Unstable { station: 0, offered, servers });
        }

        let memory = memory(stage, if is_held { 0.0 } else { offered / servers });
        let work_per_time = rate * stage.work_per_request() + stage.outline.period.recip();
        let affordable = MOST_USUAL_WORK / work_per_time;

        let warm_up = match settings.warm_up {
            Some(requests) => requests as f64 / rate,
            None => (WARM_UP_IN_MEMORIES * memory).max(LEAST_WARM_UP / rate).min(affordable),
        };
        let length = match settings.asked.length {
            Some(Length::Customers(requests)) => requests as f64 / rate,
            Some(Length::Precision(_)) | None => {
                let usual = settings.effort * affordable.min(USUAL_REQUESTS / rate);
                usual.max(LENGTH_IN_MEMORIES * memory).min(affordable)
            }
        };

        let is_cold = settings.warm_up.is_none() && warm_up < LEAST_WARM_UP_IN_MEMORIES * memory;
        let is_short = length < LEAST_LENGTH_IN_MEMORIES * memory;
        let runaway = (RUNAWAY_SHARE * rate * (warm_up + length)).max(LEAST_RUNAWAY);

        Ok(Self {
            measured: warm_up..warm_up + length,
            warm_up: (warm_up * rate).round() as u64,
            runaway: if is_held || is_short { f64::INFINITY } else { runaway },
            warning: (is_cold || is_short).then_some(Warning::TooShort),
        })
    }
}

/// Whether the lines stay bounded at any load.
fn is_held(stage: &Stage) -> bool {
    let cancels = stage.fleet.client.is_some_and(|it| it.cancels && it.timeout.is_finite());

    cancels || stage.fleet.room.is_some() || stage.system.patience.is_some()
}

/// About how long the fleet takes to forget its past, where its most replicas have this load.
fn memory(stage: &Stage, load: f64) -> f64 {
    let Stage { fleet, system, outline, profile, .. } = stage;
    let variability = system.stations[0].service(0).variability();

    // A queue wanders for as long as the relaxation time of M/M/1 says, at the speed of all its slots.
    let is_pooled = !matches!(fleet.balance, Balance::Random | Balance::RoundRobin);
    let slots = fleet.slots as f64 * if is_pooled { outline.most as f64 } else { 1.0 };
    let wandering = (slots * (1.0 - load.min(HIGHEST_LOAD).sqrt()).powi(2)).recip();
    let of_queue = profile.service_mean * (1.0 + variability) / 2.0 * wandering.max(1.0);

    let startup = fleet.startup.as_ref().filter(|_| fleet.autoscaler.is_some());
    let of_autoscaler = outline.memory + startup.map_or(0.0, |law| law.mean());
    let of_patience = system.patience.as_ref().map_or(0.0, |law| law.mean());

    of_queue.max(of_autoscaler).max(of_patience.min(of_queue * slots))
}
