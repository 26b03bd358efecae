//! What one machine found among its share of the settings.

use std::collections::BTreeMap;

use super::Split;
use super::trial::{Outcome, Trial};
use crate::error::Error;
use crate::error::of_tuning::TuneProblem;
use crate::target::Target;

/// The trials of some of a tuning's settings, or of all.
///
/// The best of the whole is the best of its own shard, so each shard follows its best up as if it had won.
#[derive(Debug, Clone)]
pub struct TuningShard {
    pub(crate) frame: Frame,
    /// By their place in the grid.
    pub(crate) outcomes: BTreeMap<usize, Outcome>,
    /// What fresh seeds made of those that met the targets in their trial, and then did not.
    pub(crate) rejected: BTreeMap<usize, Outcome>,
    /// The cheapest of the others that meet them.
    pub(crate) finalists: BTreeMap<usize, Finalist>,
}

/// What all the shards of one tuning have in common.
#[derive(Debug, Clone)]
pub(crate) struct Frame {
    /// It tells them from those of another.
    pub name: String,
    /// The settings of the whole grid.
    pub points: usize,
    pub title: Option<String>,
    pub timed: bool,
    pub targets: Vec<Target>,
    pub split: Option<Split>,
    pub given: Option<Trial>,
    pub given_held_out: Option<Trial>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// All that a [`Tuning`](super::Tuning) says of its best and that takes the model to know.
#[derive(Debug, Clone)]
pub(crate) struct Finalist {
    /// With all the figures of an answer.
    pub trial: Trial,
    pub check: Option<Trial>,
    pub held_out: Option<Trial>,
    pub method: String,
    pub exact: bool,
    pub system: String,
    pub trust: String,
    pub manifest: Option<String>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl TuningShard {
    /// How many settings it has tried.
    pub fn tried(&self) -> usize {
        self.outcomes.len()
    }

    /// How many the whole tuning has.
    pub fn points(&self) -> usize {
        self.frame.points
    }

    /// Takes in another shard of the same tuning. A setting that both have keeps its first figures.
    pub fn join(&mut self, other: Self) -> Result<(), Error> {
        if (&self.frame.name, self.frame.split) != (&other.frame.name, other.frame.split) {
            return Err(Error::new(TuneProblem::OtherTuning));
        }

        add_new(&mut self.outcomes, other.outcomes);
        add_new(&mut self.rejected, other.rejected);
        add_new(&mut self.finalists, other.finalists);
        Ok(())
    }

    /// Refuses shards that leave a setting out.
    pub fn check_complete(&self) -> Result<(), Error> {
        match (0..self.frame.points).find(|index| !self.outcomes.contains_key(index)) {
            Some(index) => Err(Error::new(TuneProblem::MissingPoint { index })),
            None => Ok(()),
        }
    }
}

fn add_new<T>(known: &mut BTreeMap<usize, T>, more: BTreeMap<usize, T>) {
    for (index, item) in more {
        known.entry(index).or_insert(item);
    }
}
