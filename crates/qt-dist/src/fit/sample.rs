//! A sample or a law, boiled down to a few hundred weighted points.

use std::collections::BTreeMap;

use crate::Law;
use crate::error::{self, Error};
use crate::numeric::integrate;

/// The first three moments of a sample.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of values.
    pub count: usize,
    /// Their mean.
    pub mean: f64,
    /// Their standard deviation over their mean.
    pub cv: f64,
    /// Their third standardised moment; 0 if they are all the same.
    pub skewness: f64,
}

impl Summary {
    /// Of times that are finite and not negative, with a mean above 0.
    pub fn new(times: impl Iterator<Item = f64> + Clone) -> Result<Self, Error> {
        let (count, sum) = times.clone().try_fold((0, 0.0), |(count, sum), time| {
            Ok((count + 1, sum + error::non_negative("a time", time)?))
        })?;
        let mean = error::positive("the mean", sum / (count as f64).max(1.0))?;
        let (second, third) = times
            .map(|time| time / mean - 1.0)
            .fold((0.0, 0.0), |sums, gap| (sums.0 + gap * gap, sums.1 + gap * gap * gap));
        // Differences of clock readings carry rounding, which is no spread.
        let cv = Some((second / count as f64).sqrt()).filter(|&cv| cv > 1e-7).unwrap_or(0.0);
        Ok(Self {
            count,
            mean,
            cv,
            skewness: if cv > 0.0 { third / count as f64 / cv.powi(3) } else { 0.0 },
        })
    }
}

/// Times of less than this share of the mean count as this long: no density can fit a time of 0.
pub(super) const FLOOR: f64 = 1e-4;

/// A share of the sample at one time, in units of the mean.
#[derive(Debug, Clone, Copy)]
pub(super) struct Point {
    pub time: f64,
    pub share: f64,
}

/// Sixteen points for each doubling.
pub(super) fn of_sample(times: impl Iterator<Item = f64>, summary: &Summary) -> Vec<Point> {
    let mut bins: BTreeMap<u64, (f64, f64)> = BTreeMap::new();
    for time in times.map(|time| (time / summary.mean).max(FLOOR)) {
        let bin = bins.entry(time.to_bits() >> 48).or_default();
        *bin = (bin.0 + 1.0, bin.1 + time);
    }
    bins.into_values()
        .map(|(count, sum)| Point { time: sum / count, share: count / summary.count as f64 })
        .collect()
}

pub(super) fn of_law(law: &Law) -> Vec<Point> {
    let mean = law.mean();
    let ends: Vec<f64> = std::iter::successors(Some(FLOOR), |&end| {
        (law.survival(end * mean) > 1e-12).then_some(end * 1.06)
    })
    .collect();
    let point = |pair: &[f64]| {
        let (from, to) = (law.survival(pair[0] * mean), law.survival(pair[1] * mean));
        let beyond = integrate(
            |time| law.survival(time * mean) - to,
            pair[0],
            pair[1],
            1e-6 * pair[0] * from,
        );
        (from > to).then(|| Point {
            time: (pair[0] + beyond / (from - to)).clamp(pair[0], pair[1]),
            share: from - to,
        })
    };
    [Point { time: FLOOR, share: law.cdf(FLOOR * mean) }]
        .into_iter()
        .chain(ends.windows(2).filter_map(point))
        .collect()
}
