//! A random draw among outcomes with given weights.
//!
//! The outcomes share out the range from 0 to 1, and a uniform number falls into one's part.

use rand::{Rng, RngExt};

/// The outcomes that can occur, in order.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Choice {
    outcomes: Vec<Outcome>,
}

#[derive(Debug, Clone, PartialEq)]
struct Outcome {
    /// Its place among the weights that were given.
    index: usize,
    /// The probability of this outcome and of all before it.
    cumulative: f64,
}

impl Choice {
    /// A weight of 0 or less is never drawn, so a generator's row may be given with its diagonal.
    pub(crate) fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        let mut total = 0.0;
        let mut outcomes = Vec::new();
        for (index, weight) in weights.into_iter().enumerate() {
            if weight > 0.0 {
                total += weight;
                outcomes.push(Outcome { index, cumulative: total });
            }
        }

        for outcome in &mut outcomes {
            outcome.cumulative /= total;
        }
        Self { outcomes }
    }

    /// The index of a weight. A certain outcome uses no random number.
    #[inline]
    pub(crate) fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> usize {
        if let [only] = &self.outcomes[..] {
            return only.index;
        }

        let uniform: f64 = rng.random();
        let passed = self.outcomes.partition_point(|outcome| outcome.cumulative <= uniform);
        self.outcomes[passed].index
    }
}
