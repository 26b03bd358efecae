//! What a tuning says beside its figures.

use derive_more::Display;

use crate::units::text::{counted, grouped};

#[derive(Debug, Clone, Display)]
pub(crate) enum TuneNote {
    #[display("no key stands under [tune], so the usual settings were tried: {grid}")]
    UsualGrid { grid: String },

    #[display("the targets hold over the whole span, and not in each part of it")]
    OverTheSpan,

    #[display("the cost counts replicas, whatever {key} makes of each")]
    SizeIsFree { key: String },

    #[display(
        "every setting met the same random numbers, in {} of seed {seed}; the best was checked on seed {fresh}",
        counted(*runs, "run")
    )]
    SharedRuns { runs: usize, seed: u64, fresh: u64 },

    #[display(
        "{} met the targets by chance, but not on fresh seeds, whose figures are the ones given",
        counted(*count, "cheaper setting")
    )]
    Rejected { count: usize },

    #[display(
        "{} missed by less than the noise, and may truly meet the targets; more --replications would tell",
        counted(*count, "cheaper setting")
    )]
    NarrowMisses { count: usize },

    #[display("the model as given has no figures to set beside the best: {why}")]
    GivenFails { why: String },
}

#[derive(Debug, Clone, Display)]
pub(crate) enum TuneWarning {
    #[display(
        "the model's autoscaler follows a busy share, but KEDA takes a plain target for a number of requests; \
         write those under [tune] as \"70%\""
    )]
    OtherSignal,

    #[display("[sweep] is left aside; `qt tune` tries what stands under [tune]")]
    SweepAside,

    #[display(
        "left out, since they make no sense: {count} of {points} settings. At {point}: {why}"
    )]
    Invalid { count: usize, points: usize, point: String, why: String },

    #[display("left out, since they diverge: {count} of {points} settings. At {point}: {why}")]
    Diverged { count: usize, points: usize, point: String, why: String },

    #[display(
        "only {tried} of {points} settings were tried, so a better one may be among the rest"
    )]
    Partial { tried: usize, points: usize },

    #[display("nothing of the log is held out, so the best may suit only this very traffic")]
    NothingHeldOut,

    #[display(
        "only {} held out, which says little; give a longer log",
        if *requests == 1 { "1 request is".into() } else { format!("{} requests are", grouped(*requests as u64)) }
    )]
    LittleHeldOut { requests: usize },

    #[display(
        "on the held-out part the best misses: {misses}; tune on more of the log, or for a tighter target"
    )]
    HeldOutMisses { misses: String },

    #[display("on the held-out part the best has no figures: {why}")]
    HeldOutFails { why: String },

    #[display(
        "the best has the {} {key} that was tried, {value}; a better one may lie beyond it",
        if *is_lowest { "lowest" } else { "highest" }
    )]
    AtTheEdge { key: String, value: String, is_lowest: bool },

    #[display(
        "on fresh seeds {metric} is {value} ± {error}, so noise leaves it open whether the best meets {target}; \
         tune for a tighter target, or with more --replications"
    )]
    NarrowMargin { target: String, metric: String, value: String, error: String },

    #[display(
        "the model as given meets the targets too, and for less than any setting that was tried"
    )]
    GivenIsCheaper,

    #[display(
        "each trial begins with its least replicas, while the traffic opens at a load of {replicas}, \
         which counts against a low minimum; --replicas {replicas} gives them all that start"
    )]
    ColdOpening { replicas: usize },
}
