//! The result of a question, owned, so that it can wait its turn in a sweep.

use qt_model::{Answer, Comparison};

use crate::Report;

/// What a question gave.
#[derive(Debug, Clone)]
pub enum Reply {
    /// The result of solving, sizing or simulating.
    Answer(Box<Answer>),
    /// Several methods side by side.
    Comparison(Comparison),
}

impl Reply {
    /// Its forms for people and programs.
    pub fn report(&self) -> Report<'_> {
        match self {
            Self::Answer(answer) => Report::from(&**answer),
            Self::Comparison(comparison) => Report::from(comparison),
        }
    }

    /// The answer that stands for it: its own, or a comparison's reference.
    pub fn main_answer(&self) -> &Answer {
        match self {
            Self::Answer(answer) => answer,
            Self::Comparison(comparison) => comparison.reference(),
        }
    }
}
