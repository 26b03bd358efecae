//! Why there is no answer.

/// What the solver refuses.
///
/// ```
/// use qt_transient::{Error, Steps};
///
/// assert!(matches!(Steps::new(&[(-1.0, 5.0)]), Err(Error::Invalid(_))));
/// ```
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is out of its range.
    #[error("{0}")]
    Invalid(String),
    /// The service law has too many phases, or phases that never settle.
    #[error("the solver through time cannot follow the phases of this service")]
    Phases,
    /// It would take more than the budget.
    #[error("the solver through time would take too long")]
    TooLarge,
    /// Some wait, and neither a server nor their patience ever ends that.
    #[error("some customers would wait for ever, since no server is left")]
    Stranded,
}

/// Returns [`Error::Invalid`] with this message, unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::Invalid(format!($($message)+)));
        }
    };
}
pub(crate) use require;
