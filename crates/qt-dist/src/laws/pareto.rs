//! Power-law tails: the Pareto law of type I, and the Lomax law, which is that moved to start at 0.

use std::ops::RangeInclusive;

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::{CentralMoments, Family, Tails};
use crate::Law;
use crate::error::{self, Error};

/// `P(X > least + x) = (1 + x)^(−shape)`, where `least` is 1 (Pareto) or 0 (Lomax).
#[derive(Debug)]
struct Pareto {
    shape: f64,
    least: f64,
}

impl Law {
    /// The Pareto law of type I, `P(X > x) = (m/x)^α` from `m` on, with `α = 1 + √(1 + 1/cv²)`.
    ///
    /// It has no third moment once `cv ≥ 1/√3`.
    pub fn pareto(mean: f64, cv: f64) -> Result<Self, Error> {
        let shape = 1.0 + (1.0 + error::cv(cv)?.powi(-2)).sqrt();
        let law = Self::new("pareto", Pareto { shape, least: 1.0 });
        law.scaled(error::positive("mean", mean)? / law.mean())
    }

    /// The Lomax law, `P(X > x) = (1 + x/λ)^(−α)`, with `α = 2cv² / (cv² − 1)`; `cv` exceeds 1.
    ///
    /// It has no third moment once `cv ≥ √3`.
    pub fn lomax(mean: f64, cv: f64) -> Result<Self, Error> {
        if error::cv(cv)? <= 1.0 {
            let expected = "above 1 for a Lomax law (a Pareto law may have less)";
            return Err(Error::range("cv", cv, expected));
        }

        let shape = 2.0 / (1.0 - cv.powi(-2));
        let law = Self::new("lomax", Pareto { shape, least: 0.0 });
        law.scaled(error::positive("mean", mean)? / law.mean())
    }
}

impl Pareto {
    /// The `x` at which `−ln P(X > x)` reaches `hazard`.
    fn at_hazard(&self, hazard: f64) -> f64 {
        self.least + (hazard / self.shape).exp_m1()
    }
}

impl Family for Pareto {
    fn moment(&self, order: u8) -> f64 {
        if f64::from(order) >= self.shape {
            f64::INFINITY
        } else if self.least > 0.0 {
            self.shape / (self.shape - f64::from(order))
        } else {
            (1..=order).map(f64::from).map(|step| step / (self.shape - step)).product()
        }
    }

    fn central_moments(&self) -> CentralMoments {
        let shape = self.shape;
        let variance = shape / ((shape - 1.0).powi(2) * (shape - 2.0));

        // With a shape of 3 or less this divides by 0, and is rightly infinite.
        let third = variance * 2.0 * (shape + 1.0) / ((shape - 1.0) * (shape - 3.0).max(0.0));
        CentralMoments { second: variance, third }
    }

    fn tails(&self, x: f64) -> Tails {
        Tails::from_hazard(self.shape * (x - self.least).max(0.0).ln_1p())
    }

    fn support(&self) -> RangeInclusive<f64> {
        self.least..=f64::INFINITY
    }

    fn quantile(&self, p: f64) -> Option<f64> {
        Some(self.at_hazard(-(-p).ln_1p()))
    }

    fn sample(&self, rng: &mut dyn Rng) -> f64 {
        self.at_hazard(rng.sample(Exp1))
    }
}
