//! The gamma law: the Erlang law, with a number of phases (the shape) that need not be whole.

use rand::{Rng, RngExt};
use statrs::function::gamma::{checked_gamma_lr, checked_gamma_ur, ln_gamma};

use super::hyper_erlang::{Branch, HyperErlang};
use super::{CentralMoments, Family, Tails};
use crate::Law;
use crate::error::{self, Error};

/// A shape within this share of a whole number is that number: the rest is the rounding of its cv.
const WHOLE_SHAPE_SLACK: f64 = 1e-12;

/// Below this argument the incomplete gamma function is the first term of its series. The library
/// rounds so small an argument to 0.
const TINY_ARGUMENT: f64 = 1e-12;

/// With mean 1.
#[derive(Debug)]
struct Gamma {
    shape: f64,
    sampler: rand_distr::Gamma<f64>,
}

impl Law {
    /// The gamma law, of shape `1 / cv²`. With a whole shape it is the Erlang law.
    pub fn gamma(mean: f64, cv: f64) -> Result<Self, Error> {
        let shape = error::cv(cv)?.powi(-2);
        let whole = shape.round();

        let unit = if (shape - whole).abs() < WHOLE_SHAPE_SLACK * shape {
            let erlang = Branch { probability: 1.0, phases: whole as usize, rate: whole };
            Self::new("gamma", HyperErlang::new(vec![erlang]))
        } else {
            let sampler = rand_distr::Gamma::new(shape, 1.0 / shape)
                .map_err(|_| Error::range("cv", cv, "above 0"))?;
            Self::new("gamma", Gamma { shape, sampler })
        };

        unit.scaled(error::positive("mean", mean)?)
    }
}

/// The raw moment of a gamma law: `shape (shape + 1) …` over `order` factors, each times `scale`.
pub(super) fn moment(shape: f64, scale: f64, order: u8) -> f64 {
    (0..order).map(|step| (shape + f64::from(step)) * scale).product()
}

/// The tails of the gamma law with rate 1.
pub(super) fn tails(shape: f64, x: f64) -> Tails {
    if shape == 1.0 {
        return Tails::from_hazard(x);
    }
    if x < TINY_ARGUMENT {
        let below = (shape * x.ln() - ln_gamma(shape + 1.0)).exp();
        return Tails { below, above: 1.0 - below };
    }

    // With these arguments only an infinite `x` is refused.
    Tails {
        below: checked_gamma_lr(shape, x).unwrap_or(1.0),
        above: checked_gamma_ur(shape, x).unwrap_or(0.0),
    }
}

impl Family for Gamma {
    fn moment(&self, order: u8) -> f64 {
        moment(self.shape, 1.0 / self.shape, order)
    }

    fn central_moments(&self) -> CentralMoments {
        CentralMoments { second: 1.0 / self.shape, third: 2.0 / self.shape.powi(2) }
    }

    fn tails(&self, x: f64) -> Tails {
        tails(self.shape, self.shape * x)
    }

    fn sample(&self, rng: &mut dyn Rng) -> f64 {
        rng.sample(self.sampler)
    }
}
