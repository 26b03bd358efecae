//! The families of laws, one a file. Each adds its constructors to [`Law`](crate::Law).

use std::fmt::Debug;

use rand::Rng;

use crate::PhaseType;
use hyper_erlang::Branch;

mod absorption;
mod discrete;
mod gamma;
pub(crate) mod hyper_erlang;
mod lognormal;
mod pareto;
mod uniform;
mod weibull;

/// The chances of `X ≤ x` and of `X > x`, each computed directly so that neither loses digits.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tails {
    pub below: f64,
    pub above: f64,
}

impl Tails {
    /// From `−ln P(X > x)`.
    fn from_hazard(hazard: f64) -> Self {
        Self { below: -(-hazard).exp_m1(), above: (-hazard).exp() }
    }
}

/// What a family must know. [`Law`](crate::Law) checks the arguments and derives the rest.
pub(crate) trait Family: Debug + Send + Sync {
    /// `E[X^order]`, which may be infinite.
    fn moment(&self, order: u8) -> f64;

    /// The second and third central moments.
    fn central(&self) -> (f64, f64) {
        let (mean, second) = (self.moment(1), self.moment(2));
        (second - mean * mean, self.moment(3) - mean * (3.0 * second - 2.0 * mean * mean))
    }

    /// For a finite `x ≥ 0`.
    fn tails(&self, x: f64) -> Tails;

    /// The least and the greatest value.
    fn support(&self) -> (f64, f64) {
        (0.0, f64::INFINITY)
    }

    /// For `0 < p < 1`, where a formula gives it.
    fn quantile(&self, _p: f64) -> Option<f64> {
        None
    }

    fn sample(&self, rng: &mut dyn Rng) -> f64;

    /// The family as a phase-type law, where it is one of at most `MAX_PHASES` phases.
    fn phase_type(&self) -> Option<PhaseType> {
        None
    }

    /// Each value and its probability, where the family takes only a few.
    fn atoms(&self) -> Option<&[(f64, f64)]> {
        None
    }

    /// The family as a mixture of Erlang laws, where it is one.
    fn branches(&self) -> Option<&[Branch]> {
        None
    }
}
