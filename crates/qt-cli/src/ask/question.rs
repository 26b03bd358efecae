//! The four questions that can be put to a model.

use qt_model::{Error, Model};
use qt_report::internal::Reply;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Solve,
    Size,
    Simulate,
    Compare,
}

impl Question {
    pub fn ask(self, model: &Model) -> Result<Reply, Error> {
        Ok(match self {
            Self::Solve => Reply::Answer(model.solve()?.into()),
            Self::Size => Reply::Answer(model.size()?.into()),
            Self::Simulate => Reply::Answer(model.simulate()?.into()),
            Self::Compare => Reply::Comparison(model.compare()?),
        })
    }

    /// Its command. The shards of a sweep carry this name, so it may not change.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solve => "solve",
            Self::Size => "size",
            Self::Simulate => "simulate",
            Self::Compare => "compare",
        }
    }

    /// Whether the user chooses the method that answers it.
    pub fn takes_a_method(self) -> bool {
        matches!(self, Self::Solve | Self::Size)
    }

    /// Whether a run that is cut short still has figures to show.
    pub fn can_stop_early(self) -> bool {
        matches!(self, Self::Simulate | Self::Compare)
    }
}
