//! A result of any kind, owned, so that it can wait its turn in a sweep.

use qt_model::{Answer, Comparison, Fit};

use crate::Report;

/// What a question gave.
#[derive(Debug, Clone)]
pub enum Reply {
    /// The result of solving, sizing or simulating.
    Answer(Box<Answer>),
    /// Several methods side by side.
    Comparison(Comparison),
    /// A log, described.
    Fit(Box<Fit>),
}

impl Reply {
    /// Its forms for people and programs.
    pub fn report(&self) -> Report<'_> {
        match self {
            Self::Answer(answer) => Report::from(&**answer),
            Self::Comparison(comparison) => Report::from(comparison),
            Self::Fit(fit) => Report::from(&**fit),
        }
    }

    /// The answer that stands for it: its own, or a comparison's reference.
    pub fn main_answer(&self) -> Option<&Answer> {
        match self {
            Self::Answer(answer) => Some(answer),
            Self::Comparison(comparison) => Some(comparison.reference()),
            Self::Fit(_) => None,
        }
    }
}
