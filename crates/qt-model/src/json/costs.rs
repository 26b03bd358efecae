//! The costs beside an autoscaler's as JSON.

use super::object::Object;
use crate::answer::costs::{Costs, Hindsight};

pub(super) fn costs(costs: &Costs) -> Object {
    let hindsight = |object: Object, own: &Hindsight| {
        object
            .with("hindsight_replica_hours", own.replica_hours)
            .with("hindsight_window", own.window)
            .with("hindsight_replicas", own.replicas.clone())
    };

    Object::default()
        .with("targets", costs.targets.clone())
        .with("fixed_replicas", costs.fixed_replicas)
        .maybe("fixed_replica_hours", costs.fixed_replica_hours)
        .including(costs.hindsight.as_ref(), hindsight)
}
