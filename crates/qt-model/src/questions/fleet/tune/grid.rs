//! The settings that are tried where the user names none.

use std::fmt;
use std::ops::RangeInclusive;

use qt_des::fleet::policy::{Goal, Signal};

use super::demand::Demand;
use super::parts::Parts;
use crate::error::Error;
use crate::error::of_tuning::TuneProblem;
use crate::scenario::Scenario;
use crate::scenario::tune::Cut;
use crate::system::autoscaler::Autoscaler;
use crate::units::text::as_typed;

/// The largest minimum is this many standard deviations of a Poisson count above the peak, so that next
/// to nobody waits.
const DEVIATIONS: f64 = 4.0;

/// The values of a minimum that is tuned beside one other key, and beside two.
const RUNGS: usize = 16;
const FEWER_RUNGS: usize = 6;

/// A busy share is tried at every 5% within these. At an HPA's usual tolerance a higher one never adds a replica.
const PERCENTAGES: RangeInclusive<usize> = 20..=90;
const PERCENTAGE_STEP: usize = 5;

/// Any other target is tried at these multiples of what one replica can take at once.
const MULTIPLES: [f64; 15] =
    [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0];

/// The digits of such a value, after its first.
const DECIMALS: usize = 2;

const TARGET: &str = "autoscaler.target";
const UTILIZATION: &str = "autoscaler.utilization";
const MIN: &str = "autoscaler.min";

const KEEP_ALIVES: [&str; 9] = ["0s", "10s", "30s", "1min", "2min", "5min", "10min", "30min", "1h"];

/// The same in mean service times, for a model whose times have no unit.
const KEEP_ALIVES_IN_SERVICES: [f64; 9] = [0.0, 1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1000.0, 3000.0];

/// A key, with its values as they would be typed.
pub(crate) struct Knob {
    pub key: &'static str,
    pub values: Vec<String>,
}

/// Of the scenario's own autoscaler. Only the part of a log that is tuned on has a say in them.
/// `is_written` tells whether the model has a key.
pub(crate) fn usual(
    scenario: &Scenario,
    cut: Option<Cut>,
    is_written: impl Fn(&str) -> bool,
) -> Result<Vec<Knob>, Error> {
    let nothing = || Error::new(TuneProblem::NothingToTune);
    let fleet = scenario.fleet.as_ref().ok_or_else(nothing)?;
    let replicas = fleet.replicas.as_ref().ok_or_else(nothing)?;
    let autoscaler = replicas.autoscaler.as_ref().ok_or_else(nothing)?;

    let demand = Demand::of(&Parts::new(scenario, fleet, cut)?.tuned, fleet)?;
    let ample = (demand.peak + DEVIATIONS * demand.peak.sqrt()) / replicas.slots as f64;
    let most = (ample.ceil() as usize).clamp(1, autoscaler.outline().most);
    let from_none = |rungs| [0].into_iter().chain(ladder(most, rungs));

    let slots = replicas.slots as f64;
    let target = |goal: &Goal| match goal.signal {
        Signal::Busy => shares(TARGET),
        _ if !goal.is_per_replica => multiples(goal.target),
        Signal::Rate => multiples(slots / demand.service_mean),
        Signal::Present | Signal::Waiting => multiples(slots),
    };

    Ok(match autoscaler {
        Autoscaler::Hpa(hpa, _) => vec![target(&hpa.goal), Knob::new(MIN, ladder(most, RUNGS))],

        // A busy share cannot wake a fleet of none.
        Autoscaler::Keda(keda, _) => {
            let has_none = keda.hpa.goal.signal != Signal::Busy;
            let mins = from_none(RUNGS).filter(|&min| has_none || min > 0);
            vec![target(&keda.hpa.goal), Knob::new(MIN, mins)]
        }

        Autoscaler::Knative(knative, ..) => {
            let target = match knative.signal {
                Signal::Rate => multiples(slots / demand.service_mean),
                _ => shares(if is_written(UTILIZATION) { UTILIZATION } else { TARGET }),
            };
            vec![target, Knob::new(MIN, from_none(RUNGS))]
        }

        Autoscaler::OnDemand(_) => vec![
            keep_alives(&demand, scenario.timed),
            Knob::new("autoscaler.spare", from_none(FEWER_RUNGS)),
            Knob::new(MIN, from_none(FEWER_RUNGS)),
        ],
        Autoscaler::Timetable(_) => return Err(nothing()),
    })
}

fn shares(key: &'static str) -> Knob {
    Knob::new(key, PERCENTAGES.step_by(PERCENTAGE_STEP).map(|percentage| format!("{percentage}%")))
}

fn multiples(of: f64) -> Knob {
    Knob::new(TARGET, MULTIPLES.map(|times| as_typed(times * of, DECIMALS)))
}

fn keep_alives(demand: &Demand, timed: bool) -> Knob {
    let key = "autoscaler.keep_alive";
    let in_services =
        KEEP_ALIVES_IN_SERVICES.map(|times| as_typed(times * demand.service_mean, DECIMALS));

    if timed { Knob::new(key, KEEP_ALIVES) } else { Knob::new(key, in_services) }
}

/// Up to so many whole numbers from 1 to `most`, which grow by one factor where they can.
fn ladder(most: usize, rungs: usize) -> Vec<usize> {
    let mut ladder = vec![1];
    let mut last = 1;

    while last < most {
        let factor = (most as f64 / last as f64).powf(((rungs - ladder.len()) as f64).recip());

        last = ((last as f64 * factor).round() as usize).max(last + 1);
        ladder.push(last);
    }
    ladder
}

impl Knob {
    fn new(key: &'static str, values: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { key, values: values.into_iter().map(|value| value.to_string()).collect() }
    }
}

impl fmt::Display for Knob {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} at {}", self.key, self.values.join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ladder_climbs_to_its_top_within_its_rungs() {
        for most in (1..300).chain([1_000_000]) {
            let ladder = ladder(most, RUNGS);

            assert_eq!(ladder.len(), most.min(RUNGS), "{ladder:?}");
            assert_eq!(ladder.last(), Some(&most));
            assert!(ladder.is_sorted_by(|one, next| one < next));
        }
    }
}
