//! The gamma law.

use rand::{Rng, RngExt};
use statrs::function::gamma::{checked_gamma_lr, checked_gamma_ur, ln_gamma};

use super::hyper_erlang::{Branch, HyperErlang};
use super::{Family, Tails};
use crate::Law;
use crate::error::{self, Error};

/// With mean 1.
#[derive(Debug)]
struct Gamma {
    shape: f64,
    sampler: rand_distr::Gamma<f64>,
}

impl Law {
    /// The gamma law, of shape `1 / cv²`. With a whole shape it is the Erlang law.
    pub fn gamma(mean: f64, cv: f64) -> Result<Self, Error> {
        let shape = error::spread(cv)?.powi(-2);
        let unit = if (shape - shape.round()).abs() < 1e-12 * shape {
            let (phases, rate) = (shape.round() as usize, shape.round());
            Self::new("gamma", HyperErlang::new(vec![Branch { probability: 1.0, phases, rate }]))
        } else {
            let sampler = rand_distr::Gamma::new(shape, 1.0 / shape)
                .map_err(|_| Error::range("cv", cv, "above 0"))?;
            Self::new("gamma", Gamma { shape, sampler })
        };
        unit.scaled(error::positive("mean", mean)?)
    }
}

/// `shape (shape + 1) … ` over `count` factors, each times `scale`.
pub(super) fn rising_product(shape: f64, count: u8, scale: f64) -> f64 {
    (0..count).map(|step| (shape + f64::from(step)) * scale).product()
}

/// Of the gamma law with rate 1.
pub(super) fn tails(shape: f64, x: f64) -> Tails {
    if shape == 1.0 {
        return Tails::from_hazard(x);
    }
    if x < 1e-12 {
        // The series' first term. The library rounds so small an argument to 0.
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
        rising_product(self.shape, order, 1.0 / self.shape)
    }

    fn central(&self) -> (f64, f64) {
        (1.0 / self.shape, 2.0 / self.shape.powi(2))
    }

    fn tails(&self, x: f64) -> Tails {
        tails(self.shape, self.shape * x)
    }

    fn sample(&self, rng: &mut dyn Rng) -> f64 {
        rng.sample(self.sampler)
    }
}
