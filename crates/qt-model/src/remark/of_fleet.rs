//! What an answer says of a fleet, and of its clients.

use derive_more::Display;

use crate::error::Error;
use crate::units::text::{counted, percent, time_text};

const REMEDIES: &str = "fewer attempts, a client.budget, client.cancel or less room";

#[derive(Debug, Clone, Display)]
pub(crate) enum FleetNote {
    #[display(
        "a new replica is taken to be ready at once; fleet.startup (--startup) gives its time"
    )]
    NoStartup,

    #[display("fleet.startup changes nothing here, since a fixed fleet starts no replica")]
    StartupUnused,

    #[display(
        "an idle replica is taken to stop after {}; autoscaler.keep_alive sets that",
        time_text(*time, *timed)
    )]
    UsualKeepAlive { time: f64, timed: bool },

    #[display(
        "the fleet begins with its least, {}; fleet.replicas (--replicas) sets another start",
        counted(*replicas, "replica")
    )]
    StartsAtLeast { replicas: usize },

    #[display(
        "at random, Poisson traffic makes each replica a queue by itself, and one of them was solved"
    )]
    Independent,

    #[display(
        "waits and responses are of single attempts, as the servers see them; p_fail is of whole requests"
    )]
    OfAttempts,

    #[display(
        "[autoscaler] is left aside, since this is the size of a fixed fleet; `qt tune` finds its settings"
    )]
    AutoscalerAside,

    #[display("no solver stands beside it, since none knows such a fleet")]
    NothingToCompare,

    #[display(
        "this size is that of the busiest interval; without [fleet], `qt size` gives the slots of each"
    )]
    SizedForThePeak,

    #[display(
        "this rate puts the estimates at their bounds, so their ± is not allowed for; a little less is the safe side"
    )]
    RateAtTheBound,

    #[display(
        "--set output.costs=true sets the least fixed fleet and the hindsight schedule beside this, in some twenty more runs"
    )]
    CostsUnasked,

    #[display("no fixed fleet stands beside the autoscaler: {why}")]
    NoCosts { why: Error },
}

#[derive(Debug, Clone, Display)]
pub(crate) enum FleetWarning {
    #[display("client.jitter changes nothing without a client.backoff")]
    JitterWithoutBackoff,

    #[display(
        "the fleet begins with its least, {}, where the traffic keeps {needed} busy, so its climb weighs on \
         the figures; for a service that was already running, give fleet.replicas (--replicas) of {needed} or more",
        counted(*replicas, "replica")
    )]
    StartsTooSmall { replicas: usize, needed: usize },

    #[display(
        "the system has not recovered by the end; unless its traffic is too much by itself, {REMEDIES} may let it"
    )]
    StaysDown,

    #[display(
        "there is a second, collapsed state: after a backlog of {backlog}, retries keep the fleet busy with \
         work that nobody waits for, and {}{}; {REMEDIES} may remove it",
        collapsed.map_or("the backlog grows without end".into(), |share| format!("{} of requests fail", percent(share, 3))),
        if *is_mixed { ". Some runs fell into it by chance, so these figures mix the two states" } else { "" }
    )]
    SecondState { backlog: usize, collapsed: Option<f64>, is_mixed: bool },

    #[display(
        "in {count} of {runs} runs the backlog grew without end, so there is no steady state, \
         and these figures grow with the length of a run"
    )]
    Runaways { count: usize, runs: usize },

    #[display(
        "the autoscaler started no replica for the last requests, which would have waited for ever; \
         one was started for them, so their waits are too low"
    )]
    Stranded,
}
