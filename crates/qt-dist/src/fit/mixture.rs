//! Mixtures of Erlang laws by expectation-maximisation (after Thümmler, Buchholz and Telek, 2006).

use statrs::function::gamma::ln_gamma;

use super::sample::{self, FLOOR, Point, Summary};
use super::two_moments;
use crate::error::{self, Error};
use crate::numeric::{normalise, root};
use crate::{Branch, Law};

/// What one more phase must add to the mean log-likelihood. Solvers pay dearly for each.
const PRICE: f64 = 0.002;

/// A mixture of Erlang laws for a sample, with at most `most_phases` phases in all.
///
/// It has the sample's mean, and its cv too if that many phases allow. Among such mixtures it is the
/// likeliest, less a price for each phase, so the number of phases is chosen for the caller.
pub fn hyper_erlang(
    times: impl Iterator<Item = f64> + Clone,
    most_phases: usize,
) -> Result<Law, Error> {
    let summary = Summary::new(times.clone())?;
    let price = PRICE + (summary.count as f64).ln() / summary.count as f64;
    best(&sample::of_sample(times, &summary), summary.cv, most_phases, price)?.scaled(summary.mean)
}

/// The same for a law, such as the lognormal.
pub fn hyper_erlang_like(law: &Law, most_phases: usize) -> Result<Law, Error> {
    let mean = error::positive("mean", law.mean())?;
    best(&sample::of_law(law), law.cv(), most_phases, PRICE / 4.0)?.scaled(mean)
}

fn best(points: &[Point], cv: f64, most_phases: usize, price: f64) -> Result<Law, Error> {
    if !(1..=200).contains(&most_phases) {
        return Err(Error::range("phases", most_phases as f64, "from 1 to 200"));
    }
    let plain = two_moments(1.0, cv).ok().and_then(|law| law.erlang_branches());
    let mut candidates: Vec<Vec<Branch>> = plain.into_iter().collect();
    for branches in 1..=most_phases.min(6) {
        let mut longest = 1;
        while longest < 2 * most_phases {
            let fitted = maximise(points, branches, longest.min(most_phases), most_phases);
            let has_room = fitted.iter().any(|branch| branch.phases == longest);
            candidates.extend(with_cv(&fitted, cv).into_iter().chain([fitted]));
            longest = if has_room { longest + longest.div_ceil(2) } else { usize::MAX };
        }
    }
    let cost = |branches: &Vec<Branch>| {
        let law = Law::hyper_erlang(branches).ok()?;
        let phases =
            law.phase_type().map(|law| law.phases()).filter(|&phases| phases <= most_phases)?;
        // A wait is in proportion to the second moment, which the likelihood hardly weighs.
        let miss = ((1.0 + law.cv().powi(2)) / (1.0 + cv * cv)).ln();
        let cost = price * phases as f64 + 20.0 * miss * miss
            - Components::new(branches).likelihood(points);
        cost.is_finite().then_some((cost, law))
    };
    let law = candidates
        .iter()
        .filter_map(cost)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or_else(|| Law::exponential(1.0), |best| Ok(best.1))?;
    law.scaled(1.0 / law.mean())
}

/// The log-density of each branch is `constant + (phases − 1) ln t − rate t`.
pub(super) struct Components(Vec<[f64; 3]>);

impl Components {
    pub fn new(branches: &[Branch]) -> Self {
        let terms = |&Branch { probability, phases, rate }: &Branch| {
            [
                probability.ln() + phases as f64 * rate.ln() - ln_gamma(phases as f64),
                phases as f64 - 1.0,
                rate,
            ]
        };
        Self(branches.iter().map(terms).collect())
    }

    /// Writes each branch's weighted density, over the largest, and returns that one's logarithm.
    #[inline]
    pub fn weigh(&self, time: f64, log_time: f64, weights: &mut [f64]) -> f64 {
        let mut largest = f64::MIN;
        for (weight, [constant, power, rate]) in weights.iter_mut().zip(&self.0) {
            *weight = constant + power * log_time - rate * time;
            largest = largest.max(*weight);
        }
        weights.iter_mut().for_each(|weight| *weight = (*weight - largest).max(-60.0).exp());
        largest
    }

    fn likelihood(&self, points: &[Point]) -> f64 {
        let mut weights = vec![0.0; self.0.len()];
        points
            .iter()
            .map(|point| {
                point.share
                    * (self.weigh(point.time, point.time.ln(), &mut weights)
                        + normalise(&mut weights).ln())
            })
            .sum()
    }
}

/// The Erlang laws that best fit weighted sums of (1, time, ln time), within the limits on phases.
pub(super) fn branches_of(sums: &[[f64; 3]], longest: usize, most_phases: usize) -> Vec<Branch> {
    let mut phases = vec![1; sums.len()];
    // Each further phase goes to the branch whose likelihood it raises most.
    let gain = |&[weight, time, log]: &[f64; 3], phases: usize| {
        let (count, spread) = (phases as f64, (time / weight).ln() - log / weight);
        if phases >= longest || time < 2.0 * FLOOR * weight {
            0.0
        } else {
            weight * ((count + 1.0) * count.recip().ln_1p() - 1.0 - spread)
        }
    };
    for _ in sums.len()..most_phases {
        let at = crate::numeric::largest(
            sums.iter().zip(&phases).map(|(sums, &phases)| gain(sums, phases)),
        );
        if gain(&sums[at], phases[at]) <= 0.0 {
            break;
        }
        phases[at] += 1;
    }
    let total: f64 = sums.iter().map(|sums| sums[0]).sum();
    sums.iter()
        .zip(phases)
        .map(|(&[weight, time, _], phases)| Branch {
            probability: weight / total,
            phases,
            rate: phases as f64 * weight / time,
        })
        .collect()
}

/// Sums that keep a branch alive that has lost all its weight.
pub(super) const SEED: [f64; 3] = [1e-30, 1e-30, -1e-30];

fn maximise(points: &[Point], branches: usize, longest: usize, most_phases: usize) -> Vec<Branch> {
    // To start, each branch takes an equal slice of the times, weighted halfway towards the long ones.
    let (mut sums, mut passed) = (vec![SEED; branches], 0.0);
    let add = |sums: &mut [f64; 3], weight: f64, time: f64, log: f64| {
        *sums = [sums[0] + weight, sums[1] + weight * time, sums[2] + weight * log]
    };
    let logs: Vec<f64> = points.iter().map(|point| point.time.ln()).collect();
    for (point, &log) in points.iter().zip(&logs) {
        let slice = point.share * f64::midpoint(1.0, point.time);
        add(
            &mut sums[(((passed + slice / 2.0) * branches as f64) as usize).min(branches - 1)],
            point.share,
            point.time,
            log,
        );
        passed += slice;
    }
    let (mut weights, mut before) = (vec![0.0; branches], f64::MIN);
    for round in 0..400 {
        let (components, mut likelihood) =
            (Components::new(&branches_of(&sums, longest, most_phases)), 0.0);
        sums.fill(SEED);
        for (point, &log) in points.iter().zip(&logs) {
            likelihood += point.share
                * (components.weigh(point.time, log, &mut weights) + normalise(&mut weights).ln());
            sums.iter_mut()
                .zip(&weights)
                .for_each(|(sums, weight)| add(sums, weight * point.share, point.time, log));
        }
        if likelihood - std::mem::replace(&mut before, likelihood) < 1e-8 * f64::from(round) {
            break;
        }
    }
    sums.retain(|sums| sums[0] > 1e-12);
    branches_of(&sums, longest, most_phases)
}

/// The mixture with its branches' means drawn apart or together until it has this cv.
fn with_cv(branches: &[Branch], cv: f64) -> Option<Vec<Branch>> {
    let stretched = |power: f64| {
        let mean = |branch: &Branch| (branch.phases as f64 / branch.rate).powf(power);
        let whole: f64 = branches.iter().map(|branch| branch.probability * mean(branch)).sum();
        branches
            .iter()
            .map(|branch| Branch { rate: branch.phases as f64 * whole / mean(branch), ..*branch })
            .collect::<Vec<_>>()
    };
    let second = |branch: &Branch| {
        branch.probability * (branch.phases * (branch.phases + 1)) as f64 / branch.rate.powi(2)
    };
    let excess = |power: f64| stretched(power).iter().map(second).sum::<f64>() - 1.0 - cv * cv;
    let (low, high) = ((0.0, excess(0.0)), (3.0, excess(3.0)));
    (low.1 < 0.0 && high.1 > 0.0).then(|| stretched(root(excess, low, high, 1e-12)))
}
