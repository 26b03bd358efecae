//! A Service, Configuration or Revision of Knative, and the cluster's `config-autoscaler` beside it.

use qt_des::fleet::policy::Signal;

use super::reader::{Reader, at, is_on, need_table, percentage, text_at};
use crate::error::Error;
use crate::error::of_autoscaler::AutoscalerProblem;
use crate::limits;
use crate::parse::field::Field;
use crate::remark::of_autoscaler::{AutoscalerNote, AutoscalerWarning};
use crate::spec::keys::autoscaler::*;
use crate::spec::keys::key::Key;
use crate::spec::tree::Value;
use crate::system::fragment::KNATIVE_PREFIX;
use crate::vocabulary::fleet::SIGNALS;
use crate::vocabulary::names::letters;

/// A setting, by its name as an annotation and in the cluster's map. Either may be empty.
struct Setting {
    annotation: &'static str,
    of_cluster: &'static str,
    key: Key,
}

const fn setting(annotation: &'static str, of_cluster: &'static str, key: Key) -> Setting {
    Setting { annotation, of_cluster, key }
}

const SETTINGS: [Setting; 14] = [
    setting("min-scale", "min-scale", MIN),
    setting("max-scale", "max-scale", MAX),
    setting("metric", "", METRIC),
    setting("target", "", TARGET),
    setting("target-utilization-percentage", "", UTILIZATION),
    setting("window", "stable-window", STABLE_WINDOW),
    setting("panic-window-percentage", "panic-window-percentage", PANIC_WINDOW),
    setting("panic-threshold-percentage", "panic-threshold-percentage", PANIC_THRESHOLD),
    setting("scale-down-delay", "scale-down-delay", DOWN_WINDOW),
    setting("scale-to-zero-pod-retention-period", "scale-to-zero-pod-retention-period", RETENTION),
    setting("activation-scale", "", ACTIVATION_SCALE),
    setting("", "scale-to-zero-grace-period", GRACE),
    setting("", "max-scale-up-rate", UP_RATE),
    setting("", "max-scale-down-rate", DOWN_RATE),
];

const USUAL_CONCURRENCY: &str = "container-concurrency-target-default";
const USUAL_UTILIZATION: &str = "container-concurrency-target-percentage";
const USUAL_RATE: &str = "requests-per-second-target-default";
const TO_ZERO: &str = "enable-scale-to-zero";
const CLASS: &str = "pod-autoscaler-class";
const START: &str = "initial-scale";

/// In the cluster's map, these only say what may be deployed.
const WITHOUT_EFFECT: [&str; 3] = ["_example", "allow-zero-initial-scale", "max-scale-limit"];

/// The timeout that a cluster writes into every revision, in seconds.
const USUAL_TIMEOUT: f64 = 300.0;

pub(super) fn read(object: &Field, objects: &[Field], reader: &mut Reader) -> Result<(), Error> {
    let is_revision = text_at(object, &["kind"]).as_deref() == Some("Revision");
    let revision = match is_revision {
        true => object.clone(),
        false => object.need_named("spec")?.need_named("template")?,
    };
    need_table(&revision)?;

    if let Some(own) = at(&revision, &["spec", "containerConcurrency"]) {
        reader.deployed.slots = Some(own.count(0, limits::SLOTS)?).filter(|&slots| slots > 0);
    }
    let timeout = at(&revision, &["spec", "timeoutSeconds"]);
    reader.leave_out(timeout.filter(|it| it.number().ok() != Some(USUAL_TIMEOUT)));

    // What comes later overrules.
    let cluster = objects.iter().find(|it| is_of_cluster(it)).and_then(|it| it.named("data"));
    let own = annotations(&revision);
    if let Some(data) = &cluster {
        read_cluster(data, follows_rate(&own, reader)?, reader)?;
    }
    for (name, field) in &own {
        read_annotation(name, field, reader)?;
    }
    if let Some(data) = cluster.filter(|data| is_on(data, TO_ZERO) == Some(false)) {
        keep_one(&data, reader);
    }

    warn_of_surroundings(object, &revision, is_revision, reader);
    Ok(())
}

fn is_of_cluster(object: &Field) -> bool {
    text_at(object, &["kind"]).as_deref() == Some("ConfigMap")
        && text_at(object, &["metadata", "name"]).as_deref() == Some("config-autoscaler")
}

/// Those of the autoscaler, each with the letters of its name: `minScale` is `min-scale`.
fn annotations<'a>(object: &Field<'a>) -> Vec<(String, Field<'a>)> {
    let Some(all) = at(object, &["metadata", "annotations"]) else { return Vec::new() };

    let own = |(name, field): (&str, Field<'a>)| {
        Some((
            letters(name.strip_prefix(KNATIVE_PREFIX)?),
            Field { path: name.to_owned(), ..field },
        ))
    };
    all.entries().filter_map(own).collect()
}

fn follows_rate(annotations: &[(String, Field)], reader: &Reader) -> Result<bool, Error> {
    let own = annotations.iter().find(|(name, _)| name == "metric").map(|(_, field)| field);
    let asked = reader.table.optional(METRIC, |it| it.choice(&SIGNALS))?;

    Ok(asked.or_else(|| own?.choice(&SIGNALS).ok()) == Some(Signal::Rate))
}

fn read_annotation(name: &str, field: &Field, reader: &mut Reader) -> Result<(), Error> {
    let is = |known: &str| !known.is_empty() && letters(known) == name;

    match SETTINGS.iter().find(|it| is(it.annotation)) {
        Some(setting) => give(setting.key, field, reader)?,
        None if is("class") => check_class(field)?,
        None if is(START) => give_start(field, reader)?,
        None if is("metric-aggregation-algorithm") && field.text()? == "linear" => (),
        None => reader.leave_out(Some(field.clone())),
    }
    Ok(())
}

fn read_cluster(data: &Field, follows_rate: bool, reader: &mut Reader) -> Result<(), Error> {
    for (name, field) in data.entries() {
        match (SETTINGS.iter().find(|it| it.of_cluster == name && !name.is_empty()), name) {
            (Some(setting), _) => give(setting.key, &field, reader)?,
            (_, USUAL_RATE) if follows_rate => reader.give(TARGET, Some(field)),
            (_, USUAL_CONCURRENCY) if !follows_rate && reader.deployed.slots.is_none() => {
                reader.give(TARGET, Some(field));
            }
            // Up to 1 it is taken as a share.
            (_, USUAL_UTILIZATION) if !follows_rate && field.number()? <= 1.0 => {
                reader.give(UTILIZATION, Some(field));
            }
            (_, USUAL_UTILIZATION) if !follows_rate => give(UTILIZATION, &field, reader)?,
            (_, START) => give_start(&field, reader)?,
            (_, CLASS) if check_class(&field).is_ok() => (),
            (_, USUAL_RATE | USUAL_CONCURRENCY | USUAL_UTILIZATION | TO_ZERO) => (),
            _ if WITHOUT_EFFECT.contains(&name) => (),
            _ => reader.leave_out(Some(field)),
        }
    }
    Ok(())
}

fn give(key: Key, field: &Field, reader: &mut Reader) -> Result<(), Error> {
    let value = if [UTILIZATION, PANIC_WINDOW, PANIC_THRESHOLD].contains(&key) {
        percentage(field)?
    } else if key == MAX && field.number().is_ok_and(|most| most == 0.0) {
        Value::Text("unlimited".into())
    } else {
        field.node.value.clone()
    };

    reader.give_as(key, field, value);
    Ok(())
}

fn give_start(field: &Field, reader: &mut Reader) -> Result<(), Error> {
    reader.deployed.start = Some(field.count(0, limits::REPLICAS)?);
    Ok(())
}

fn check_class(field: &Field) -> Result<(), Error> {
    match field.text()?.as_str() {
        "kpa.autoscaling.knative.dev" => Ok(()),
        _ => Err(field.refuse(AutoscalerProblem::OtherClass { class: field.node.shown() })),
    }
}

/// The cluster lets no service go to zero.
fn keep_one(data: &Field, reader: &mut Reader) {
    let min = reader.deployed.given.iter().rfind(|given| given.key == MIN);

    if min.is_none_or(|min| min.node.scalar().as_deref() == Some("0")) {
        reader.give_as(MIN, data, Value::Integer(1));
        reader.remarks.note(AutoscalerNote::NeverAtZero.into());
    }
}

fn warn_of_surroundings(object: &Field, revision: &Field, is_revision: bool, reader: &mut Reader) {
    if !is_revision && !annotations(object).is_empty() {
        reader.remarks.warn(AutoscalerWarning::OutsideTemplate.into());
    }

    let is_of_cloud_run = |object: &Field| {
        at(object, &["metadata", "annotations"]).is_some_and(|all| {
            all.entries().any(|(name, _)| name.starts_with("run.googleapis.com/"))
        })
    };
    if is_of_cloud_run(object) || is_of_cloud_run(revision) {
        reader.remarks.warn(AutoscalerWarning::CloudRun.into());
    }
}
