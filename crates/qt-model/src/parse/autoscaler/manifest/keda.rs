//! A ScaledObject of KEDA.

use super::reader::{Reader, at, is_on};
use super::{behavior, metrics, triggers};
use crate::error::Error;
use crate::parse::field::Field;
use crate::spec::keys::autoscaler::{COOLDOWN, IDLE_AT_ZERO, MAX, MIN, POLLING};
use crate::spec::keys::key::Key;
use crate::spec::tree::Value;

const PLAIN: [(&str, Key); 4] = [
    ("minReplicaCount", MIN),
    ("maxReplicaCount", MAX),
    ("pollingInterval", POLLING),
    ("cooldownPeriod", COOLDOWN),
];

/// A fallback is for a trigger that fails, and the initial cool-down for a new object's first minutes.
const OTHERS: [&str; 6] = [
    "scaleTargetRef",
    "triggers",
    "advanced",
    "idleReplicaCount",
    "fallback",
    "initialCooldownPeriod",
];

/// The switches of a trigger that change the number which it reports.
const CHANGING: [&str; 4] = [
    "limitToPartitionsWithLag",
    "excludePersistentLag",
    "ensureEvenDistributionOfPartitions",
    "scaleOnDelayed",
];

const OF_HPA: &str = "horizontalPodAutoscalerConfig";

pub(super) fn read(object: &Field, reader: &mut Reader) -> Result<(), Error> {
    let spec = object.need_named("spec")?;
    reader.expect(&spec, &[&PLAIN.map(|(name, _)| name)[..], &OTHERS].concat())?;

    for (name, key) in PLAIN {
        reader.give(key, spec.named(name));
    }
    if let Some(idle) = spec.named("idleReplicaCount") {
        idle.such_that(|count| count == 0.0, "0, the only one that KEDA supports")?;
        reader.give_as(IDLE_AT_ZERO, &idle, Value::Switch(true));
    }
    if let Some(own) = spec.named("advanced") {
        advanced(&own, reader)?;
    }
    leave_out_pauses(object, reader);

    let list = spec.need_named("triggers")?;
    if list.node.items().is_empty() {
        return Err(list.must("one trigger or more"));
    }
    for trigger in list.items() {
        leave_out_switches(&trigger, reader);
    }
    metrics::follow(&list, &list.each(triggers::metric)?, reader)
}

fn advanced(advanced: &Field, reader: &mut Reader) -> Result<(), Error> {
    const MODIFIERS: &str = "scalingModifiers";
    reader.expect(advanced, &[OF_HPA, MODIFIERS, "restoreToOriginalReplicaCount"])?;

    // A cluster prints an empty one.
    reader.leave_out(advanced.named(MODIFIERS).filter(|it| !it.node.entries().is_empty()));

    let Some(of_hpa) = advanced.named(OF_HPA) else { return Ok(()) };
    reader.expect(&of_hpa, &["name", "behavior"])?;
    of_hpa.named("behavior").map_or(Ok(()), |own| behavior::read(&own, reader))
}

fn leave_out_pauses(object: &Field, reader: &mut Reader) {
    let Some(annotations) = at(object, &["metadata", "annotations"]) else { return };

    for (name, field) in annotations.entries() {
        let is_off = field.node.scalar().is_some_and(|text| text == "false");
        if name.starts_with("autoscaling.keda.sh/") && !is_off {
            reader.left_out.push(name.to_owned());
        }
    }
}

fn leave_out_switches(trigger: &Field, reader: &mut Reader) {
    let if_on =
        |table: &Field, name| (is_on(table, name) == Some(true)).then(|| table.path_of(name));

    reader.left_out.extend(if_on(trigger, "useCachedMetrics"));
    if let Some(metadata) = trigger.named("metadata") {
        reader.left_out.extend(CHANGING.into_iter().filter_map(|name| if_on(&metadata, name)));
    }
}
