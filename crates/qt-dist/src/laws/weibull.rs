//! The Weibull law: a power of an exponential variable.

use rand::{Rng, RngExt};
use rand_distr::Exp1;
use statrs::function::gamma::ln_gamma;

use super::{Family, Tails};
use crate::Law;
use crate::error::{self, Error};
use crate::numeric::crossing;

/// The relative error of the power that is found for a cv: all the digits there are.
const POWER_TOLERANCE: f64 = 1e-15;

/// With scale 1: an exponential variable raised to `power`, which is 1 over the usual shape.
#[derive(Debug)]
struct Weibull {
    power: f64,
}

impl Law {
    /// The Weibull law, `P(X > x) = exp(−(x/λ)^k)`, with `k` and `λ` found from the moments.
    pub fn weibull(mean: f64, cv: f64) -> Result<Self, Error> {
        if error::cv(cv)? == 1.0 {
            return Self::exponential(mean);
        }

        // The logarithm of `1 + cv² = Γ(1 + 2 power) / Γ(1 + power)²`, which rises with the power.
        let wanted = cv.powi(2).ln_1p();
        let excess =
            |power: f64| ln_gamma(1.0 + 2.0 * power) - 2.0 * ln_gamma(1.0 + power) - wanted;
        let power = crossing(excess, 1.0, POWER_TOLERANCE);

        let law = Self::new("weibull", Weibull { power });
        law.scaled(1.0 / law.mean())?.scaled(error::positive("mean", mean)?)
    }
}

impl Family for Weibull {
    fn moment(&self, order: u8) -> f64 {
        ln_gamma(1.0 + f64::from(order) * self.power).exp()
    }

    fn tails(&self, x: f64) -> Tails {
        Tails::from_hazard(x.powf(1.0 / self.power))
    }

    fn quantile(&self, p: f64) -> Option<f64> {
        let hazard = -(-p).ln_1p();
        Some(hazard.powf(self.power))
    }

    fn sample(&self, rng: &mut dyn Rng) -> f64 {
        rng.sample::<f64, _>(Exp1).powf(self.power)
    }
}
