//! The line of an answer that says how it was reached, and how far to trust it.

use derive_more::Display;

use super::of_series::SeriesBasis;
use crate::answer::figures::Run;
use crate::units::text::{counted, grouped};

#[derive(Debug, Clone, Display)]
pub(crate) enum Basis {
    #[display("Exact, by the closed form of {queue}.")]
    Formula { queue: &'static str },

    #[display("Exact, by the product form of an open network.")]
    OpenNetwork,

    #[display("Exact, by the product form of a closed network.")]
    ClosedNetwork,

    #[display(
        "Approximate, by a rate of abandonment for each length of the line, \
         corrected for the line's age; ± is its estimated error."
    )]
    ForPatience,

    #[display("A rule of thumb from two moments.")]
    RuleOfThumb,

    #[display("Exact, by {_0}.")]
    Exact(ExactSolver),

    #[display("Approximate, by {solver}, with {stand_ins}.")]
    ExactForStandIns { solver: ExactSolver, stand_ins: StandIns },

    #[display(
        "Approximate, by the moment closure at order {order}, with {stand_ins}; \
         ± is the estimated error of all that."
    )]
    OnStandIns { order: usize, stand_ins: StandIns },

    #[display(
        "Approximate, by the moment closure at order 1. \
         It has no error estimate, and may be far off."
    )]
    FirstOrder,

    #[display("Approximate, by the moment closure at order {order}; ± is its estimated error.")]
    Closure { order: usize },

    #[display(
        "Approximate, by the fixed point in {rounds} rounds. \
         It has no error estimate, and may be off by several percent."
    )]
    FixedPoint { rounds: usize },

    #[display(
        "Approximate, with each interval as a steady queue, since it lasts for many services; ± is the \
         estimated error of that. --method transient follows the queue through time, far more slowly."
    )]
    ByIntervals,

    #[display("Exact, by the solver through time.")]
    ThroughTime,

    #[display(
        "By the solver through time. Of the time for which an interrupted customer waits again it knows \
         only the mean; ± covers what that leaves open."
    )]
    ThroughTimeWithHolds,

    #[display("Approximate, by the solver through time; ± is its estimated error.")]
    ThroughTimeByClosure,

    #[display(
        "Approximate, by the solver through time, with {stand_in}; ± is the estimated error of all that."
    )]
    ThroughTimeOnStandIn { stand_in: StandIn },

    #[display(
        "By simulation ({} engine): {} × {} customers after a warm-up of {}{}.",
        run.engine,
        run.replications,
        grouped(run.customers),
        grouped(run.warm_up),
        intervals(run)
    )]
    Simulation { run: Run },

    #[display("{_0}")]
    OfSeries(SeriesBasis),

    #[display(
        "By one simulation of {} customers, since nothing in the model is random.",
        grouped(*customers)
    )]
    SimulationWithoutChance { customers: u64 },

    #[display(
        "Exact for this log: its {} requests were replayed from an empty system.",
        grouped(*requests)
    )]
    Replay { requests: u64 },

    #[display(
        "Exact for this log and these costs of a step, which a real server follows only roughly: \
         its {} requests were replayed from an empty system.",
        grouped(*requests)
    )]
    ReplayInSteps { requests: u64 },

    #[display(
        "By {} replays of the log's {} requests, with fresh draws of what it does not record{}.",
        run.replications,
        grouped(run.customers),
        intervals(run)
    )]
    ReplayWithChance { run: Run },
}

impl Basis {
    /// Whether the figures are exact for the system as it was given.
    pub fn is_exact(&self) -> bool {
        matches!(
            self,
            Self::Formula { .. }
                | Self::OpenNetwork
                | Self::ClosedNetwork
                | Self::Exact(_)
                | Self::ThroughTime
                | Self::Replay { .. }
                | Self::ReplayInSteps { .. }
        )
    }
}

#[derive(Debug, Clone, Copy, Display)]
pub(crate) enum ExactSolver {
    #[display("the Markov chain")]
    Chain,
    #[display("the moment closure, which drops nothing here")]
    Closure,
}

/// One side of a queue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Times {
    Gaps,
    Service,
}

impl Times {
    pub fn name(self) -> &'static str {
        match self {
            Self::Gaps => "gaps",
            Self::Service => "service",
        }
    }
}

/// The phases that took the place of a law.
#[derive(Debug, Clone, Copy, Display)]
#[display("{} standing in for the {family} {}", counted(*phases, "phase"), times.name())]
pub(crate) struct StandIn {
    pub phases: usize,
    pub family: &'static str,
    pub times: Times,
}

#[derive(Debug, Clone, Default, Display)]
#[display("{}", each.iter().map(StandIn::to_string).collect::<Vec<_>>().join(" and "))]
pub(crate) struct StandIns {
    each: Vec<StandIn>,
}

impl StandIns {
    pub fn push(&mut self, stand_in: StandIn) {
        self.each.push(stand_in);
    }

    pub fn is_empty(&self) -> bool {
        self.each.is_empty()
    }
}

fn intervals(run: &Run) -> &'static str {
    if run.replications > 1 { "; ± is a 95% interval" } else { "" }
}
