//! What a tuning reads: the table `[tune]`, the split of its log, and each setting's fleet.

use super::context::Context;
use super::field::Field;
use super::sweep::{self, Axis};
use super::{batching, fleet};
use crate::error::Error;
use crate::error::of_tuning::TuneProblem;
use crate::limits;
use crate::scenario::Scenario;
use crate::scenario::tune::{Candidate, Cut};
use crate::spec::Spec;
use crate::spec::keys::key::Key;
use crate::spec::keys::question::size;
use crate::spec::keys::root;
use crate::spec::swept;

/// The tables that say nothing of the traffic, so that every setting meets the same.
const TUNABLE: [Key; 4] = [root::FLEET, root::AUTOSCALER, root::CLIENT, root::BATCHING];

/// None at all if there is no `[tune]`.
pub(crate) fn axes(spec: &Spec) -> Result<Vec<Axis>, Error> {
    for entry in swept::entries(&spec.top, root::TUNE) {
        if !TUNABLE.iter().any(|table| entry.key.split('.').next() == Some(table.name)) {
            return Err(
                Error::new(TuneProblem::NotTunable { key: entry.key }).at(&entry.node.place)
            );
        }
    }

    let axes = sweep::axes(&spec.top, root::TUNE)?;
    let points = axes.iter().map(|axis| axis.values.len()).product();
    if points > limits::TUNED_POINTS {
        return Err(Error::new(TuneProblem::TooManyPoints { points }));
    }
    Ok(axes)
}

pub(crate) fn cut(spec: &Spec) -> Result<Option<Cut>, Error> {
    let read = |field: &Field| match (field.time(), field.number()) {
        (Ok(time), _) if time.has_unit && time.value > 0.0 => Ok(Cut::Time(time.value)),
        (_, Ok(share)) if share > 0.0 && share <= 1.0 => Ok(Cut::Share(share)),
        _ => Err(field.must("a share of the log, such as \"70%\", or a time, such as \"5d\"")),
    };

    Field::top(&spec.top).table(root::SIZE).optional(size::SPLIT, read)
}

/// Whether the fleet can be read, as far as that shows without the rest of the model.
pub(crate) fn may_make_sense(spec: &Spec) -> bool {
    [true, false]
        .into_iter()
        .any(|timed| fleet::fleet(spec, None, &mut context(spec, timed)).is_ok())
}

/// The fleet alone, of a model whose other tables gave this scenario. No log or forecast is read.
pub(crate) fn candidate(spec: &Spec, scenario: &Scenario) -> Result<Candidate, Error> {
    let mut context = context(spec, scenario.timed);
    let batching = match scenario.fleet.as_ref().and_then(|it| it.batching.as_ref()) {
        Some(own) => Some(own.with_server(batching::server(&Field::top(&spec.top), &mut context)?)),
        None => None,
    };

    let fleet = fleet::fleet(spec, batching, &mut context)?.filter(|it| it.replicas.is_some());
    Ok(Candidate {
        fleet: fleet.ok_or(Error::new(TuneProblem::NoReplicas))?,
        remarks: context.remarks,
    })
}

fn context(spec: &Spec, timed: bool) -> Context {
    if spec.in_seconds { Context::new(true) } else { Context::like(timed) }
}
