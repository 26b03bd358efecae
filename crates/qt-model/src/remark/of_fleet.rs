//! What an answer says of a fleet, and of its clients.

use derive_more::Display;

use crate::units::text::{counted, percent, time_text};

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
        "failures rise at {} and reach {}; the system has recovered by {}",
        from, percent(*worst, 3), to
    )]
    Recovers { from: String, to: String, worst: f64 },
}

#[derive(Debug, Clone, Display)]
pub(crate) enum FleetWarning {
    #[display("client.jitter changes nothing without a client.backoff")]
    JitterWithoutBackoff,

    #[display(
        "the system does not recover: failures rise at {from}, and in the last row {} of requests still fail",
        percent(*last, 3)
    )]
    StaysDown { from: String, last: f64 },

    #[display(
        "there is a second, collapsed state: after a backlog of {backlog}, retries keep the fleet busy with \
         work that nobody waits for, and {}{}; fewer attempts, a client.budget, client.cancel or less room may remove it",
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
