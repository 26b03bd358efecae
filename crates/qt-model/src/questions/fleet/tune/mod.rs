//! Which of many fleets is the cheapest that meets the targets?
//!
//! All are tried on one `bench`: the same traffic, for the same time, with the same random numbers. `parts`
//! cuts a log in two, `demand` sizes the traffic up, `effort` says how long a trial may take, and `grid` has
//! the settings to try where the user names none. `finalist` follows the cheapest up.

mod bench;
mod demand;
mod effort;
mod finalist;
pub(crate) mod grid;
mod parts;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use qt_des::Watch;
use qt_des::fleet::policy::Signal;
use qt_dist::parallel;

use self::bench::Bench;
use self::finalist::Followed;
use crate::error::of_tuning::TuneProblem;
use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::remark::of_tuning::{TuneNote, TuneWarning};
use crate::scenario::fleet::DraftFleet;
use crate::scenario::tune::Plan;
use crate::system::autoscaler::Autoscaler;
use crate::tuning::shard::{Frame, TuningShard};
use crate::tuning::trial::{Failure, ranked};

/// Below this, a share of 1% is one request.
const LEAST_HELD_OUT: usize = 100;

/// The keys that make a replica larger at no cost.
const SIZES: [&str; 3] = ["fleet.slots", "batching.slots", "batching.memory"];

/// Tries the settings whose index `is_own`, and follows up the cheapest that meets the targets.
pub(crate) fn run(
    plan: &Plan,
    is_own: impl Fn(usize) -> bool,
    watch: &dyn Watch,
) -> Result<TuningShard, Error> {
    let bench = Bench::new(plan)?;
    let indices = Vec::from_iter((0..plan.settings.len()).filter(|&index| is_own(index)));

    let work = bench.effort.work * indices.len() as f64;
    if work > limits::TUNING_WORK {
        return Err(Error::new(TuneProblem::TooMuchWork { points: indices.len(), work }));
    }

    let planned = indices.len() as u64;
    let done = AtomicU64::new(0);
    watch.progress(0, planned);

    let try_one = |index: usize| {
        let outcome = (!watch.should_stop()).then(|| bench.trial(&plan.settings[index]))?;
        watch.progress(done.fetch_add(1, Ordering::Relaxed) + 1, planned);
        Some((index, outcome))
    };
    let outcomes = BTreeMap::from_iter(parallel::map(indices, try_one).into_iter().flatten());

    let mut rejected = BTreeMap::new();
    let mut finalists = BTreeMap::new();
    for (index, trial) in ranked(&outcomes).into_iter().filter(|(_, trial)| trial.meets) {
        match finalist::follow(&bench, &plan.settings[index], trial) {
            Ok(Followed::Stands(finalist)) => {
                finalists.insert(index, *finalist);
                break;
            }
            Ok(Followed::Falls(check)) => rejected.insert(index, Ok(*check)),
            Err(why) => rejected.insert(index, Err(Failure::new(trial.point.clone(), &why))),
        };
    }

    Ok(TuningShard { frame: frame(plan, &bench), outcomes, rejected, finalists })
}

fn frame(plan: &Plan, bench: &Bench) -> Frame {
    let scenario = &plan.scenario;
    let mut notes = Vec::new();

    // A model that is whole only with a setting has nothing to set beside the best.
    let given = match bench.try_lean(&plan.given) {
        Err(why) if why.kind() == ErrorKind::Unstable => {
            notes.push(TuneNote::GivenFails { why: why.to_string() });
            None
        }
        given => given.ok(),
    };
    let given_held_out = given.as_ref().and_then(|_| bench.hold_out(&plan.given)?.ok());

    let keys = plan.settings.iter().take(1).flat_map(|setting| setting.point.keys());
    let sizes = keys.filter(|key| SIZES.contains(&key.as_str()));
    notes.extend(sizes.map(|key| TuneNote::SizeIsFree { key: key.clone() }));
    notes.extend(bench.parts.tuned.span.is_some().then_some(TuneNote::OverTheSpan));

    let of_split = match bench.parts.split {
        Some(split) => (split.held_requests < LEAST_HELD_OUT)
            .then_some(TuneWarning::LittleHeldOut { requests: split.held_requests }),
        None => scenario.subject.can_replay().then_some(TuneWarning::NothingHeldOut),
    };
    let warnings = of_split
        .into_iter()
        .chain(other_signal(plan))
        .chain(bench.demand.cold_opening(plan.fleets()));

    Frame {
        name: plan.name.clone(),
        points: plan.settings.len(),
        title: scenario.title.clone(),
        timed: scenario.timed,
        targets: scenario.goal.targets.clone(),
        split: bench.parts.split,
        given,
        given_held_out,
        notes: notes.iter().map(TuneNote::to_string).collect(),
        warnings: warnings.map(|it| it.to_string()).collect(),
    }
}

/// A warning, if the mere spelling of the targets has turned KEDA to another metric.
fn other_signal(plan: &Plan) -> Option<TuneWarning> {
    let follows_busy = |fleet: &DraftFleet| match fleet.autoscaler()? {
        Autoscaler::Keda(keda, _) => Some(keda.hpa.goal.signal == Signal::Busy),
        _ => None,
    };

    let was_busy = follows_busy(plan.given.fleet().ok()?)?;
    let is_meant = plan.settings[0].point.contains_key("autoscaler.metric");
    let has_turned = plan.fleets().all(|fleet| follows_busy(fleet) == Some(false));

    (was_busy && has_turned && !is_meant).then_some(TuneWarning::OtherSignal)
}
