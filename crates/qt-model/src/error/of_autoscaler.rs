//! What can be wrong with an autoscaler's keys, or with its manifest.

use miette::Diagnostic;

use crate::limits;
use crate::units::text::grouped;

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum AutoscalerProblem {
    #[error("autoscaler.kind is missing")]
    #[diagnostic(help(
        "give hpa, keda, knative or on-demand; or autoscaler.manifest (--manifest)"
    ))]
    NoKind,

    #[error("{key} is for {owners}, and this autoscaler is {kind}")]
    #[diagnostic(help("remove it, or change autoscaler.kind"))]
    OfAnotherKind { key: String, kind: &'static str, owners: String },

    #[error("autoscaler.name picks one autoscaler of a manifest, and there is none")]
    #[diagnostic(help("remove it, or give autoscaler.manifest (--manifest)"))]
    NameWithoutManifest,

    #[error("the fewest replicas are above the most: {min}, and {max}")]
    #[diagnostic(help("lower autoscaler.min, or raise autoscaler.max"))]
    MinAboveMax { min: String, max: String },

    #[error("{key} is 0, but a fleet of none has no busy share, so an HPA would never wake it")]
    #[diagnostic(help("give 1 or more; keda, knative and on-demand go to zero"))]
    BusyAtZero { key: String },

    #[error("autoscaler.target is missing, and a rate has no usual one")]
    #[diagnostic(help("give the rate that one replica is to have, such as \"50/s\""))]
    NoRate,

    #[error("{key} is a part of `behavior`, and autoscaler.behavior is false")]
    #[diagnostic(help("remove one"))]
    RulesWithoutBehavior { key: String },

    #[error("autoscaler.utilization is a share of the target, which is a share of slots already")]
    #[diagnostic(help("remove it, or give the target as a number of requests"))]
    TwoShares,

    #[error(
        "a manifest is at most {} MB, and has at most {} keys and values with all that its aliases repeat, \
         nested at most 64 deep",
        limits::MANIFEST_BYTES / 1_000_000,
        grouped(limits::MANIFEST_VALUES as u64)
    )]
    #[diagnostic(help("keep only the autoscaler's own document"))]
    TooLarge,

    #[error("this is a template, and not yet a manifest")]
    #[diagnostic(help(
        "give what `helm template` makes of it, or what `kubectl get -o yaml` prints"
    ))]
    Template,

    #[error("this is no YAML or JSON: {why}")]
    #[diagnostic(help("give the file as `kubectl apply` takes it"))]
    NotYaml { why: String },

    #[error(
        "this file has no HorizontalPodAutoscaler, ScaledObject or Knative Service{}",
        if .others.is_empty() { String::new() } else { format!("; it has {}", .others) }
    )]
    #[diagnostic(help("give the manifest of the autoscaler itself, with its `kind`"))]
    NoAutoscaler { others: String },

    #[error("no autoscaler here has that autoscaler.kind and autoscaler.name; there is {there}")]
    #[diagnostic(help("remove the key, or correct it"))]
    NotInManifest { there: String },

    #[error("this file has several autoscalers: {there}")]
    #[diagnostic(help("pick one, with --set autoscaler.name=NAME or autoscaler.kind"))]
    Several { there: String },

    #[error("it is not known what {metric} measures")]
    #[diagnostic(help(
        "say so with autoscaler.metric: present, waiting or rate; or give a share of busy slots \
         as autoscaler.target, such as \"70%\", to follow that in its place"
    ))]
    UnknownMetric { metric: String },

    #[error("the autoscaler follows only what is not modelled: {metrics}")]
    #[diagnostic(help(
        "give the share of busy slots that this comes to as autoscaler.target, such as \"70%\"; \
         or a number of requests there, with autoscaler.metric"
    ))]
    ForeignMetrics { metrics: String },

    #[error(
        "{key} is {value}, which is more CPU than a pod requests, and a busy share cannot pass 100%"
    )]
    #[diagnostic(help(
        "give the share of busy slots that this comes to as autoscaler.target, such as \"70%\""
    ))]
    CpuAboveRequest { key: String, value: String },

    #[error("this service is scaled by {class}, and not by Knative's own autoscaler")]
    #[diagnostic(help(
        "give the HPA that Knative makes for it, as `kubectl get hpa -o yaml` prints it"
    ))]
    OtherClass { class: String },
}
