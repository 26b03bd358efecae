//! The number of arrivals of a Poisson process in a fixed time.
//!
//! The chance of a range of counts is summed outward from its likeliest count, each term from its
//! neighbour by their ratio. So nothing overflows, and the sum can stop once the terms have faded.

use rand::{Rng, RngExt};
use rand_distr::Distribution;

use crate::error::Error;
use crate::numeric::{first_where, log_poisson};

/// The greatest mean. It bounds the terms of a sum, and keeps the likely counts within 32 bits.
const MAX_MEAN: f64 = 1e9;

/// Stands for a range without end: it is far beyond any count that such a mean gives.
const MAX_COUNT: f64 = 1e12;

/// A term below this share of the largest no longer changes the sum.
const NEGLIGIBLE: f64 = 1e-22;

/// No quantile lies further above the mean than these standard deviations and these counts.
const REACH_DEVIATIONS: f64 = 10.0;
const REACH_COUNTS: usize = 40;

/// The Poisson law of counts: `P(k) = mean^k exp(−mean) / k!`.
///
/// ```
/// // With two arrivals on average, none comes with probability exp(−2).
/// let arrivals = qt_dist::Poisson::new(2.0)?;
/// assert!((arrivals.between(0.0, 0.0) - (-2.0_f64).exp()).abs() < 1e-15);
/// # Ok::<(), qt_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Poisson {
    mean: f64,
    sampler: rand_distr::Poisson<f64>,
}

impl Poisson {
    /// With this mean, which is also its variance.
    pub fn new(mean: f64) -> Result<Self, Error> {
        match rand_distr::Poisson::new(mean) {
            Ok(sampler) if mean <= MAX_MEAN => Ok(Self { mean, sampler }),
            _ => Err(Error::range("mean", mean, "above 0 and at most 1e9")),
        }
    }

    /// `P(low ≤ X ≤ high)`. Either end may be infinite. A far tail keeps its digits.
    pub fn between(&self, low: f64, high: f64) -> f64 {
        let low = low.ceil().max(0.0);
        let high = high.floor().min(MAX_COUNT);
        if low > high {
            return 0.0;
        }

        let peak = self.mean.floor().clamp(low, high);
        let below = sum_of_products(peak - low, |step| (peak - step) / self.mean);
        let above = sum_of_products(high - peak, |step| self.mean / (peak + step + 1.0));

        let at_peak = log_poisson(peak, self.mean).exp();
        (at_peak * (1.0 + below + above)).min(1.0)
    }

    /// The least count that is not exceeded with probability `p`.
    pub fn quantile(&self, p: f64) -> Result<u64, Error> {
        if !(0.0..1.0).contains(&p) {
            return Err(Error::range("the probability", p, "from 0 to below 1"));
        }

        // `P(X ≤ count) ≥ p`, from the smaller of the two tails.
        let is_reached = |count: usize| {
            if p < 0.5 {
                self.between(0.0, count as f64) >= p
            } else {
                self.between(count as f64 + 1.0, f64::INFINITY) <= 1.0 - p
            }
        };

        let most = (self.mean + REACH_DEVIATIONS * self.mean.sqrt()) as usize + REACH_COUNTS;
        Ok(first_where(0..most, is_reached) as u64)
    }
}

/// `ratio(0) + ratio(0) ratio(1) + …`, for at most `steps` terms, which must fall.
fn sum_of_products(steps: f64, ratio: impl Fn(f64) -> f64) -> f64 {
    let mut term = 1.0;
    let mut sum = 0.0;
    for step in 0..steps as u64 {
        term *= ratio(step as f64);
        if term <= NEGLIGIBLE {
            break;
        }
        sum += term;
    }
    sum
}

impl Distribution<u64> for Poisson {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        rng.sample(self.sampler) as u64
    }
}
