//! Why a solver gives no answer.

use qt_dist::numeric::brief;

/// A queue that is wrong, too large, or that a method could not solve.
///
/// ```
/// use qt_phph::dist::PhaseType;
/// use qt_phph::{Chain, Error, Queue};
///
/// // Two arrivals in each service time are too many for one server.
/// let queue = Queue::new(PhaseType::exponential(0.5)?, PhaseType::exponential(1.0)?, 1)?;
/// assert!(matches!(Chain::default().solve(&queue), Err(Error::Queue(_))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is out of range, or the queue has no steady state.
    #[error(transparent)]
    Queue(#[from] qt_analytic::Error),
    /// The solve would pass its [`Budget`](crate::Budget). It was refused before its costly part.
    #[error(
        "it would need at least {} {unit}, and its budget is {}",
        rough(*.needed),
        rough(*.allowed)
    )]
    #[non_exhaustive]
    OverBudget {
        /// What is counted: megabytes or operations.
        unit: &'static str,
        /// How many are needed, at least.
        needed: f64,
        /// How many the budget allows.
        allowed: f64,
    },
    /// An iteration found no solution.
    #[error("{0} found no solution")]
    NoConvergence(String),
    /// The method does not cover this queue.
    #[error("{0}")]
    Unsupported(&'static str),
}

/// Three digits, which is more than a cost is known to.
fn rough(value: f64) -> String {
    brief(format!("{value:.2e}").parse().unwrap_or(value))
}

impl Error {
    pub(crate) fn range(parameter: &'static str, value: f64, expected: impl Into<String>) -> Self {
        qt_analytic::Error::range(parameter, value, expected).into()
    }
}
