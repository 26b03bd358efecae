//! What was assumed or decided where the model is silent.

use derive_more::Display;
use qt_dist::Law;

use super::basis::StandIns;
use super::of_ahead::AheadNote;
use super::of_autoscaler::AutoscalerNote;
use super::of_batching::BatchingNote;
use super::of_fit::{FitNote, RateShape};
use super::of_fleet::FleetNote;
use super::of_forecast::ForecastNote;
use super::of_law::LawNote;
use super::of_log::LogNote;
use super::of_replay::ReplayNote;
use super::of_rules::RulesNote;
use super::of_series::SeriesNote;
use super::of_shifts::ShiftNote;
use crate::error::Error;
use crate::units::text::{percent, rounded};

#[derive(Debug, Clone, Display)]
pub(crate) enum Note {
    #[display(
        "{table} with cv {} taken as {} (skewness {})",
        rounded(*cv, 4),
        two_moment_shape(*cv),
        rounded(*skewness, 3)
    )]
    AssumedShape { table: String, cv: f64, skewness: f64 },

    #[display("this was solved with {stand_ins}")]
    StandIns { stand_ins: StandIns },

    /// What the reader of a log or a forecast found, in its own words.
    #[display("{_0}")]
    Read(String),

    #[display(
        "traffic was scaled by {} by compressing time, so its bursts grow with it",
        rounded(*scale, 4)
    )]
    Scaled { scale: f64 },

    #[display("{_0}")]
    OfTraffic(LogNote),

    #[display("{_0}")]
    OfFit(FitNote),

    #[display("{_0}")]
    OfReplay(ReplayNote),

    #[display("{_0}")]
    OfRules(RulesNote),

    #[display("{_0}")]
    OfLaw(LawNote),

    #[display("{_0}")]
    OfShifts(ShiftNote),

    #[display("{_0}")]
    OfAhead(AheadNote),

    #[display("{_0}")]
    OfSchedule(ForecastNote),

    #[display("{_0}")]
    OfSeries(SeriesNote),

    #[display("{_0}")]
    OfFleet(FleetNote),

    #[display("{_0}")]
    OfAutoscaler(AutoscalerNote),

    #[display("{_0}")]
    OfBatching(BatchingNote),

    #[display("{LATENCY}")]
    LatencyAsService,

    #[display("the log's arrivals were fitted by {}{}", shape.on(*rate), closeness(*misfit))]
    FittedArrivals { shape: ArrivalShape, rate: Option<RateShape>, misfit: Option<f64> },

    #[display("the log's durations were fitted by {shape}")]
    FittedService { shape: LawShape },

    #[display("this was simulated, since {why}")]
    Simulated { why: Error },

    #[display("a simulation agreed with these figures, and was less precise")]
    ConfirmedBySimulation,

    #[display("solver.order is for the closure, which does not apply here")]
    OrderUnused,

    #[display(
        "visits fix only the means, so each next station was drawn at random in proportion to them"
    )]
    RoutedByVisits,

    #[display(
        "to allow for noise, a size passed only if its whole 95% interval met the targets; \
         a slightly smaller one may do"
    )]
    SizedWithNoise,
}

/// A note of an answer, and a warning of a fit, whose model file will not carry it.
pub(super) const LATENCY: &str = "the durations are taken as service times; \
    a logged latency may include queueing, which would then be counted twice; \
    --served-by N takes it out";

fn two_moment_shape(cv: f64) -> &'static str {
    if cv > 1.0 {
        "two exponential branches with balanced means"
    } else {
        "a mixture of Erlang laws"
    }
}

fn closeness(misfit: Option<f64>) -> String {
    match misfit {
        Some(misfit) => {
            format!(", whose busy moments are within about {} of the log's", percent(misfit, 1))
        }
        None => String::new(),
    }
}

/// The kind of law that was fitted to a sample.
#[derive(Debug, Clone, Copy, Display)]
pub(crate) enum LawShape {
    #[display("an exponential law")]
    Exponential,
    #[display("a mixture of Erlang laws with {phases} phases")]
    Mixture { phases: usize },
    #[display("a {family} law")]
    Other { family: &'static str },
}

impl LawShape {
    pub fn of(law: &Law) -> Self {
        if law.is_exponential() {
            return Self::Exponential;
        }

        match law.phase_type() {
            Some(own) if law.erlang_branches().is_some() => Self::Mixture { phases: own.phases() },
            Some(_) | None => Self::Other { family: law.name() },
        }
    }
}

/// The kind of process that was fitted to a log's arrivals.
#[derive(Debug, Clone, Copy, Display)]
pub(crate) enum ArrivalShape {
    #[display("independent gaps from {_0}")]
    Independent(LawShape),
    #[display("a Markovian arrival process with {states} states")]
    Markovian { states: usize },
}

impl ArrivalShape {
    /// In words, with the rate that it runs on.
    pub fn on(self, rate: Option<RateShape>) -> String {
        match rate {
            Some(rate) => format!("{rate}, and around it {self}"),
            None => self.to_string(),
        }
    }
}
