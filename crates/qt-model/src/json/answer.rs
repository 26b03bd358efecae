//! An answer as JSON.

use serde_json::Value;

use super::ahead::ahead;
use super::costs::costs;
use super::figures::{by_metric, figures};
use super::object::{Object, list};
use super::series::{clearing, recovery, row};
use super::shifts::cover;
use crate::answer::Answer;
use crate::answer::details::Shape;
use crate::answer::figures::{Bounds, Level, Part, Run};
use crate::answer::sizing::{Alternative, Interval, Plan, SizeRange, Sizing};
use crate::vocabulary::method::Method;
use crate::vocabulary::vary::Vary;

impl Answer {
    /// The answer as `qt --format json` prints it.
    pub fn to_json(&self) -> Value {
        answer(self).into()
    }
}

pub(super) fn answer(answer: &Answer) -> Object {
    Object::versioned()
        .maybe("title", answer.title.clone())
        .with("method", answer.method.name())
        .maybe("order", answer.order)
        .maybe("rounds", answer.rounds)
        .including(answer.run.as_ref(), run)
        .including(keeps_run_fields(answer).then_some(RUN_FIELDS), nulls)
        .with("exact", answer.exact)
        .maybe("time_unit", answer.timed.then_some("s"))
        .including(answer.sizing.as_ref(), sizing)
        .including(answer.sizing.as_ref().filter(|_| answer.plan.is_none()), headroom)
        .including(answer.plan.as_ref(), plan)
        .maybe("at", answer.at)
        .with("metrics", figures(&answer.metrics))
        .maybe("clearing", answer.clearing.as_ref().map(clearing))
        .maybe("costs", answer.costs.as_ref().map(costs))
        .maybe("recovery", answer.recovery.as_ref().map(recovery))
        .listing("series", &answer.series, row)
        .including(answer.bounds.as_ref(), bounds)
        .listing("classes", &answer.classes, part)
        .listing("stations", &answer.stations, part)
        .maybe("shape_range", (!answer.shapes.is_empty()).then(|| shape_range(answer)))
        .listing("levels", &answer.levels, level)
        .with("notes", answer.notes.clone())
        .with("warnings", answer.warnings.clone())
}

const RUN_FIELDS: [&str; 5] = ["engine", "replications", "customers", "warmup", "seed"];

/// Programs expect the fields of a simulation in a forecast's plan and in the long run of a schedule, also
/// where the solver has answered.
fn keeps_run_fields(answer: &Answer) -> bool {
    answer.method == Method::Transient && answer.series.is_empty() && answer.at.is_none()
}

fn nulls(object: Object, names: [&str; 5]) -> Object {
    names.into_iter().fold(object, |object, name| object.with(name, Value::Null))
}

fn run(object: Object, run: &Run) -> Object {
    object
        .with("engine", run.engine.clone())
        .with("replications", run.replications)
        .with("customers", run.customers)
        .with("warmup", run.warm_up)
        .with("seed", run.seed)
}

fn sizing(object: Object, sizing: &Sizing) -> Object {
    let size = |value: f64| match sizing.vary {
        Vary::Servers | Vary::Replicas | Vary::Capacity => Value::from(value as u64),
        Vary::ArrivalRate => Value::from(value),
    };
    let alternative = |other: &Alternative| {
        Object::default()
            .with("method", other.method.name())
            .with("value", other.value.map(size))
            .with("label", other.label.clone())
    };
    let range = |range: &SizeRange| {
        Object::default()
            .with("low", range.low.map(size))
            .with("high", range.high.map(size))
            .with("confidence", range.confidence)
            .with("blocks", range.blocks)
            .with("block_length", range.block_length)
    };

    object
        .with("vary", sizing.vary.to_string())
        .with("value", size(sizing.value))
        .maybe("range", sizing.range.as_ref().map(range))
        .maybe("roster", sizing.roster)
        .with("targets", sizing.targets.iter().map(ToString::to_string).collect::<Value>())
        .with("alternatives", list(&sizing.alternatives, alternative))
        .maybe("explanation", sizing.explanation.clone())
}

fn headroom(object: Object, sizing: &Sizing) -> Object {
    object.with("headroom", sizing.headroom)
}

fn plan(object: Object, plan: &Plan) -> Object {
    object
        .with("server_hours", plan.server_hours)
        .with("fixed_servers", plan.fixed_servers)
        .with("fixed_server_hours", plan.fixed_server_hours)
        .including(plan.ahead.as_ref(), ahead)
        .including(plan.cover.as_ref(), cover)
        .with("schedule", list(&plan.intervals, interval))
}

fn interval(interval: &Interval) -> Object {
    Object::default()
        .with("interval", interval.label.clone())
        .with("start", interval.start)
        .with("length", interval.length)
        .with("arrivals", interval.arrivals)
        .with("servers", interval.servers)
        .maybe("ahead", interval.ahead)
        .maybe("on_duty", interval.on_duty)
        .maybe("steady_servers", interval.steady_servers)
        .maybe("roster", interval.roster)
        .maybe("ahead_roster", interval.ahead_roster)
        .with("metrics", figures(&interval.metrics))
}

fn bounds(object: Object, bounds: &Bounds) -> Object {
    let limits = Object::default()
        .with("max_throughput", bounds.max_throughput)
        .with("min_response", bounds.min_response)
        .with("saturation", bounds.saturation);

    object.with("bottleneck", bounds.bottleneck.clone()).with("bounds", limits)
}

fn part(part: &Part) -> Object {
    Object::default()
        .with("name", part.name.clone())
        .maybe("visits", part.visits)
        .maybe("demand", part.demand)
        .with("metrics", figures(&part.metrics))
}

fn level(level: &Level) -> Object {
    Object::default()
        .with("n", level.present)
        .with("p", level.probability)
        .with("error", level.error)
        .with("found", level.found)
}

fn shape_range(answer: &Answer) -> Object {
    let range = |metric: Option<&str>| {
        let (least, most) = answer.shape_range(metric)?;
        Some(Object::default().with("min", least).with("max", most))
    };

    let spread = if answer.sizing.is_some() {
        Object::default().maybe("value", range(None))
    } else {
        let ranges = by_metric(&answer.metrics, |figure| range(Some(figure.metric.name())));
        Object::default().with("metrics", ranges)
    };
    spread.with("shapes", list(&answer.shapes, shape))
}

fn shape(shape: &Shape) -> Object {
    Object::default()
        .with("side", shape.side)
        .with("skewness", shape.skewness)
        .with("value", shape.value)
        .with("metrics", figures(&shape.metrics))
}
