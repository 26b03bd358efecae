//! The Weibull law.

use rand::{Rng, RngExt};
use rand_distr::Exp1;
use statrs::function::gamma::ln_gamma;

use super::{Family, Tails};
use crate::Law;
use crate::error::{self, Error};
use crate::numeric::crossing;

/// With scale 1: an exponential variable raised to `power`, which is 1 over the usual shape.
#[derive(Debug)]
struct Weibull {
    power: f64,
}

impl Law {
    /// The Weibull law, `P(X > x) = exp(−(x/λ)^k)`, with `k` and `λ` found from the moments.
    pub fn weibull(mean: f64, cv: f64) -> Result<Self, Error> {
        if error::spread(cv)? == 1.0 {
            return Self::exponential(mean);
        }
        let wanted = cv.powi(2).ln_1p();
        let excess =
            |power: f64| ln_gamma(1.0 + 2.0 * power) - 2.0 * ln_gamma(1.0 + power) - wanted;
        let law = Self::new("weibull", Weibull { power: crossing(excess, 1.0, 1e-15) });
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
        Some((-(-p).ln_1p()).powf(self.power))
    }

    fn sample(&self, rng: &mut dyn Rng) -> f64 {
        rng.sample::<f64, _>(Exp1).powf(self.power)
    }
}
