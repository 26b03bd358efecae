//! Smoothing through the day: each window borrows from its neighbours, less with each step away.
//!
//! How far to borrow is put to the test. Each day is foretold from the others, or each window from
//! its neighbours if there is one day, and the reach that does best is kept.

use std::f64::consts::SQRT_2;
use std::iter::successors;

use super::means::Weighted;
use crate::units::text::{DAY, MINUTE};

/// The reaches that are tried. A weight falls by a factor of e in so many seconds.
const SHORTEST_REACH: f64 = 5.0 * MINUTE;
const LONGEST_REACH: f64 = 2.0 * DAY;

/// An error is weighed against the size of its window, plus this share of the mean size, so that
/// the all but empty windows do not decide.
const LEAST_SIZE: f64 = 0.1;

/// Beyond this, windows that hold the same jobs are still used, or else too few would be left.
const LONGEST_MEMORY: f64 = 60.0 * MINUTE;

/// Jobs that last less than this share of a window leave its neighbours all but independent.
const SLIGHT_OVERLAP: f64 = 0.3;

/// One day tests a reach only roughly, so the longest is kept whose error is within this share of
/// the least.
const SLACK_OF_ONE_DAY: f64 = 0.2;

/// Fewer windows of one day cannot test a reach: a plain hump is then best foretold by its mean.
const FEWEST_TO_TEST: usize = 6;

/// A reach up to this blurs nothing that matters.
const SHARP_REACH: f64 = 30.0 * MINUTE;

/// The size of a window is judged with this reach.
const PILOT_REACH: f64 = 30.0 * MINUTE;

/// What was seen in each window of each day.
pub(super) struct Sheet {
    pub days: Vec<Vec<Weighted>>,
    /// The seconds of a window.
    pub window: f64,
    /// If most windows were seen only once.
    pub single: Option<Single>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Single {
    /// Nothing shows that a finer pattern would come again.
    pub least_reach: f64,
    /// Windows within this time of each other hold the same jobs, and so cannot test each other.
    pub memory: f64,
}

pub(super) struct Smoothed {
    pub means: Vec<f64>,
    /// For each mean, its variance over that of one window of one day.
    pub shares: Vec<f64>,
    /// For each mean, how far the curve moves within the reach, which is about what smoothing blurs.
    pub blurs: Vec<f64>,
    /// The mean squared error in foretelling one window of one day, over the window's size.
    pub error: f64,
}

impl Sheet {
    pub fn totals(&self) -> Vec<Weighted> {
        let mut totals = vec![Weighted::default(); self.days[0].len()];

        for day in &self.days {
            for (total, &seen) in totals.iter_mut().zip(day) {
                *total = total.plus(1.0, seen);
            }
        }
        totals
    }

    pub fn smooth(&self) -> Smoothed {
        let totals = self.totals();
        let sizes = self.sizes(&totals);

        let fit = |ratio| Fit { ratio, error: self.error(ratio, &totals, &sizes) };
        let fits = Vec::from_iter(self.ratios().map(fit));

        let least = fits.iter().map(|fit| fit.error).fold(f64::INFINITY, f64::min);
        let slack = if self.single.is_some() { SLACK_OF_ONE_DAY } else { 0.0 };
        let longest = fits.into_iter().rfind(|fit| fit.error <= (1.0 + slack) * least);
        let best = longest.unwrap_or(Fit { ratio: 0.0, error: 0.0 });

        let near = with_neighbours(&totals, best.ratio);
        let squared = with_neighbours(&totals, best.ratio * best.ratio);
        let share = |(near, squared): (&Weighted, &Weighted)| {
            (squared.weight / near.weight.powi(2)).min(1.0)
        };

        let means = Vec::from_iter(near.iter().map(|near| near.mean_or_zero()));

        Smoothed {
            blurs: self.blurs(&means, best.ratio),
            means,
            shares: near.iter().zip(&squared).map(share).collect(),
            error: best.error,
        }
    }

    fn blurs(&self, means: &[f64], ratio: f64) -> Vec<f64> {
        let windows = (-ratio.ln().recip() - SHARP_REACH / self.window).max(0.0);

        let blur = |index: usize| {
            let before = index.saturating_sub(1);
            let after = (index + 1).min(means.len() - 1);
            windows * (means[after] - means[before]).abs() / (after - before).max(1) as f64
        };
        (0..means.len()).map(blur).collect()
    }

    /// The standard error of the mean over all its cells, as a share of that mean.
    pub fn relative_error(&self) -> f64 {
        let cells = || self.days.iter().flatten();
        let all = cells().fold(Weighted::default(), |all, &cell| all.plus(1.0, cell));

        let apart = |cell: &Weighted| cell.sum - cell.weight * all.mean_or_zero();
        let squares: f64 = cells().map(|cell| apart(cell).powi(2)).sum();
        squares.sqrt() / all.sum.max(f64::MIN_POSITIVE)
    }

    /// The factors by which a weight may fall from one window to the next.
    fn ratios(&self) -> impl Iterator<Item = f64> {
        let shortest = self.single.map_or(SHORTEST_REACH, |single| single.least_reach);
        let reaches = successors(Some(shortest), |reach| Some(reach * SQRT_2));

        let seen = self.totals().iter().filter(|total| total.weight > 0.0).count();
        let is_testable = self.single.is_none() || seen >= FEWEST_TO_TEST;
        let longest = if is_testable { LONGEST_REACH } else { shortest };

        let ratios = reaches.take_while(move |&reach| reach <= longest);
        let ratios = ratios.map(|reach| (-self.window / reach).exp());
        self.single.is_none().then_some(0.0).into_iter().chain(ratios)
    }

    fn sizes(&self, totals: &[Weighted]) -> Vec<f64> {
        let all = totals.iter().fold(Weighted::default(), |all, &total| all.plus(1.0, total));
        let least = (LEAST_SIZE * all.mean_or_zero()).max(f64::MIN_POSITIVE);

        let pilot = with_neighbours(totals, (-self.window / PILOT_REACH).exp());
        pilot.iter().map(|near| near.mean_or_zero() + least).collect()
    }

    /// NaN if there is nothing to foretell from.
    fn error(&self, ratio: f64, totals: &[Weighted], sizes: &[f64]) -> f64 {
        let from_neighbours = self.single.map(|single| {
            let shared = single.memory.min(LONGEST_MEMORY) / self.window;
            let shared = (shared - SLIGHT_OVERLAP).ceil() as usize;
            neighbours(totals, ratio, shared)
        });
        let mut errors = Weighted::default();

        for day in &self.days {
            let foretold = from_neighbours.clone().unwrap_or_else(|| {
                let others = totals.iter().zip(day).map(|(total, &own)| total.plus(-1.0, own));
                with_neighbours(&Vec::from_iter(others), ratio)
            });

            for ((seen, foretold), size) in day.iter().zip(foretold).zip(sizes) {
                let Some((value, guess)) = seen.mean().zip(foretold.mean()) else { continue };

                let error = Weighted { sum: (value - guess).powi(2) / size, weight: 1.0 };
                errors = errors.plus(seen.weight, error);
            }
        }
        errors.sum / errors.weight
    }
}

struct Fit {
    ratio: f64,
    error: f64,
}

/// For each window, the weighted sum of the others, but for `skipped` on each side. One pass each
/// way gives it.
fn neighbours(windows: &[Weighted], ratio: f64, skipped: usize) -> Vec<Weighted> {
    let none = Weighted::default();
    let mut sums = vec![none; windows.len()];

    let mut carried = none;
    for (sum, &passed) in sums.iter_mut().skip(skipped + 1).zip(windows) {
        carried = none.plus(ratio, carried.plus(1.0, passed));
        *sum = carried;
    }

    carried = none;
    for (sum, &passed) in sums.iter_mut().rev().skip(skipped + 1).zip(windows.iter().rev()) {
        carried = none.plus(ratio, carried.plus(1.0, passed));
        *sum = sum.plus(1.0, carried);
    }
    sums
}

fn with_neighbours(windows: &[Weighted], ratio: f64) -> Vec<Weighted> {
    let around = neighbours(windows, ratio, 0).into_iter();
    around.zip(windows).map(|(around, &own)| around.plus(1.0, own)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weight_halves_with_each_step_either_way() {
        let windows = [8.0, 0.0, 0.0, 16.0].map(|sum| Weighted { sum, weight: 1.0 });
        let sums: Vec<f64> = neighbours(&windows, 0.5, 0).iter().map(|near| near.sum).collect();

        assert_eq!(sums, [2.0, 4.0 + 4.0, 2.0 + 8.0, 1.0]);
    }
}
