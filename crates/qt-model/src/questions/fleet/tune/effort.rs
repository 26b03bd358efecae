//! How many runs each trial gets, and how long they are.
//!
//! Left to itself, the simulator would give each fleet its own, since they follow its period and its
//! memory. Here they are settled once, for the most demanding, so that all meet the same requests.

use qt_des::Length;

use super::demand::Demand;
use crate::questions::fleet::occasion::Occasion;
use crate::request::{Settings, Watcher};
use crate::scenario::fleet::DraftFleet;

/// The events in all the trials: some seconds on two cores.
const USUAL_WORK: f64 = 1e8;

/// Those of one trial, however few there are.
const MOST_WORK_OF_A_TRIAL: f64 = 4e6;

/// A request comes and goes, and at a language-model server it costs as much as many more events.
const EVENTS_PER_REQUEST: f64 = 2.0;
const EVENTS_PER_BATCHED_REQUEST: f64 = 20.0;

/// Setting a run up costs about as much as this many.
const WORK_OF_SETTING_UP: f64 = 200.0;

/// The long run has few runs, since each needs a warm-up; but two at least, for an interval.
const LEAST_LONG_RUNS: usize = 2;
const MOST_LONG_RUNS: usize = 8;

/// A warm-up and a run last at least this many of the longest memories of an autoscaler.
const WARM_UP_IN_MEMORIES: f64 = 3.0;
const LENGTH_IN_MEMORIES: f64 = 6.0;

/// For the queue's own memory, a warm-up is at least this share of the run.
const WARM_UP_SHARE: f64 = 0.1;

/// The requests of one long run: enough for a percentile, and about a second's work.
const LEAST_REQUESTS: f64 = 1e4;
const MOST_REQUESTS: f64 = 5e6;

pub(super) struct Effort {
    pub settings: Settings,
    /// About the events of one trial.
    pub work: f64,
}

impl Effort {
    /// For a grid of so many `points`, whichever of them this machine tries.
    pub fn new(
        occasion: &Occasion,
        demand: &Demand,
        fleets: &[&DraftFleet],
        points: usize,
    ) -> Self {
        let own = &occasion.scenario.settings;
        let mut settings =
            Settings { has_length: true, watcher: Watcher::default(), ..own.clone() };
        let simulation = &mut settings.simulation;

        let periods = fleets.iter().filter_map(|it| Some(it.autoscaler()?.outline().period));
        let looks = periods.fold(f64::INFINITY, f64::min).recip();
        let is_batched = fleets.iter().any(|it| it.batching.is_some());
        let per_request = if is_batched { EVENTS_PER_BATCHED_REQUEST } else { EVENTS_PER_REQUEST };
        let work_per_time = per_request * demand.rate + looks;
        let affordable = (USUAL_WORK / points as f64).min(MOST_WORK_OF_A_TRIAL);

        // A precision would give each its own number of runs. It is for the check of the best.
        simulation.asked.length.take_if(|it| matches!(it, Length::Precision(_)));

        let (time, usual_runs) = match &occasion.span {
            Some(span) if occasion.scenario.subject.can_replay() => {
                (span.end(), 1..=own.simulation.replications)
            }
            Some(span) => (span.end(), 1..=usize::MAX),
            None => {
                let memory = demand.rate * fleets.iter().copied().map(memory).fold(0.0, f64::max);
                let share = demand.rate * affordable / work_per_time / MOST_LONG_RUNS as f64;
                let usual = (share / (1.0 + WARM_UP_SHARE)).max(LENGTH_IN_MEMORIES * memory);

                let requests = match simulation.asked.length {
                    Some(Length::Customers(requests)) => requests,
                    _ => usual.clamp(LEAST_REQUESTS, MOST_REQUESTS) as u64,
                };
                let usual = (WARM_UP_SHARE * requests as f64).max(WARM_UP_IN_MEMORIES * memory);
                let warm_up = *simulation.warm_up.get_or_insert(usual.min(MOST_REQUESTS) as u64);

                simulation.length = Length::Customers(requests);
                simulation.asked.length = Some(simulation.length);
                ((warm_up + requests) as f64 / demand.rate, LEAST_LONG_RUNS..=MOST_LONG_RUNS)
            }
        };

        let of_a_run = WORK_OF_SETTING_UP + time * work_per_time;
        let usual = ((affordable / of_a_run).round() as usize)
            .clamp(*usual_runs.start(), *usual_runs.end());

        simulation.replications = *simulation.asked.replications.get_or_insert(usual);
        Self { work: simulation.replications as f64 * of_a_run, settings }
    }
}

/// How long its autoscaler takes to forget how it began.
fn memory(fleet: &DraftFleet) -> f64 {
    let startup =
        fleet.replicas.as_ref().and_then(|it| it.startup.as_ref()).map_or(0.0, |law| law.mean());

    fleet.autoscaler().map_or(0.0, |it| it.outline().memory + startup)
}
