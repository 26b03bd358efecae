//! Why a file could not be read.

use crate::message::Problem;

/// A file that cannot be read as it was asked. The message names the fix.
///
/// ```
/// use qt_trace::{Error, Log, Options};
///
/// // Is this the third of April, or the fourth of March?
/// let text = "when,took\n03/04/2024 09:00,1\n04/04/2024 09:00,3\n";
/// let error = Log::read(text.as_bytes(), &Options::default()).unwrap_err();
/// assert!(matches!(error, Error::Invalid(_)));
/// assert!(error.to_string().contains("--date-order"));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes could not be read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The contents and the options do not make a log.
    #[error("{0}")]
    Invalid(String),
}

#[doc(hidden)]
impl From<Problem> for Error {
    #[cold]
    fn from(problem: Problem) -> Self {
        Self::Invalid(problem.to_string())
    }
}
