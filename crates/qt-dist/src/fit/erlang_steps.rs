//! The two steps of expectation-maximisation (EM) for Erlang branches.
//!
//! Nobody knows which branch gave which time. The expectation step shares each time among the
//! branches, in proportion to their [`Densities`]. The maximisation step, [`likeliest_branches`],
//! fits each branch to the [`Sums`] of its shares. The mixture and the hidden chain both use them.

use statrs::function::gamma::ln_gamma;

use super::points::{FLOOR, Time};
use crate::Branch;
use crate::numeric::largest;

/// The least logarithm of a density over the largest, so that none underflows to 0.
const LEAST_LOG_RATIO: f64 = -60.0;

/// The densities of some branches, each times its probability.
pub(super) struct Densities {
    branches: Vec<LogDensity>,
}

/// `constant + power ln t − rate t`.
struct LogDensity {
    constant: f64,
    power: f64,
    rate: f64,
}

impl Densities {
    pub fn new(branches: &[Branch]) -> Self {
        let log_density = |&Branch { probability, phases, rate }: &Branch| LogDensity {
            constant: probability.ln() + phases as f64 * rate.ln() - ln_gamma(phases as f64),
            power: phases as f64 - 1.0,
            rate,
        };
        Self { branches: branches.iter().map(log_density).collect() }
    }

    /// Writes each branch's density at `time`, over the largest, and returns that one's logarithm.
    #[inline]
    pub fn weigh(&self, time: Time, weights: &mut [f64]) -> f64 {
        let mut largest = f64::MIN;
        for (weight, branch) in weights.iter_mut().zip(&self.branches) {
            *weight = branch.constant + branch.power * time.log - branch.rate * time.value;
            largest = largest.max(*weight);
        }

        for weight in weights {
            *weight = (*weight - largest).max(LEAST_LOG_RATIO).exp();
        }
        largest
    }
}

/// All that an Erlang law's likelihood needs to know of some weighted times.
#[derive(Clone, Copy)]
pub(super) struct Sums {
    pub weight: f64,
    /// Of weight times time.
    pub time: f64,
    /// Of weight times the time's logarithm.
    pub log_time: f64,
}

impl Sums {
    /// A trace of an exponential law, which keeps a branch alive that has lost all its weight.
    pub const SEED: Self = Self { weight: 1e-30, time: 1e-30, log_time: -1e-30 };

    #[inline]
    pub fn add(&mut self, weight: f64, time: Time) {
        self.weight += weight;
        self.time += weight * time.value;
        self.log_time += weight * time.log;
    }

    /// What the log-likelihood gains if a branch of `phases` phases gets one more.
    ///
    /// At its best rate, a branch of `k` phases has `k ln k − k − ln (k − 1)! − k · spread` for each
    /// unit of weight, and terms without `k`. `spread` is the log of the mean, less the mean log.
    fn gain(&self, phases: usize) -> f64 {
        // Times that were raised to the floor are all alike, which says nothing of their spread.
        if self.time < 2.0 * FLOOR * self.weight {
            return 0.0;
        }

        let phases = phases as f64;
        let spread = (self.time / self.weight).ln() - self.log_time / self.weight;
        self.weight * ((phases + 1.0) * phases.recip().ln_1p() - 1.0 - spread)
    }
}

/// The most phases that a fit may use.
#[derive(Clone, Copy)]
pub(super) struct PhaseLimits {
    pub per_branch: usize,
    pub in_all: usize,
}

/// For each of the `sums`, the Erlang law that fits it best within the `limits`.
pub(super) fn likeliest_branches(sums: &[Sums], limits: PhaseLimits) -> Vec<Branch> {
    let gain = |sums: &Sums, phases: usize| {
        if phases < limits.per_branch { sums.gain(phases) } else { 0.0 }
    };

    // Each further phase goes to the branch whose likelihood it raises most.
    let mut phases = vec![1; sums.len()];
    for _ in sums.len()..limits.in_all {
        let best = largest(sums.iter().zip(&phases).map(|(sums, &phases)| gain(sums, phases)));
        if gain(&sums[best], phases[best]) <= 0.0 {
            break;
        }
        phases[best] += 1;
    }

    // Whatever its phases, the likeliest branch has the mean of its times.
    let total_weight: f64 = sums.iter().map(|sums| sums.weight).sum();
    let branch = |(sums, phases): (&Sums, usize)| Branch {
        probability: sums.weight / total_weight,
        phases,
        rate: phases as f64 * sums.weight / sums.time,
    };
    sums.iter().zip(phases).map(branch).collect()
}
