//! Questions that do not suit their model, and sound ones that have no answer.

pub(crate) mod limit;

use std::fmt;

use miette::Diagnostic;

use self::limit::Limit;
use crate::limits;
use crate::units::text::{grouped, time_text};
use crate::vocabulary::vary::{Size, Vary};

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum QuestionProblem {
    #[error("a forecast is for `qt size`, which gives the servers for each of its intervals")]
    SolvingAForecast,

    #[error("a replay needs a log with arrival times")]
    #[diagnostic(help("give --log FILE and no [arrivals], or another method"))]
    NothingToReplay,

    #[error("this is for a single queue, not a network")]
    #[diagnostic(help("to size a station, sweep \"station.NAME.servers\" with `qt solve`"))]
    NotASingleQueue,

    #[error("there is nothing to size for")]
    #[diagnostic(help("give a target, such as --target 'p_wait<=5%', or size.targets"))]
    NoTargets,

    #[error("the servers follow queue.schedule, so they cannot be sized")]
    #[diagnostic(help("remove it, or vary something else"))]
    SizingShifts,

    #[error("[birth_death] gives the rates at every level, so its {vary} cannot be sized")]
    #[diagnostic(help("describe the queue with [queue], [arrivals] and [service]"))]
    SizingOwnRates { vary: Vary },

    #[error(
        "a schedule varies the servers alone: \
         remove --vary and any schedule, and give a capacity as a number"
    )]
    SchedulingMoreThanServers,

    #[error("--window needs a log with arrival times (--log), or a forecast (--forecast)")]
    NothingToSchedule,

    #[error(
        "a window of {} gives more than {} intervals",
        time_text(*.window, true),
        limits::INTERVALS
    )]
    #[diagnostic(help("lengthen it"))]
    TooManyIntervals { window: f64 },
}

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum Unanswerable {
    #[error("{metric} is infinite, or too large to hold, for this model")]
    Infinite { metric: String },

    #[error("{}, with {size}", listed(.misses))]
    OutOfReach { misses: Vec<Miss>, size: Size },

    #[error("{_0}")]
    BeyondLimit(Limit),

    #[error(
        "the simulation was too short to show whether {target} can be met: \
         with {size}, it could only show that {metric} is {shown}"
    )]
    #[diagnostic(help("give --customers well above its {}", grouped(*customers)))]
    RunTooShort { target: String, metric: String, shown: String, size: Size, customers: u64 },

    #[error("{target} is out of reach: with random traffic the best values only come near it")]
    #[diagnostic(help("allow a little, such as 0.01%"))]
    EndlessTail { target: String },

    #[error("the targets hold at any arrival rate, since the excess is turned away")]
    #[diagnostic(help("add one on p_block or p_abandon"))]
    AnyRateWillDo,

    #[error("the targets are out of reach in the interval {interval}, with any number of servers")]
    IntervalOutOfReach { interval: String },

    #[error("in the interval {interval}, {miss}, even if nobody waits")]
    IntervalAtItsBest { interval: String, miss: Miss },
}

/// A target, and how near a sizing came to it.
#[derive(Debug, Clone)]
pub(crate) struct Miss {
    pub target: String,
    pub metric: String,
    pub best: String,
    /// It could be met, if the other targets did not ask for this size.
    pub for_the_others: bool,
}

impl fmt::Display for Miss {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { target, metric, best, for_the_others } = self;
        let beside = if *for_the_others { " beside the other targets" } else { "" };

        write!(formatter, "{target} is out of reach{beside}: at best {metric} is {best}")
    }
}

fn listed(misses: &[Miss]) -> String {
    misses.iter().map(Miss::to_string).collect::<Vec<_>>().join("; ")
}
