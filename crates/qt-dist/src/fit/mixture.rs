//! Mixtures of Erlang laws by expectation-maximisation (after Thümmler, Buchholz and Telek, 2006).
//!
//! EM finds a likely mixture for a given number of branches and a given longest branch. It is run
//! for several of each, and the candidate with the least cost is kept. Times are in units of the
//! mean.

use super::erlang_steps::{Densities, PhaseLimits, Sums, likeliest_branches};
use super::points::{self, Point};
use super::{Summary, two_moments};
use crate::error::{self, Error};
use crate::numeric::{normalise, root};
use crate::{Branch, Law};

/// What one more phase must add to the mean log-likelihood. Solvers pay dearly for each.
const PHASE_PRICE: f64 = 0.002;

/// The same in the fit to a law, which has no noise that a phase might be spent on.
const PHASE_PRICE_FOR_LAW: f64 = PHASE_PRICE / 4.0;

/// The cost of the squared logarithm of a wrong second moment. A wait is in proportion to that
/// moment, which the likelihood hardly weighs.
const SECOND_MOMENT_PRICE: f64 = 20.0;

/// The most phases that a caller may allow.
const MAX_FITTED_PHASES: usize = 200;

/// The most branches that are tried.
const MAX_BRANCHES: usize = 6;

/// The most rounds of one run of EM.
const MAX_ROUNDS: u32 = 400;

/// EM stops at a round that adds less than this to the mean log-likelihood, times the rounds so
/// far.
const LEAST_GAIN: f64 = 1e-8;

/// A branch that ends with no more than this weight is dropped.
const NEGLIGIBLE_WEIGHT: f64 = 1e-12;

/// The greatest power to which the branches' means are raised to reach a cv, and its tolerance.
const MAX_POWER: f64 = 3.0;
const POWER_TOLERANCE: f64 = 1e-12;

/// A mixture of Erlang laws for a sample, with at most `most_phases` phases in all.
///
/// It has the sample's mean, and its cv too if that many phases allow. Among such mixtures it is
/// the likeliest, less a price for each phase, so the number of phases is chosen for the caller.
pub fn hyper_erlang(
    times: impl Iterator<Item = f64> + Clone,
    most_phases: usize,
) -> Result<Law, Error> {
    let summary = Summary::new(times.clone())?;
    let points = points::of_sample(times, &summary);

    // As in the Bayesian information criterion, a short sample must show more for each phase.
    let count = summary.count as f64;
    let phase_price = PHASE_PRICE + count.ln() / count;

    Target { points, cv: summary.cv, most_phases, phase_price }.best()?.scaled(summary.mean)
}

/// The same for a law, such as the lognormal.
pub fn hyper_erlang_like(law: &Law, most_phases: usize) -> Result<Law, Error> {
    let mean = error::positive("mean", law.mean())?;
    let points = points::of_law(law);

    let target = Target { points, cv: law.cv(), most_phases, phase_price: PHASE_PRICE_FOR_LAW };
    target.best()?.scaled(mean)
}

/// What is to be fitted, and on what terms.
struct Target {
    points: Vec<Point>,
    cv: f64,
    most_phases: usize,
    phase_price: f64,
}

struct Priced {
    law: Law,
    cost: f64,
}

impl Target {
    /// The cheapest candidate, with mean 1.
    fn best(&self) -> Result<Law, Error> {
        if !(1..=MAX_FITTED_PHASES).contains(&self.most_phases) {
            let expected = format!("from 1 to {MAX_FITTED_PHASES}");
            return Err(Error::range("phases", self.most_phases as f64, expected));
        }

        let candidates = self.candidates();
        let priced = candidates.iter().filter_map(|branches| self.price(branches));
        let law = match priced.min_by(|a, b| a.cost.total_cmp(&b.cost)) {
            Some(cheapest) => cheapest.law,
            None => Law::exponential(1.0)?,
        };
        law.scaled(1.0 / law.mean())
    }

    /// The usual law for the cv, and each result of EM, both brought to the cv and as it came.
    fn candidates(&self) -> Vec<Vec<Branch>> {
        let mut candidates = Vec::new();
        if let Ok(usual) = two_moments(1.0, self.cv) {
            candidates.extend(usual.erlang_branches());
        }

        let in_all = self.most_phases;
        for branches in 1..=in_all.min(MAX_BRANCHES) {
            // The longest branch allowed grows by half, for as long as a fit makes full use of it.
            let mut longest = 1;
            while longest < 2 * in_all {
                let limits = PhaseLimits { per_branch: longest.min(in_all), in_all };
                let fitted = maximise_likelihood(&self.points, branches, limits);
                let is_at_limit = fitted.iter().any(|branch| branch.phases == longest);

                candidates.extend(with_cv(&fitted, self.cv));
                candidates.push(fitted);

                if !is_at_limit {
                    break;
                }
                longest += longest.div_ceil(2);
            }
        }
        candidates
    }

    /// None for branches that are no law, or that need too many phases.
    fn price(&self, branches: &[Branch]) -> Option<Priced> {
        let law = Law::hyper_erlang(branches).ok()?;
        let phases = law.phase_type()?.phases();
        if phases > self.most_phases {
            return None;
        }

        let miss = ((1.0 + law.cv().powi(2)) / (1.0 + self.cv * self.cv)).ln();
        let cost = self.phase_price * phases as f64 + SECOND_MOMENT_PRICE * miss * miss
            - log_likelihood(&self.points, branches);
        cost.is_finite().then_some(Priced { law, cost })
    }
}

/// The mean logarithm of the mixture's density at the points.
fn log_likelihood(points: &[Point], branches: &[Branch]) -> f64 {
    let densities = Densities::new(branches);
    let mut chances = vec![0.0; branches.len()];
    points.iter().map(|point| share_out(point, &densities, &mut chances)).sum()
}

/// Writes the chance that the point came from each branch. Returns its part of the log-likelihood.
#[inline]
fn share_out(point: &Point, densities: &Densities, chances: &mut [f64]) -> f64 {
    let log_largest = densities.weigh(point.time, chances);
    point.share * (log_largest + normalise(chances).ln())
}

/// One run of EM, with at most this many `branches`.
fn maximise_likelihood(points: &[Point], branches: usize, limits: PhaseLimits) -> Vec<Branch> {
    let mut sums = first_guess(points, branches);
    let mut chances = vec![0.0; branches];
    let mut previous = f64::MIN;

    for round in 0..MAX_ROUNDS {
        let densities = Densities::new(&likeliest_branches(&sums, limits));

        let mut log_likelihood = 0.0;
        sums.fill(Sums::SEED);
        for point in points {
            log_likelihood += share_out(point, &densities, &mut chances);
            for (sums, chance) in sums.iter_mut().zip(&chances) {
                sums.add(chance * point.share, point.time);
            }
        }

        if log_likelihood - previous < LEAST_GAIN * f64::from(round) {
            break;
        }
        previous = log_likelihood;
    }

    sums.retain(|sums| sums.weight > NEGLIGIBLE_WEIGHT);
    likeliest_branches(&sums, limits)
}

/// Each branch takes an equal slice of the times, weighted halfway towards the long ones.
fn first_guess(points: &[Point], branches: usize) -> Vec<Sums> {
    let mut sums = vec![Sums::SEED; branches];
    let mut passed = 0.0;

    for point in points {
        let width = point.share * f64::midpoint(1.0, point.time.value);
        let branch = ((passed + width / 2.0) * branches as f64) as usize;
        sums[branch.min(branches - 1)].add(point.share, point.time);
        passed += width;
    }
    sums
}

/// The mixture with its branches' means drawn apart or together until it has this cv.
fn with_cv(branches: &[Branch], cv: f64) -> Option<Vec<Branch>> {
    let second_moment = |branch: &Branch| {
        branch.probability * (branch.phases * (branch.phases + 1)) as f64 / branch.rate.powi(2)
    };
    let excess = |power: f64| {
        with_means_raised(branches, power).iter().map(second_moment).sum::<f64>() - 1.0 - cv * cv
    };

    let when_equal = excess(0.0);
    let when_furthest = excess(MAX_POWER);
    if when_equal < 0.0 && when_furthest > 0.0 {
        let power = root(excess, (0.0, when_equal), (MAX_POWER, when_furthest), POWER_TOLERANCE);
        Some(with_means_raised(branches, power))
    } else {
        None
    }
}

/// The mixture with its branches' means raised to `power`, and its own mean brought back to 1.
fn with_means_raised(branches: &[Branch], power: f64) -> Vec<Branch> {
    let mean = |branch: &Branch| branch.mean().powf(power);
    let overall: f64 = branches.iter().map(|branch| branch.probability * mean(branch)).sum();

    let rescaled =
        |branch: &Branch| Branch { rate: branch.phases as f64 * overall / mean(branch), ..*branch };
    branches.iter().map(rescaled).collect()
}
