//! Why there is no answer.

use crate::spec::Place;

/// Whose fault an [`Error`] is.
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
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn uncovered(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Uncovered, message)
    }

    pub(crate) fn no_answer(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::NoAnswer, message)
    }

    pub(crate) fn at(self, place: &Place) -> Self {
        Self { message: place.frame(&self.message), ..self }
    }

    pub(crate) fn reworded(self, change: impl FnOnce(String) -> String) -> Self {
        Self { message: change(self.message), ..self }
    }
}

impl From<qt_dist::Error> for Error {
    fn from(error: qt_dist::Error) -> Self {
        Self::input(error.to_string())
    }
}

impl From<qt_analytic::Error> for Error {
    fn from(error: qt_analytic::Error) -> Self {
        let kind = match error {
            qt_analytic::Error::Unstable { .. } => ErrorKind::Unstable,
            qt_analytic::Error::Unsupported(_) => ErrorKind::Uncovered,
            _ => ErrorKind::Input,
        };
        Self::new(kind, error.to_string())
    }
}

impl From<qt_phph::Error> for Error {
    fn from(error: qt_phph::Error) -> Self {
        match error {
            qt_phph::Error::Queue(error) => error.into(),
            qt_phph::Error::NoConvergence(_) => Self::no_answer(error.to_string()),
            _ => Self::uncovered(error.to_string()),
        }
    }
}

impl From<qt_des::Error> for Error {
    fn from(error: qt_des::Error) -> Self {
        let kind = if matches!(error, qt_des::Error::Unstable { .. }) {
            ErrorKind::Unstable
        } else {
            ErrorKind::Input
        };
        Self::new(kind, error.to_string())
    }
}

/// The fix for an unknown name: the nearest known one, or else all of them.
pub(crate) fn suggest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let (name, known) = (
        name.chars().take(60).collect::<String>().to_lowercase(),
        known.into_iter().collect::<Vec<_>>(),
    );
    let likeness = |other: &str| {
        strsim::jaro_winkler(&name, other)
            .max(strsim::normalized_damerau_levenshtein(&name, other) + 0.2)
    };
    match known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.82 => format!("did you mean `{nearest}`?"),
        _ => format!("the choices are {}", known.join(", ")),
    }
}
