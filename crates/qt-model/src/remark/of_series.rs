//! What an answer says of a span of time, row by row.

use derive_more::Display;

use crate::error::Error;
use crate::units::text::{grouped, time_text};

#[derive(Debug, Clone, Display)]
pub(crate) enum SeriesBasis {
    #[display(
        "By simulation: {} through time{}.",
        if *count == 1 { "one run".into() } else { format!("{} runs", grouped(*count as u64)) },
        if *count == 1 { "" } else { "; ± is a 95% interval" }
    )]
    Runs { count: usize },

    #[display("By one simulation, since nothing in the model is random.")]
    WithoutChance,
}

#[derive(Debug, Clone, Display)]
pub(crate) enum SeriesNote {
    #[display(
        "the waits at the instant are those of one more customer, who comes then unannounced; \
         the model's own arrivals are not Poisson, and may fare otherwise"
    )]
    Unannounced,

    #[display("nobody arrives, since there is no arrival rate: only the backlog is served")]
    NoArrivals,

    #[display("the queue is followed for {}; --until sets another end", time_text(*until, *timed))]
    Horizon { until: f64, timed: bool },

    #[display(
        "the queue is followed for one round of its schedule, {}; --until sets another end",
        time_text(*until, *timed)
    )]
    OneRound { until: f64, timed: bool },

    #[display("no solver stands beside it: {why}")]
    NothingToCompare { why: Error },

    #[display("the targets hold {}", if *at { "at that instant" } else { "over the whole span, and may be missed in some rows" })]
    SizedOver { at: bool },
}

#[derive(Debug, Clone, Display)]
pub(crate) enum SeriesWarning {
    #[display(
        "simulation.customers (--customers) is left aside, since each run lasts for the span; \
         --replications sets the number of runs"
    )]
    CustomersUnused,

    #[display(
        "simulation.warmup (--warmup) is left aside, since a span is measured from its start"
    )]
    WarmUpUnused,

    #[display(
        "later arrivals held some customers up for so long that arrivals were stopped to let them \
         leave; their waits are too low, and may have no end"
    )]
    Overtaken,

    #[display(
        "the runs were too few to bound {metric}, so a figure with no ± may be far off; \
         give more --replications"
    )]
    Unbounded { metric: String },

    #[display(
        "the precision asked for was not reached within the limit on work; \
         ask for less, or give --replications"
    )]
    Imprecise,
}
