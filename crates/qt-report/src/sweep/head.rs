//! The first outcomes of a sweep, held back until its columns can be chosen.
//!
//! How many are held depends on counts alone, and never on time, so a sweep always prints the same.

use super::Outcome;

/// A sweep of up to this many points is held whole, and gets just the columns that it needs.
const SHORT_SWEEP: usize = 1000;

/// A longer one is laid out from this many: enough to see its widths, and soon there.
const SAMPLE: usize = 16;

#[derive(Debug)]
pub(super) struct Head {
    held: Vec<Outcome>,
    is_short: bool,
    has_answer: bool,
}

impl Head {
    pub fn new(points: usize) -> Self {
        Self { held: Vec::new(), is_short: points <= SHORT_SWEEP, has_answer: false }
    }

    /// Holds an outcome, and says whether the columns can now be chosen. Errors alone do not show
    /// what an answer's columns are.
    pub fn hold(&mut self, outcome: &Outcome) -> bool {
        self.has_answer |= outcome.result.is_ok();
        self.held.push(outcome.clone());
        !self.is_short && self.has_answer && self.held.len() >= SAMPLE
    }

    pub fn take(&mut self) -> Vec<Outcome> {
        std::mem::take(&mut self.held)
    }
}
