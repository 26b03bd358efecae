//! What can be wrong with a tuning, or with its shards.

use miette::Diagnostic;

use crate::limits;
use crate::units::text::{counted, grouped, time_text};

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum TuneProblem {
    #[error("there is nothing to tune for")]
    #[diagnostic(help("give a target, such as --target 'wait_p99<=1s', or size.targets"))]
    NoTargets,

    #[error("there is nothing to tune")]
    #[diagnostic(help(
        "give an [autoscaler], or keys with their values under [tune]; `qt size` finds a fixed fleet"
    ))]
    NothingToTune,

    #[error("a tuning counts its cost in replicas, and this model has none")]
    #[diagnostic(help("give a [fleet] (--replicas and --slots) in place of queue.servers"))]
    NoReplicas,

    #[error("[tune] takes keys of [fleet], [autoscaler], [client] and [batching], and not `{key}`")]
    #[diagnostic(help("{}", way_out(key)))]
    NotTunable { key: String },

    #[error("a load is of a given number of servers, so each fleet would get other traffic")]
    #[diagnostic(help("give arrivals.rate (--arrival-rate) in its place"))]
    Load,

    #[error(
        "[tune] has {} settings, and the limit is {}",
        grouped(*.points as u64),
        grouped(limits::TUNED_POINTS as u64)
    )]
    #[diagnostic(help("take longer steps, and then finer ones around the best"))]
    TooManyPoints { points: usize },

    #[error(
        "trying {} takes about {work:.0e} events, and the limit is {:.0e}",
        counted(*.points, "setting"),
        limits::TUNING_WORK
    )]
    #[diagnostic(help(
        "try fewer settings, less traffic or fewer runs; or share them out by --shard"
    ))]
    TooMuchWork { points: usize, work: f64 },

    #[error("size.split (--split) holds out the end of a log, and no log is replayed here")]
    #[diagnostic(help("remove it; the best is checked on fresh seeds instead"))]
    SplitWithoutLog,

    #[error(
        "a split after {} of a log of {} leaves {} to tune on, and {} to hold out",
        time_text(*.at, true),
        time_text(*.end, true),
        counted(*.before, "request"),
        after
    )]
    #[diagnostic(help("move it with --split, or tune on the whole log with --split 100%"))]
    EmptyPart { at: f64, end: f64, before: usize, after: usize },

    #[error("no setting can be tried. At {point}: {why}")]
    AllInvalid { point: String, why: String },

    #[error("no setting has an answer. At {point}: {why}")]
    AllDiverge { point: String, why: String },

    #[error("of {} tried, none meets {targets}. The nearest is {point}, where {misses}", counted(*.tried, "setting"))]
    #[diagnostic(help("{}widen [tune], raise autoscaler.max if that binds, or allow more", untried(*.failed)))]
    OutOfReach { tried: usize, failed: usize, targets: String, point: String, misses: String },

    #[error("this is not a whole shard of a tuning")]
    #[diagnostic(help("run that shard again with --shard and --format json"))]
    NotAShard,

    #[error("this shard is from another tuning")]
    #[diagnostic(help("run all the shards with the same model, log and flags"))]
    OtherTuning,

    #[error("setting {index} of the tuning is missing")]
    #[diagnostic(help("give the files of all the shards"))]
    MissingPoint { index: usize },
}

fn way_out(key: &str) -> String {
    match key {
        "split" | "targets" => format!("`{key}` belongs under [size]"),
        _ => "name the table too, as in \"autoscaler.min\"; or fix the key with --set".into(),
    }
}

fn untried(failed: usize) -> String {
    if failed == 0 { String::new() } else { format!("{failed} more had no answer; ") }
}
