//! Why a method does not apply. Each reads on from "this was simulated, since …".

use miette::Diagnostic;

use super::of_patience::PatienceObstacle;
use super::of_rules::RulesObstacle;
use crate::vocabulary::method::Method;

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum Obstacle {
    // In the queue.
    #[error("there is a schedule")]
    Schedule,
    #[error("there are several classes")]
    SeveralClasses,
    #[error("the discipline is not first come first served")]
    Discipline,
    #[error("the servers are unlimited")]
    UnlimitedServers,
    #[error("{0}")]
    OfPatience(PatienceObstacle),
    #[error("{0}")]
    OfRules(RulesObstacle),
    #[error("the think times are not exponential")]
    GeneralThinking,
    #[error("the population is too large")]
    LargePopulation,
    #[error("the number present has too wide a range")]
    TooManyLevels,
    #[error("no formula fits this queue")]
    NoFormula,
    #[error("no formula here covers this discipline")]
    NoFormulaForDiscipline,
    #[error("it is for a plain unlimited queue")]
    NotAPlainQueue,
    #[error("a few phases cannot stand in for the {family} {times}")]
    NoSurrogate { family: &'static str, times: &'static str },
    #[error("the closure misses its tolerance, and the exact chain is too large")]
    ClosureImprecise,
    #[error("the stand-ins for its laws have no solution")]
    StandInsUnsolved,
    #[error("who waits turns on exact times, which stand-ins would blur")]
    ExactTimes,
    #[error("the solvers are too rough with this patience")]
    PatienceImprecise,
    #[error("it takes laws, and the log has not been fitted")]
    RecordedTraffic,
    #[error("the log has only one arrival time, and so no arrival rate")]
    #[diagnostic(help("replay it, with `qt simulate` or a plain `qt size`"))]
    NoArrivalRate,
    #[error("the log's jobs hold several servers at once, which only a replay knows of")]
    #[diagnostic(help("leave out --method"))]
    WideJobs,

    #[error("the solver through time does not take {what}")]
    NotThroughTime { what: &'static str },
    #[error("the solver through time is too rough here")]
    TransientImprecise,
    #[error("the servers on duty cannot keep up without overtime")]
    Overloaded,
    #[error("it knows only the long run, and not a span of time")]
    OnlyTheLongRun,

    // In a metric.
    #[error("{metric} is measured on single customers")]
    OfSingleCustomers { metric: String },
    #[error("the formula is too rough for {metric}")]
    FormulaImprecise { metric: String },
    #[error("the solver through time cannot bound its error in {metric}")]
    Unbounded { metric: String },
    #[error("no formula gives the law of the number present")]
    NoLawOfLevels,
    #[error("no formula gives the law of the wait")]
    NoLawOfWait,
    #[error("the solvers do not give the law of this wait")]
    WaitBeyondSolvers,
    #[error("the law of the wait is known only for first come first served")]
    WaitOutOfOrder,
    #[error("the law of the wait is not known where speed follows the number present")]
    WaitWithSpeeds,

    // In a network.
    #[error("the method {method} is for a single queue")]
    #[diagnostic(help("try --method auto"))]
    NotForNetworks { method: Method },
    #[error("the times are constant")]
    ConstantTimes,
    #[error(
        "the service law or the discipline of station {station:?} \
         leaves the network with no product form"
    )]
    StationWithoutProductForm { station: String },
    #[error("arrivals that are not Poisson leave the network with no product form")]
    ArrivalsWithoutProductForm,
    #[error("no formula gives {metric} in this network")]
    MetricOfNetwork { metric: String },
    #[error("no formula here gives the law of the number present in a network")]
    LevelsOfNetwork,
}
