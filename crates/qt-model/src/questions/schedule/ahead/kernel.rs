//! Smoothing through the day: each window borrows from its neighbours, less with each step away.
//!
//! How far to borrow is put to the test. Each day is foretold from the others, or each window from
//! its neighbours if there is one day, and the reach that does best is kept.

use std::f64::consts::SQRT_2;
use std::iter::successors;

use crate::units::text::{DAY, MINUTE};

/// The reaches that are tried. A weight falls by a factor of e in so many seconds.
const SHORTEST_REACH: f64 = 5.0 * MINUTE;
const LONGEST_REACH: f64 = 2.0 * DAY;

/// An error is weighed against the size of its window, plus this share of the mean size, so that
/// the all but empty windows do not decide.
const LEAST_SIZE: f64 = 0.1;

/// The size of a window is judged with this reach.
const PILOT_REACH: f64 = 30.0 * MINUTE;

/// A value times its weight, and the weight.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Weighted {
    pub sum: f64,
    pub weight: f64,
}

impl Weighted {
    pub fn plus(self, factor: f64, other: Self) -> Self {
        Self { sum: self.sum + factor * other.sum, weight: self.weight + factor * other.weight }
    }

    pub fn mean(self) -> Option<f64> {
        (self.weight > 0.0).then(|| self.sum / self.weight)
    }

    pub fn mean_or_zero(self) -> f64 {
        self.mean().unwrap_or(0.0)
    }
}

/// What was seen in each window of each day.
pub(super) struct Sheet {
    pub days: Vec<Vec<Weighted>>,
    /// The seconds of a window.
    pub window: f64,
    /// If most windows were seen only once: the least reach. Nothing then shows that a finer
    /// pattern would come again.
    pub single: Option<f64>,
}

pub(super) struct Smoothed {
    pub means: Vec<f64>,
    /// For each mean, its variance over that of one window of one day.
    pub shares: Vec<f64>,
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

        let mut best = Fit { ratio: 0.0, error: f64::INFINITY };
        for ratio in self.ratios() {
            let error = self.error(ratio, &totals, &sizes);
            if error < best.error {
                best = Fit { ratio, error };
            }
        }

        let near = with_neighbours(&totals, best.ratio);
        let squared = with_neighbours(&totals, best.ratio * best.ratio);
        let share = |(near, squared): (&Weighted, &Weighted)| {
            (squared.weight / near.weight.powi(2)).min(1.0)
        };

        Smoothed {
            means: near.iter().map(|near| near.mean_or_zero()).collect(),
            shares: near.iter().zip(&squared).map(share).collect(),
            error: if best.error.is_finite() { best.error } else { 0.0 },
        }
    }

    /// The factors by which a weight may fall from one window to the next.
    fn ratios(&self) -> impl Iterator<Item = f64> {
        let shortest = self.single.unwrap_or(SHORTEST_REACH.min(self.window / 2.0));
        let reaches = successors(Some(shortest), |reach| Some(reach * SQRT_2));

        let ratios = reaches.take_while(|&reach| reach <= LONGEST_REACH);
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
        let from_neighbours = self.single.map(|_| neighbours(totals, ratio));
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

/// For each window, the weighted sum of the others. One pass each way gives it.
fn neighbours(windows: &[Weighted], ratio: f64) -> Vec<Weighted> {
    let none = Weighted::default();
    let mut sums = vec![none; windows.len()];

    let mut carried = none;
    for (sum, &own) in sums.iter_mut().zip(windows) {
        *sum = carried;
        carried = none.plus(ratio, carried.plus(1.0, own));
    }

    carried = none;
    for (sum, &own) in sums.iter_mut().zip(windows).rev() {
        *sum = sum.plus(1.0, carried);
        carried = none.plus(ratio, carried.plus(1.0, own));
    }
    sums
}

fn with_neighbours(windows: &[Weighted], ratio: f64) -> Vec<Weighted> {
    let around = neighbours(windows, ratio).into_iter();
    around.zip(windows).map(|(around, &own)| around.plus(1.0, own)).collect()
}

/// The lower one, if there are two. None of nothing.
pub(super) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values = Vec::from_iter(values);
    let middle = values.len().checked_sub(1)? / 2;

    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// The standard deviation of normal errors, from the median of their sizes, which outliers leave be.
pub(super) fn robust_deviation(errors: impl IntoIterator<Item = f64>) -> f64 {
    /// Half of all normal errors are smaller than this many deviations.
    const QUARTILE: f64 = 0.6745;

    median(errors.into_iter().map(f64::abs)).unwrap_or(0.0) / QUARTILE
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weight_halves_with_each_step_either_way() {
        let windows = [8.0, 0.0, 0.0, 16.0].map(|sum| Weighted { sum, weight: 1.0 });
        let sums: Vec<f64> = neighbours(&windows, 0.5).iter().map(|near| near.sum).collect();

        assert_eq!(sums, [2.0, 4.0 + 4.0, 2.0 + 8.0, 1.0]);
    }
}
