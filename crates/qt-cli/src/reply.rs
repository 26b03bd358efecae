//! The questions, and the kinds of result that they have.

use qt_model::{Answer, Comparison, Error, Fit, Model};
use serde_json::Value;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Solve,
    Size,
    Simulate,
    Compare,
}

pub enum Reply {
    Answer(Box<Answer>),
    Comparison(Comparison),
    Fit(Box<Fit>),
}

impl Question {
    pub fn ask(self, model: &Model) -> Result<Reply, Error> {
        let answer = match self {
            Self::Solve => model.solve(),
            Self::Size => model.size(),
            Self::Simulate => model.simulate(),
            Self::Compare => return model.compare().map(Reply::Comparison),
        };
        Ok(Reply::Answer(answer?.into()))
    }
}

impl Reply {
    pub fn answer(&self) -> Option<&Answer> {
        if let Self::Answer(answer) = self { Some(answer) } else { None }
    }

    pub fn to_json(&self) -> Value {
        match self {
            Self::Answer(answer) => answer.to_json(),
            Self::Fit(fit) => fit.to_json(),
            Self::Comparison(comparison) => comparison.to_json(),
        }
    }

    pub fn warnings(&self) -> &[String] {
        match self {
            Self::Answer(answer) => &answer.warnings,
            Self::Fit(fit) => &fit.warnings,
            Self::Comparison(comparison) => &comparison.reference().warnings,
        }
    }
}
