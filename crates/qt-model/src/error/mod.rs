//! Why there is no answer.
//!
//! An [`Error`] is a place and a typed problem. Each problem carries its numbers, and its message and
//! its fix stand beside it in one of these files. Nothing reads those words but the user.

pub(crate) mod file;
pub(crate) mod key;
pub(crate) mod law;
pub(crate) mod log;
pub(crate) mod network;
pub(crate) mod notation;
pub(crate) mod obstacle;
pub(crate) mod of_ahead;
pub(crate) mod of_autoscaler;
pub(crate) mod of_batching;
pub(crate) mod of_fleet;
pub(crate) mod of_forecast;
pub(crate) mod of_patience;
pub(crate) mod of_rules;
pub(crate) mod of_series;
pub(crate) mod of_shifts;
pub(crate) mod of_tuning;
pub(crate) mod question;
pub(crate) mod queue;

use std::fmt;

use miette::Diagnostic;

use self::file::FileProblem;
use self::key::KeyProblem;
use self::law::LawProblem;
use self::log::LogProblem;
use self::network::NetworkProblem;
use self::notation::NotationProblem;
use self::obstacle::Obstacle;
use self::of_ahead::AheadProblem;
use self::of_autoscaler::AutoscalerProblem;
use self::of_batching::BatchingProblem;
use self::of_fleet::FleetProblem;
use self::of_forecast::ForecastProblem;
use self::of_series::SeriesProblem;
use self::of_shifts::ShiftProblem;
use self::of_tuning::TuneProblem;
use self::question::{QuestionProblem, Unanswerable};
use self::queue::QueueProblem;
use crate::place::Place;
use crate::vocabulary::method::Method;

/// Whose fault an [`Error`] is.
///
/// ```
/// use qt_model::{ErrorKind, Model, dist::Law};
///
/// // Two erlangs of work, and one server.
/// let model = Model::builder()
///     .arrivals(Law::exponential(1.0)?)
///     .service(Law::exponential(2.0)?)
///     .servers(1)
///     .build()?;
///
/// assert_eq!(model.solve().unwrap_err().kind(), ErrorKind::Unstable);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is wrong, or past a limit.
    Input,
    /// The model has no steady state.
    Unstable,
    /// The method that was chosen does not cover the model, or a metric.
    Uncovered,
    /// The question is sound but has no answer: a target out of reach, or no convergence.
    NoAnswer,
}

/// A message for the user, which names the value, its place and the fix.
///
/// ```
/// let spec = qt_model::Spec::parse("[queue]\nserver = 4", "shop.toml")?;
/// let message = spec.model().unwrap_err().to_string();
///
/// assert!(message.starts_with("shop.toml:2:1: unknown key `queue.server`; did you mean `servers`?"));
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Clone)]
pub struct Error {
    place: Place,
    problem: Box<Problem>,
}

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum Problem {
    #[error(transparent)]
    #[diagnostic(transparent)]
    File(#[from] FileProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Key(#[from] KeyProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Notation(#[from] NotationProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Law(#[from] LawProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Queue(#[from] QueueProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Network(#[from] NetworkProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Log(#[from] LogProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Question(#[from] QuestionProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Shift(#[from] ShiftProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Ahead(#[from] AheadProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Forecast(#[from] ForecastProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Series(#[from] SeriesProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Fleet(#[from] FleetProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Autoscaler(#[from] AutoscalerProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Batching(#[from] BatchingProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Tune(#[from] TuneProblem),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Obstacle(#[from] Obstacle),
    #[error(transparent)]
    #[diagnostic(transparent)]
    Unanswerable(#[from] Unanswerable),

    // What the other crates refuse, in their own words.
    #[error(transparent)]
    Dist(#[from] qt_dist::Error),
    #[error(transparent)]
    Formula(#[from] qt_analytic::Error),
    #[error(transparent)]
    Solver(#[from] qt_phph::Error),
    #[error(transparent)]
    Simulator(#[from] qt_des::Error),
    #[error(transparent)]
    Transient(#[from] qt_transient::Error),

    // Another error, with where it arose.
    #[error("at station {station:?}, {why}")]
    AtStation { station: String, why: Error },
    #[error("in the interval {interval}, {why}")]
    InInterval { interval: String, why: Error },
    #[error("the closure cannot answer ({why}), nor can the exact chain")]
    NoSolver { why: Error },
    #[error("the method {method} cannot answer: {why}")]
    #[diagnostic(help("{wayout}"))]
    MethodFailed { method: Method, why: Error, wayout: Wayout },
}

/// What to do about a method that was asked for and cannot answer.
#[derive(Debug, Clone, Copy, thiserror::Error)]
pub(crate) enum Wayout {
    #[error("try --method auto")]
    Auto,
    #[error("try --method auto with no solver.order (--order)")]
    AutoWithoutOrder,
    #[error("remove solver.order (--order)")]
    NoOrder,
}

impl Problem {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::Queue(QueueProblem::Overloaded { .. }) => ErrorKind::Unstable,
            Self::Batching(BatchingProblem::Overloaded { .. }) => ErrorKind::Unstable,
            Self::Fleet(
                FleetProblem::Overloaded { .. }
                | FleetProblem::RunsAway { .. }
                | FleetProblem::SomeRunAway
                | FleetProblem::Diverged { .. },
            ) => ErrorKind::Unstable,
            Self::Fleet(FleetProblem::Uncovered { .. } | FleetProblem::Method { .. }) => {
                ErrorKind::Uncovered
            }
            Self::Tune(TuneProblem::OutOfReach { .. } | TuneProblem::AllDiverge { .. }) => {
                ErrorKind::NoAnswer
            }

            Self::File(_)
            | Self::Key(_)
            | Self::Notation(_)
            | Self::Law(_)
            | Self::Queue(_)
            | Self::Network(_)
            | Self::Log(_)
            | Self::Question(_)
            | Self::Shift(_)
            | Self::Ahead(_)
            | Self::Forecast(_)
            | Self::Series(_)
            | Self::Fleet(_)
            | Self::Autoscaler(_)
            | Self::Batching(_)
            | Self::Tune(_)
            | Self::Dist(_) => ErrorKind::Input,
            Self::Obstacle(_) | Self::NoSolver { .. } => ErrorKind::Uncovered,
            Self::Unanswerable(_) => ErrorKind::NoAnswer,

            Self::Formula(error) | Self::Solver(qt_phph::Error::Queue(error)) => match error {
                qt_analytic::Error::Unstable { .. } => ErrorKind::Unstable,
                qt_analytic::Error::Unsupported(_) => ErrorKind::Uncovered,
                _ => ErrorKind::Input,
            },
            Self::Solver(qt_phph::Error::NoConvergence(_)) => ErrorKind::NoAnswer,
            Self::Solver(_) => ErrorKind::Uncovered,
            Self::Simulator(qt_des::Error::Unstable { .. }) => ErrorKind::Unstable,
            Self::Simulator(_) | Self::Transient(qt_transient::Error::Stranded) => ErrorKind::Input,
            Self::Transient(_) => ErrorKind::Uncovered,

            // What no formula can do at one station, such as let a trapped job out, no method can.
            Self::AtStation { why, .. } if why.kind() == ErrorKind::Uncovered => ErrorKind::Input,
            Self::AtStation { why, .. }
            | Self::InInterval { why, .. }
            | Self::MethodFailed { why, .. } => why.kind(),
        }
    }
}

impl Error {
    pub(crate) fn new(problem: impl Into<Problem>) -> Self {
        Self { place: Place::Nowhere, problem: Box::new(problem.into()) }
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.problem.kind()
    }

    pub(crate) fn at(self, place: &Place) -> Self {
        Self { place: place.clone(), ..self }
    }

    /// The simulator's own error, if it is that.
    pub(crate) fn of_simulator(&self) -> Option<&qt_des::Error> {
        if let Problem::Simulator(error) = &*self.problem { Some(error) } else { None }
    }

    /// Whether the fault is the method's, so that another may do better.
    pub(crate) fn is_of_the_method(&self) -> bool {
        matches!(self.kind(), ErrorKind::Uncovered | ErrorKind::NoAnswer)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = match self.problem.help() {
            Some(fix) => format!("{}; {fix}", self.problem),
            None => self.problem.to_string(),
        };
        formatter.write_str(&self.place.frame(&words))
    }
}

/// A place holds its whole file, which nobody wants to see in a failed `unwrap`.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Error")
            .field("kind", &self.kind())
            .field("message", &self.to_string())
            .finish()
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind() && self.to_string() == other.to_string()
    }
}

impl std::error::Error for Error {}

impl From<qt_dist::Error> for Error {
    fn from(error: qt_dist::Error) -> Self {
        Self::new(error)
    }
}

impl From<qt_analytic::Error> for Error {
    fn from(error: qt_analytic::Error) -> Self {
        Self::new(error)
    }
}

impl From<qt_phph::Error> for Error {
    fn from(error: qt_phph::Error) -> Self {
        Self::new(error)
    }
}

impl From<qt_des::Error> for Error {
    fn from(error: qt_des::Error) -> Self {
        Self::new(error)
    }
}

impl From<qt_transient::Error> for Error {
    fn from(error: qt_transient::Error) -> Self {
        Self::new(error)
    }
}

impl From<qt_trace::Error> for Error {
    fn from(error: qt_trace::Error) -> Self {
        Self::new(LogProblem::Unreadable { why: error.to_string() })
    }
}
