//! The number of arrivals of a Poisson process in a fixed time.

use rand::{Rng, RngExt};
use rand_distr::Distribution;

use crate::error::Error;
use crate::numeric::log_poisson;

/// The Poisson law of counts: `P(k) = mean^k exp(−mean) / k!`.
#[derive(Debug, Clone, Copy)]
pub struct Poisson {
    mean: f64,
    sampler: rand_distr::Poisson<f64>,
}

impl Poisson {
    /// With this mean, which is also its variance.
    pub fn new(mean: f64) -> Result<Self, Error> {
        let sampler = rand_distr::Poisson::new(mean).ok().filter(|_| mean <= 1e9);
        Ok(Self {
            mean,
            sampler: sampler
                .ok_or_else(|| Error::range("mean", mean, "above 0 and at most 1e9"))?,
        })
    }

    /// `P(low ≤ X ≤ high)`. Either end may be infinite. A far tail keeps its digits.
    pub fn between(&self, low: f64, high: f64) -> f64 {
        let (low, high) = (low.ceil().max(0.0), high.floor().min(1e12));
        if low > high {
            return 0.0;
        }
        let peak = self.mean.floor().clamp(low, high);
        let at_peak = log_poisson(peak, self.mean).exp();
        let side = |steps: f64, ratio: &dyn Fn(f64) -> f64| {
            let terms = (0..steps as u64).scan(1.0, |term, step| {
                *term *= ratio(step as f64);
                Some(*term)
            });
            terms.take_while(|&term| term > 1e-22).sum::<f64>()
        };
        let (below, above) = (
            side(peak - low, &|step| (peak - step) / self.mean),
            side(high - peak, &|step| self.mean / (peak + step + 1.0)),
        );
        (at_peak * (1.0 + below + above)).min(1.0)
    }

    /// The least count that is not exceeded with probability `p`.
    pub fn quantile(&self, p: f64) -> Result<u64, Error> {
        if !(0.0..1.0).contains(&p) {
            return Err(Error::range("the probability", p, "from 0 to below 1"));
        }
        let (mut low, mut high) = (0, (self.mean + 10.0 * self.mean.sqrt()) as u64 + 40);
        while low < high {
            let middle = low.midpoint(high);
            let reached = if p < 0.5 {
                self.between(0.0, middle as f64) >= p
            } else {
                self.between(middle as f64 + 1.0, f64::INFINITY) <= 1.0 - p
            };
            (low, high) = if reached { (low, middle) } else { (middle + 1, high) };
        }
        Ok(low)
    }
}

impl Distribution<u64> for Poisson {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        rng.sample(self.sampler) as u64
    }
}
