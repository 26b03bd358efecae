//! Reasons to doubt an answer, or the question.

use std::path::PathBuf;

use derive_more::Display;

use super::note::LATENCY;
use super::of_ahead::AheadWarning;
use super::of_autoscaler::AutoscalerWarning;
use super::of_batching::BatchingWarning;
use super::of_fit::FitWarning;
use super::of_fleet::FleetWarning;
use super::of_forecast::ForecastWarning;
use super::of_law::LawWarning;
use super::of_log::LogWarning;
use super::of_replay::ReplayWarning;
use super::of_rules::RulesWarning;
use super::of_series::SeriesWarning;
use super::of_shifts::ShiftWarning;
use super::of_size::SizeWarning;
use crate::answer::fit::Drift;
use crate::error::Error;
use crate::metric::Metric;
use crate::target::Target;
use crate::units::text::{percent, rate_text, time_text};

#[derive(Debug, Clone, Display)]
pub(crate) enum Warning {
    // Of a log or a forecast.
    /// What the reader of a log doubts, in its own words.
    #[display("{}: {doubt}", name.display())]
    OfLog { name: PathBuf, doubt: String },

    #[display("{_0}")]
    OfTraffic(LogWarning),

    /// The same of a forecast.
    #[display("{_0}")]
    OfForecast(String),

    #[display(
        "the arrivals that were given take the place of the log's own times, so its bursts are \
         lost; to keep them and change the traffic, give --scale instead"
    )]
    LogTimesUnused,

    #[display(
        "the arrival rate changes too much for one steady state: from {} to {} in stretches of {}; \
         `qt size --window` gives a schedule, and --from and --to pick a steady part",
        rate_text(drift.min_rate, true),
        rate_text(drift.max_rate, true),
        time_text(drift.window, true)
    )]
    Drifting { drift: Drift },

    #[display("{_0}")]
    OfFit(FitWarning),

    #[display("{_0}")]
    OfReplay(ReplayWarning),

    #[display("{_0}")]
    OfRules(RulesWarning),

    #[display("{_0}")]
    OfSize(SizeWarning),

    #[display("{_0}")]
    OfLaw(LawWarning),

    #[display("{_0}")]
    OfShifts(ShiftWarning),

    #[display("{_0}")]
    OfAhead(AheadWarning),

    #[display("{_0}")]
    OfSchedule(ForecastWarning),

    #[display("{_0}")]
    OfSeries(SeriesWarning),

    #[display("{_0}")]
    OfFleet(FleetWarning),

    #[display("{_0}")]
    OfAutoscaler(AutoscalerWarning),

    #[display("{_0}")]
    OfBatching(BatchingWarning),

    #[display("{LATENCY}")]
    LatencyAsService,

    #[display(
        "each row was taken to last {}, so nobody arrives for a while between {before:?} and \
         {after:?}; if that is wrong, give rows of one length, with none missing",
        time_text(*length, true)
    )]
    HoleInForecast { length: f64, before: String, after: String },

    // Of a solver.
    #[display(
        "stand-ins of different sizes agree too little for a tolerance of {}, so see the ±; \
         `qt simulate` gives an independent answer",
        percent(*missed, 3)
    )]
    StandInsDiffer { missed: f64 },

    #[display(
        "no finer stand-in could be solved, so there is no ±; `qt compare` measures the error"
    )]
    StandInUnmeasured,

    #[display(
        "the closure stopped at order {order} ({}){}; `qt simulate` gives an independent answer",
        why_no_higher(*order, shortfall.as_ref()),
        missed_tolerance(*missed)
    )]
    ClosureStopped { order: usize, shortfall: Option<qt_phph::Error>, missed: Option<f64> },

    #[display("no job ever reaches station {station:?}")]
    Unvisited { station: String },

    // Of a simulation.
    #[display("{_0}")]
    OfSimulator(qt_des::Warning),

    #[display(
        "some figures are only within {}; --precision 0.01 or --customers runs longer",
        percent(*reached, 2)
    )]
    Imprecise { reached: f64 },

    #[display(
        "stretch has no finite mean where very short jobs wait, so it grows with the run; \
         use slowdown"
    )]
    EndlessStretch,

    #[display(
        "the service time's tail is so heavy that averages settle very slowly; \
         the intervals are too narrow"
    )]
    HeavyTail,

    // Of a question.
    #[display("{target} decides nothing, since nobody gives up in this model; give --patience")]
    NobodyAbandons { target: Target },

    #[display(
        "{target} decides nothing, since nobody is turned away in this model; \
         give --capacity or --waiting-room"
    )]
    NobodyIsBlocked { target: Target },

    #[display(
        "{} of arrivals {fate}{}; add a target such as '{metric} <= 1%'",
        percent(*share, 3),
        if matches!(fate, Loss::Failed) { "" } else { ", which makes the waits look better" }
    )]
    FlatteringLoss { share: f64, fate: Loss, metric: Metric },

    #[display("{target} is met by less than the estimated error; one more is the safe side")]
    NarrowMargin { target: Target },

    #[display(
        "there is no range of shapes, \
         since neither [arrivals] nor [service] is given by just a mean and a cv"
    )]
    NoOpenShape,

    #[display("there is no range of shapes for a network; sweep the skewness of a law instead")]
    ShapesOfNetwork,

    #[display("the methods that take laws are left out, since the log could not be fitted: {why}")]
    NoFit { why: Error },

    #[display("the replay ends with its log, but the other methods find {why}")]
    OnlyReplayed { why: Error },
}

/// How a customer leaves without service.
#[derive(Debug, Clone, Copy, Display)]
pub(crate) enum Loss {
    #[display("are turned away")]
    Blocked,
    #[display("give up")]
    Abandoned,
    #[display("get no answer in time")]
    Failed,
}

fn why_no_higher(order: usize, shortfall: Option<&qt_phph::Error>) -> String {
    match shortfall {
        None => "it is the highest".into(),
        // This one names its order itself.
        Some(why @ qt_phph::Error::NoConvergence(_)) => why.to_string(),
        Some(why) => format!("for order {}, {why}", order + 1),
    }
}

fn missed_tolerance(tolerance: Option<f64>) -> String {
    match tolerance {
        Some(tolerance) => format!(", and misses its tolerance of {}", percent(tolerance, 3)),
        None => String::new(),
    }
}
