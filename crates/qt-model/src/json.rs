//! Answers as JSON. Programs rely on these names.

use serde_json::{Map, Value, json};

use crate::{Answer, Figure, Part, Sizing, Vary};

pub(crate) fn figures(figures: &[Figure]) -> Value {
    let entry = |figure: &Figure| {
        (figure.metric.name().to_owned(), json!({ "value": figure.value, "error": figure.error }))
    };
    Value::Object(figures.iter().map(entry).collect())
}

fn parts(parts: &[Part]) -> Option<Value> {
    let entry = |part: &Part| {
        let (visits, demand) = (part.visits.map(Value::from), part.demand.map(Value::from));
        object([
            ("name", Some(json!(part.name))),
            ("visits", visits),
            ("demand", demand),
            ("metrics", Some(figures(&part.metrics))),
        ])
    };
    (!parts.is_empty()).then(|| parts.iter().map(entry).collect())
}

/// An object of the entries that have a value.
pub(crate) fn object<'a>(entries: impl IntoIterator<Item = (&'a str, Option<Value>)>) -> Value {
    Value::Object(
        entries
            .into_iter()
            .filter_map(|(key, value)| Some((key.to_owned(), value?)))
            .collect::<Map<_, _>>(),
    )
}

fn interval(interval: &crate::Interval) -> Value {
    object([
        ("interval", Some(json!(interval.label))),
        ("start", Some(json!(interval.start))),
        ("length", Some(json!(interval.length))),
        ("arrivals", Some(json!(interval.arrivals))),
        ("servers", Some(json!(interval.servers))),
        ("steady_servers", interval.steady_servers.map(Value::from)),
        ("roster", interval.roster.map(Value::from)),
        ("metrics", Some(figures(&interval.metrics))),
    ])
}

impl Sizing {
    fn number(&self, value: f64) -> Value {
        if self.vary == Vary::ArrivalRate { json!(value) } else { json!(value as u64) }
    }
}

impl Answer {
    fn shapes_json(&self) -> Value {
        let range = |metric| {
            self.shape_range(metric).map(|(least, most)| json!({ "min": least, "max": most }))
        };
        let shape = |shape: &crate::Shape| json!({ "side": shape.side, "skewness": shape.skewness, "value": shape.value, "metrics": figures(&shape.metrics) });
        let metrics = self
            .metrics
            .iter()
            .map(|figure| (figure.metric.name(), range(Some(figure.metric.name()))));
        let spread = if self.sizing.is_some() {
            ("value", range(None))
        } else {
            ("metrics", Some(object(metrics)))
        };
        object([spread, ("shapes", Some(self.shapes.iter().map(shape).collect()))])
    }
    /// The answer as `qt --format json` prints it.
    pub fn to_json(&self) -> Value {
        let sizing = self.sizing.as_ref();
        let alternatives = |sizing: &Sizing| {
            let value = |value: Option<f64>| value.map(|value| sizing.number(value));
            let each = sizing.alternatives.iter();
            each.map(|other| json!({ "method": other.method.to_string(), "value": value(other.value), "label": other.label })).collect()
        };
        let level = |level: &crate::Level| json!({ "n": level.present, "p": level.probability, "error": level.error, "found": level.found });
        object([
            ("schema", Some(json!(1))),
            ("title", self.title.as_ref().map(|title| json!(title))),
            ("method", Some(json!(self.method.to_string()))),
            ("order", self.order.map(Value::from)),
            ("rounds", self.rounds.map(Value::from)),
            ("engine", self.run.as_ref().map(|run| json!(run.engine))),
            ("replications", self.run.as_ref().map(|run| json!(run.replications))),
            ("customers", self.run.as_ref().map(|run| json!(run.customers))),
            ("warmup", self.run.as_ref().map(|run| json!(run.warm_up))),
            ("seed", self.run.as_ref().map(|run| json!(run.seed))),
            ("exact", Some(json!(self.exact))),
            ("time_unit", self.timed.then(|| json!("s"))),
            ("vary", sizing.map(|sizing| json!(sizing.vary.to_string()))),
            ("value", sizing.map(|sizing| sizing.number(sizing.value))),
            ("roster", sizing.and_then(|sizing| sizing.roster).map(Value::from)),
            ("targets",
                sizing.map(|sizing| sizing.targets.iter().map(ToString::to_string).collect()),
            ),
            ("alternatives", sizing.map(alternatives)),
            ("explanation", sizing.and_then(|sizing| sizing.explanation.clone()).map(Value::from)),
            ("server_hours", self.plan.as_ref().map(|plan| json!(plan.server_hours))),
            ("fixed_servers", self.plan.as_ref().map(|plan| json!(plan.fixed_servers))),
            ("fixed_server_hours", self.plan.as_ref().map(|plan| json!(plan.fixed_server_hours))),
            ("schedule", self.plan.as_ref().map(|plan| plan.intervals.iter().map(interval).collect())),
            ("metrics", Some(figures(&self.metrics))),
            ("bottleneck", self.bounds.as_ref().map(|bounds| json!(bounds.bottleneck))),
            ("bounds", self.bounds.as_ref().map(|own| json!({ "max_throughput": own.max_throughput, "min_response": own.min_response, "saturation": own.saturation }))),
            ("classes", parts(&self.classes)),
            ("stations", parts(&self.stations)),
            ("shape_range", (!self.shapes.is_empty()).then(|| self.shapes_json())),
            ("levels", (!self.levels.is_empty()).then(|| self.levels.iter().map(level).collect())),
            ("notes", Some(json!(self.notes))),
            ("warnings", Some(json!(self.warnings))),
        ])
    }
}
