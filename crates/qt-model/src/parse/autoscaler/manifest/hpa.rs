//! A HorizontalPodAutoscaler, of `autoscaling/v1`, `v2` or one of its betas.

use qt_des::fleet::policy::Signal;

use super::metrics::{self, Meaning, Metric};
use super::reader::{Reader, at, percentage, text_at};
use super::{behavior, guess};
use crate::error::Error;
use crate::parse::field::Field;
use crate::remark::of_autoscaler::{AutoscalerNote, AutoscalerWarning};
use crate::spec::keys::autoscaler::{MAX, METRIC, MIN, TARGET};
use crate::vocabulary::fleet::SIGNALS;

const FIRST_TARGET: &str = "targetCPUUtilizationPercentage";

/// Where the first version keeps what only the second can say.
const HIDDEN: [&str; 2] =
    ["autoscaling.alpha.kubernetes.io/metrics", "autoscaling.alpha.kubernetes.io/behavior"];

/// Where a metric has its target: in `v2`, and in `v2beta1`.
const UTILIZATION: [&[&str]; 2] =
    [&["target", "averageUtilization"], &["targetAverageUtilization"]];
const AVERAGE: [&[&str]; 3] =
    [&["target", "averageValue"], &["targetAverageValue"], &["averageValue"]];
const TOTAL: [&[&str]; 2] = [&["target", "value"], &["targetValue"]];

pub(super) fn read(object: &Field, reader: &mut Reader) -> Result<(), Error> {
    let spec = object.need_named("spec")?;
    let known =
        ["scaleTargetRef", "minReplicas", "maxReplicas", "metrics", "behavior", FIRST_TARGET];
    reader.expect(&spec, &known)?;

    reader.give(MIN, spec.named("minReplicas"));
    reader.give(MAX, spec.named("maxReplicas"));
    if let Some(own) = spec.named("behavior") {
        behavior::read(&own, reader)?;
    }
    if HIDDEN.iter().any(|name| at(object, &["metadata", "annotations", name]).is_some()) {
        reader.remarks.warn(AutoscalerWarning::FirstVersion.into());
    }

    match spec.named("metrics").filter(|list| !list.node.items().is_empty()) {
        Some(list) => {
            reader.leave_out(spec.named(FIRST_TARGET));
            metrics::follow(&list, &list.each(metric)?, reader)
        }
        None => follow_cpu(&spec, reader),
    }
}

/// With no list of metrics it follows the CPU.
fn follow_cpu(spec: &Field, reader: &mut Reader) -> Result<(), Error> {
    let asked = reader.table.optional(METRIC, |it| it.choice(&SIGNALS))?;
    if asked.is_some_and(|signal| signal != Signal::Busy) {
        reader.remarks.warn(AutoscalerWarning::OtherMetrics { metrics: "cpu".into() }.into());
        return Ok(());
    }

    reader.remarks.note(AutoscalerNote::CpuAsBusy.into());
    if let Some(target) = spec.named(FIRST_TARGET) {
        reader.give_as(TARGET, &target, percentage(&target)?);
    }
    Ok(())
}

fn metric<'a>(entry: &Field<'a>) -> Result<Metric<'a>, Error> {
    let kind = entry.need_named("type")?;
    let part = match kind.text()?.as_str() {
        "Resource" => "resource",
        "ContainerResource" => "containerResource",
        "Pods" => "pods",
        "Object" => "object",
        "External" => "external",
        _ => return Err(kind.must("Resource, ContainerResource, Pods, Object or External")),
    };
    let source = entry.need_named(part)?;

    let names: [&[&str]; 3] = [&["name"], &["metric", "name"], &["metricName"]];
    let name = names.into_iter().find_map(|path| text_at(&source, path)).unwrap_or(part.into());
    let find = |paths: &[&'static [&'static str]]| {
        paths.iter().find(|path| at(&source, path).is_some()).map(|path| [&[part], *path].concat())
    };

    if matches!(part, "resource" | "containerResource") {
        return Ok(match (name.as_str(), find(&UTILIZATION), find(&AVERAGE)) {
            ("cpu", None, Some(_)) => Metric::new(entry, "cpu in cores", Meaning::Foreign, &[]),
            ("cpu", target, _) => {
                let target = target.unwrap_or([&[part], UTILIZATION[0]].concat());
                Metric::new(entry, &name, Meaning::Of(Signal::Busy), &target)
            }
            _ => Metric::new(entry, &name, Meaning::Foreign, &[]),
        });
    }

    // An Object's average comes with a `value` of 0 beside it, when a cluster prints it.
    let total = find(&TOTAL).filter(|_| find(&AVERAGE).is_none());
    let is_per_replica = total.is_none();
    let target = total.or(find(&AVERAGE)).unwrap_or([&[part], AVERAGE[0]].concat());

    let meaning = guess::signal(&name).map_or(Meaning::Unknown, Meaning::Of);
    Ok(Metric { is_per_replica, ..Metric::new(entry, &name, meaning, &target) })
}
