//! What can be wrong with an autoscaler's keys, or with its manifest.

use miette::Diagnostic;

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
}
