//! The result of a tuning.
//!
//! A `shard` holds the `trial`s of some settings, and all that is to be said of the best among them.
//! From the shards alone, with no model, `conclude` makes the result and `doubts` its warnings. So a
//! merge and a run on one machine are the same code.

mod conclude;
mod doubts;
mod settings;
pub(crate) mod shard;
pub(crate) mod trial;

use self::trial::{Outcome, Trial};
use crate::target::Target;

/// The cheapest settings of a fleet that meet its targets. [`Spec::tune`](crate::Spec::tune) finds them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Tuning {
    /// The cheapest that meets the targets; with a log, on its first part.
    pub best: Trial,
    /// Those that no other beats in both cost and strain, from the cheapest up.
    pub front: Vec<Trial>,
    /// The best on the rest of the log.
    pub held_out: Option<Trial>,
    /// The best on fresh seeds, if chance has a part in its figures.
    pub check: Option<Trial>,
    /// What was assumed.
    pub notes: Vec<String>,
    /// What must not be overlooked.
    pub warnings: Vec<String>,

    // For the reports.
    #[doc(hidden)]
    pub title: Option<String>,
    #[doc(hidden)]
    pub timed: bool,
    #[doc(hidden)]
    pub targets: Vec<Target>,
    #[doc(hidden)]
    pub split: Option<Split>,
    /// The model's own settings, and the same on the rest of the log.
    #[doc(hidden)]
    pub given: Option<Trial>,
    #[doc(hidden)]
    pub given_held_out: Option<Trial>,
    /// The best fleet in a line, and how far to trust its figures.
    #[doc(hidden)]
    pub system: String,
    #[doc(hidden)]
    pub trust: String,
    /// The best settings as YAML, if their autoscaler has a manifest; and as keys of a model file.
    #[doc(hidden)]
    pub manifest: Option<String>,
    #[doc(hidden)]
    pub toml: String,

    pub(crate) method: String,
    pub(crate) exact: bool,
    /// Of every setting, in the grid's order.
    pub(crate) outcomes: Vec<Outcome>,
}

/// Where a log is cut in two, in seconds from its first arrival.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Split {
    /// The end of the part that is tuned on.
    pub at: f64,
    /// The end of the part that is held out.
    pub end: f64,
    /// The requests of the first.
    pub tuned_requests: usize,
    /// Those of the second.
    pub held_requests: usize,
}

impl Tuning {
    /// All the settings that have figures, in the grid's order.
    pub fn trials(&self) -> impl Iterator<Item = &Trial> {
        self.outcomes.iter().flatten()
    }
}
