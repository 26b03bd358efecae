//! An autoscaler's settings, written as the part of a manifest that holds them.

pub(crate) mod usual;
mod yaml;

use qt_des::fleet::policy::{Behavior, Goal, Hpa, Keda, Knative, Limit, Rules, Select, Signal};
use serde_json::{Map, Value, json};

use crate::limits;
use crate::units::text::as_typed;

pub(crate) const KNATIVE_PREFIX: &str = "autoscaling.knative.dev/";

/// Enough for any setting, and too few for the rounding of its arithmetic.
const DECIMALS: usize = 11;

/// What is kept of the user's own manifest.
#[derive(Debug, Clone, Default)]
pub(crate) struct Origin {
    pub api_version: Option<String>,
    pub kind: Option<String>,
    pub name: Option<String>,
    pub namespace: Option<String>,
    pub metrics: Option<OwnMetrics>,
}

/// Its whole list of metrics or triggers, since a pasted list replaces the old one.
#[derive(Debug, Clone)]
pub(crate) struct OwnMetrics {
    pub list: Value,
    /// The number of the one that is followed, from 0.
    pub followed: usize,
    /// The keys that lead from there to its target, and to its activation if it has one.
    pub target: Vec<String>,
    pub activation: Option<Vec<String>>,
    /// The fields that were taken out, since they may hold a secret.
    pub withheld: Vec<String>,
}

/// Knative's settings as its manifest has them, where the simulator has only what follows from them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Annotated {
    pub total: f64,
    pub utilization: f64,
    pub hard_limit: Option<usize>,
    pub panic_share: f64,
    pub grace: f64,
    pub retention: f64,
}

/// Gathers what a manifest cannot say, for the comments below it.
#[derive(Default)]
struct Writer {
    asides: Vec<String>,
}

pub(super) fn hpa(hpa: &Hpa, origin: &Origin) -> String {
    let mut writer = Writer::default();
    let mut spec = json!({ "minReplicas": hpa.min, "maxReplicas": hpa.max });
    let target = writer.target(&hpa.goal);
    let behavior = writer.behavior(hpa);

    // The first version has a target for the CPU, and nothing else.
    let is_first = origin.api_version.as_deref() == Some("autoscaling/v1");
    if is_first && origin.metrics.is_none() && hpa.goal.signal == Signal::Busy && behavior.is_none()
    {
        spec["targetCPUUtilizationPercentage"] = target;
        return writer.finish(&[document(
            "autoscaling/v1",
            "HorizontalPodAutoscaler",
            origin,
            spec,
        )]);
    }

    spec["metrics"] = match &origin.metrics {
        Some(own) => writer.own_metrics(own, target),
        None => json!([writer.metric(&hpa.goal, target)]),
    };
    if let Some(behavior) = behavior {
        spec["behavior"] = behavior;
    }

    let own_version =
        origin.api_version.as_deref().filter(|_| origin.metrics.is_some() && !is_first);
    let version = own_version.unwrap_or("autoscaling/v2");
    writer.finish(&[document(version, "HorizontalPodAutoscaler", origin, spec)])
}

pub(super) fn keda(keda: &Keda, origin: &Origin) -> String {
    let mut writer = Writer::default();
    let Hpa { min, max, goal, .. } = &keda.hpa;

    let mut spec = json!({
        "minReplicaCount": if keda.goes_to_zero && *min == 1 { 0 } else { *min },
        "maxReplicaCount": max,
        "pollingInterval": writer.whole(keda.polling.max(1.0), "pollingInterval"),
        "cooldownPeriod": writer.whole(keda.cooldown, "cooldownPeriod"),
    });
    if keda.goes_to_zero && *min > 1 {
        spec["idleReplicaCount"] = json!(0);
    }
    if let Some(behavior) = writer.behavior(&keda.hpa) {
        spec["advanced"]["horizontalPodAutoscalerConfig"]["behavior"] = behavior;
    }

    let target = match writer.target(goal) {
        Value::Number(number) => json!(number.to_string()),
        _ => json!(text(goal.target)),
    };
    spec["triggers"] = match &origin.metrics {
        Some(own) => writer.own_triggers(own, target, keda.activation),
        None => json!([writer.trigger(goal, target, keda.activation)]),
    };
    writer.finish(&[document("keda.sh/v1alpha1", "ScaledObject", origin, spec)])
}

pub(super) fn knative(knative: &Knative, annotated: &Annotated, origin: &Origin) -> String {
    let mut writer = Writer::default();
    let mut revision =
        json!({ "metadata": { "annotations": writer.annotations(knative, annotated) } });
    if let Some(slots) = annotated.hard_limit {
        revision["spec"]["containerConcurrency"] = json!(slots);
    }
    if knative.period != usual::KNATIVE_PERIOD {
        writer.say(format!(
            "Knative looks every 2s, and cannot be set to {}s.",
            text(knative.period)
        ));
    }

    let kind = origin.kind.as_deref().unwrap_or("Service");
    let mut service =
        document("serving.knative.dev/v1", kind, origin, json!({ "template": revision }));
    if kind == "Revision" {
        service["metadata"]["annotations"] = revision["metadata"]["annotations"].take();
        service["spec"] = revision.get("spec").cloned().unwrap_or(json!({}));
    }

    let of_cluster = [
        ("max-scale-up-rate", knative.up_rate, usual::UP_RATE, ""),
        ("max-scale-down-rate", knative.down_rate, usual::DOWN_RATE, ""),
        ("scale-to-zero-grace-period", annotated.grace, usual::GRACE, "s"),
    ];
    let data: Map<String, Value> = (of_cluster.into_iter())
        .filter(|(_, value, usual, _)| value != usual)
        .map(|(key, value, _, unit)| (key.to_owned(), json!(text(value) + unit)))
        .collect();
    if data.is_empty() {
        return writer.finish(&[service]);
    }

    let metadata = json!({ "name": "config-autoscaler", "namespace": "knative-serving" });
    let map =
        json!({ "apiVersion": "v1", "kind": "ConfigMap", "metadata": metadata, "data": data });
    writer.finish(&[service, map])
}

fn document(version: &str, kind: &str, origin: &Origin, spec: Value) -> Value {
    let mut document = json!({ "apiVersion": version, "kind": kind });
    if let Some(name) = &origin.name {
        document["metadata"]["name"] = json!(name);
    }
    if let Some(namespace) = &origin.namespace {
        document["metadata"]["namespace"] = json!(namespace);
    }

    document["spec"] = spec;
    document
}

fn text(number: f64) -> String {
    as_typed(number, DECIMALS).to_string()
}

/// A name for a metric that the model knows only by its meaning.
fn stand_in(signal: Signal) -> &'static str {
    match signal {
        Signal::Busy => "cpu",
        Signal::Present => "requests_in_flight",
        Signal::Waiting => "requests_waiting",
        Signal::Rate => "requests_per_second",
    }
}

/// The reader of manifests has seen to it that only tables lie on the way.
fn put(entry: &mut Value, path: &[String], value: Value) {
    *path.iter().fold(entry, |table, key| &mut table[key]) = value;
}

impl Writer {
    fn say(&mut self, aside: String) {
        self.asides.push(aside);
    }

    fn finish(self, documents: &[Value]) -> String {
        let documents: Vec<String> =
            documents.iter().map(|it| yaml::lines(it).join("\n")).collect();
        let asides: String = self.asides.iter().map(|aside| format!("# {aside}\n")).collect();

        format!("{}\n{asides}", documents.join("\n---\n"))
    }

    /// For a field that takes only whole numbers.
    fn whole(&mut self, number: f64, field: &str) -> u64 {
        if as_typed(number, DECIMALS).fract() != 0.0 {
            self.say(format!("{field} is rounded, from {}.", text(number)));
        }
        number.round() as u64
    }

    /// A whole number, or else a quantity in thousandths.
    fn target(&mut self, goal: &Goal) -> Value {
        match goal.signal {
            Signal::Busy => json!(self.whole(100.0 * goal.target, "The target")),
            _ if as_typed(goal.target, DECIMALS).fract() == 0.0 => {
                json!(goal.target.round() as u64)
            }
            _ => json!(format!("{}m", text(1000.0 * goal.target))),
        }
    }
}

/// The parts of an HPA and of a ScaledObject.
impl Writer {
    fn own_metrics(&mut self, own: &OwnMetrics, target: Value) -> Value {
        let mut list = own.list.clone();
        put(&mut list[own.followed], &own.target, target);

        for field in &own.withheld {
            self.say(format!("Keep your own {}: it may hold a secret.", yaml::text(field)));
        }
        list
    }

    fn own_triggers(&mut self, own: &OwnMetrics, target: Value, activation: f64) -> Value {
        let mut list = self.own_metrics(own, target);

        match &own.activation {
            Some(path) => put(&mut list[own.followed], path, json!(text(activation))),
            None if activation == 0.0 => (),
            None => self.say(format!("Set the trigger's activation to {}.", text(activation))),
        }
        list
    }

    fn metric(&mut self, goal: &Goal, target: Value) -> Value {
        let name = stand_in(goal.signal);
        if goal.signal == Signal::Busy {
            self.say("cpu stands for the share of slots that are busy.".into());
            let target = json!({ "type": "Utilization", "averageUtilization": target });
            return json!({ "type": "Resource", "resource": { "name": name, "target": target } });
        }

        self.say(format!("{name} stands for your own metric."));
        let target = match goal.is_per_replica {
            true => json!({ "type": "AverageValue", "averageValue": target }),
            false => json!({ "type": "Value", "value": target }),
        };
        json!({ "type": "External", "external": { "metric": { "name": name }, "target": target } })
    }

    fn trigger(&mut self, goal: &Goal, target: Value, activation: f64) -> Value {
        let name = stand_in(goal.signal);
        if goal.signal == Signal::Busy {
            self.say("cpu stands for the share of slots that are busy.".into());
            return json!({ "type": name, "metricType": "Utilization", "metadata": { "value": target } });
        }

        self.say(
            "The trigger stands for your own: give that this target and this activation.".into(),
        );
        json!({
            "type": "prometheus",
            "metricType": if goal.is_per_replica { "AverageValue" } else { "Value" },
            "metadata": {
                "query": format!("sum({name})"),
                "threshold": target,
                "activationThreshold": text(activation),
            },
        })
    }

    /// None for the older rule.
    fn behavior(&mut self, hpa: &Hpa) -> Option<Value> {
        let Behavior { is_absent, up, down } = &hpa.behavior;

        if hpa.period != usual::HPA_PERIOD {
            let period = text(hpa.period);
            self.say(format!(
                "The cluster needs --horizontal-pod-autoscaler-sync-period={period}s."
            ));
        }
        if *is_absent && up.tolerance != usual::TOLERANCE {
            let tolerance = text(up.tolerance);
            self.say(format!(
                "The cluster needs --horizontal-pod-autoscaler-tolerance={tolerance}."
            ));
        }

        (!is_absent).then(|| {
            json!({
                "scaleUp": self.rules(up, usual::UP_LIMITS),
                "scaleDown": self.rules(down, usual::DOWN_LIMITS),
            })
        })
    }

    fn rules(&mut self, rules: &Rules, usual_limits: &[Limit]) -> Value {
        let window = "stabilizationWindowSeconds";
        let mut table = json!({ window: self.whole(rules.window, window) });

        if rules.tolerance != usual::TOLERANCE {
            table["tolerance"] = json!(text(rules.tolerance));
        }
        match rules.select {
            Select::Max => (),
            Select::Min => table["selectPolicy"] = json!("Min"),
            Select::Disabled => table["selectPolicy"] = json!("Disabled"),
        }
        if rules.limits != usual_limits {
            table["policies"] = rules.limits.iter().map(|limit| self.policy(limit)).collect();
        }
        table
    }

    fn policy(&mut self, limit: &Limit) -> Value {
        json!({
            "type": if limit.is_percent { "Percent" } else { "Pods" },
            "value": limit.value,
            "periodSeconds": self.whole(limit.period, "periodSeconds"),
        })
    }
}

/// The parts of a Knative service.
impl Writer {
    /// Each is written though it has its default, which a cluster may have changed.
    fn annotations(&mut self, knative: &Knative, annotated: &Annotated) -> Map<String, Value> {
        let metric = if knative.signal == Signal::Rate { "rps" } else { "concurrency" };
        let max = if knative.max == limits::REPLICAS { 0 } else { knative.max };
        let mut seconds = |time, field| format!("{}s", self.whole(time, field));

        let mut all = vec![
            ("metric", metric.to_owned()),
            ("target", text(annotated.total)),
            ("target-utilization-percentage", text(100.0 * annotated.utilization)),
            ("min-scale", knative.min.to_string()),
            ("max-scale", max.to_string()),
            ("window", seconds(knative.stable_window, "window")),
            ("panic-window-percentage", text(100.0 * annotated.panic_share)),
            ("panic-threshold-percentage", text(100.0 * knative.panic_threshold)),
            ("scale-down-delay", seconds(knative.down_delay, "scale-down-delay")),
            ("scale-to-zero-pod-retention-period", text(annotated.retention) + "s"),
        ];
        if knative.least_active > 1 {
            all.push(("activation-scale", knative.least_active.to_string()));
        }
        all.into_iter()
            .map(|(key, value)| (format!("{KNATIVE_PREFIX}{key}"), json!(value)))
            .collect()
    }
}
