//! The acyclic three-moment fit of Bobbio, Horváth and Telek (2005).
//!
//! Whatever three moments an acyclic law of `n` phases can have, one of two forms has too. Both
//! are `X = B·Y + Z`, where `B` is 1 with some chance and else 0: either `Y` is Erlang with `n − 1`
//! phases and `Z` exponential, or the other way round. Given the mean of `Z`, the moments of `B·Y`
//! follow, and they belong to an Erlang law with an atom at 0 only at the roots of a quartic.

use super::two_moments::erlang_phases;
use crate::error::{self, Error};
use crate::numeric::{brief, root};
use crate::{MAX_PHASES, PhaseType};

/// The acyclic phase-type law with the fewest phases that has these three moments.
///
/// Every law of a positive time has `skewness > cv − 1/cv`. Near that bound, and with a small `cv`,
/// the number of phases grows without limit.
pub fn three_moments(mean: f64, cv: f64, skewness: f64) -> Result<PhaseType, Error> {
    let moments = Moments::new(mean, cv, skewness)?;
    let form = moments.smallest(MAX_PHASES).ok_or_else(|| moments.refusal(MAX_PHASES))?;
    form.build(mean, 0)
}

/// An acyclic phase-type law of exactly `phases` phases with these three moments.
///
/// Where only fewer phases can be put to use, as for an Erlang law's own moments, the others are
/// never entered.
pub fn three_moments_with_phases(
    mean: f64,
    cv: f64,
    skewness: f64,
    phases: usize,
) -> Result<PhaseType, Error> {
    if !(1..=MAX_PHASES).contains(&phases) {
        return Err(Error::range("phases", phases as f64, format!("from 1 to {MAX_PHASES}")));
    }
    let moments = Moments::new(mean, cv, skewness)?;
    let form = moments.form(phases).or_else(|| moments.smallest(phases));
    form.ok_or_else(|| moments.refusal(phases))?.build(mean, phases)
}

/// The moments to match, at mean 1.
#[derive(Clone, Copy)]
pub(super) struct Moments {
    cv: f64,
    skewness: f64,
}

/// `B·Y + Z` at mean 1. `Y` and `Z` are each a number of phases and their rate.
pub(super) struct Form {
    chance: f64,
    optional: (usize, f64),
    certain: (usize, f64),
}

impl Moments {
    pub(super) fn new(mean: f64, cv: f64, skewness: f64) -> Result<Self, Error> {
        error::positive("mean", mean)?;
        let least = error::spread(cv)? - 1.0 / cv;
        if !(skewness > least && skewness <= 1e12) {
            let expected = format!(
                "above {} (and at most 1e12): no law of a time with cv {} has less",
                brief(least),
                brief(cv)
            );
            return Err(Error::range("skewness", skewness, expected));
        }
        Ok(Self { cv, skewness })
    }

    pub(super) fn smallest(self, most: usize) -> Option<Form> {
        let erlang = erlang_phases(self.cv).filter(|&phases| phases <= most);
        if let Some(phases) = erlang.filter(|_| (self.skewness - 2.0 * self.cv).abs() < 1e-9) {
            return Some(Form {
                chance: 0.0,
                optional: (0, 1.0),
                certain: (phases, phases as f64),
            });
        }
        (self.cv.powi(-2) as usize..=most).find_map(|phases| self.form(phases))
    }

    fn form(self, phases: usize) -> Option<Form> {
        if phases < 2 {
            return None;
        }
        self.split(phases - 1, 1).or_else(|| self.split(1, phases - 1))
    }

    /// The form whose `Y` has `optional` phases and whose `Z` has `certain` phases, if any.
    fn split(self, optional: usize, certain: usize) -> Option<Form> {
        let (y, k) = (optional as f64, 1.0 / certain as f64);
        let second = 1.0 + self.cv.powi(2);
        let third = self.skewness * self.cv.powi(3) + 3.0 * second - 2.0;
        // The raw moments of `X − Z`, as polynomials in the mean of `Z`.
        let rest = [
            [1.0, -1.0, 0.0, 0.0],
            [second, -2.0, 1.0 - k, 0.0],
            [third, -3.0 * second, 3.0 * (1.0 - k), -(1.0 - k) * (1.0 - 2.0 * k)],
        ];
        let mut quartic = [0.0; 7];
        for (i, j) in (0..4).flat_map(|i| (0..4).map(move |j| (i, j))) {
            quartic[i + j] +=
                (y + 1.0) * rest[2][i] * rest[0][j] - (y + 2.0) * rest[1][i] * rest[1][j];
        }
        let moments = |mean| rest.map(|polynomial| evaluate(&polynomial, mean));
        // Multiplied out, the quartic loses most of its digits where `Z` is nearly all of `X`.
        let factored = |mean| {
            let [first, second, third] = moments(mean);
            (y + 1.0) * third * first - (y + 2.0) * second * second
        };
        roots_between(factored, turning_points(&quartic[..5])).into_iter().rev().find_map(|mean| {
            let [first, second, third] = moments(mean);
            let rate = (y + 1.0) * first / second;
            let chance = first * rate / y;
            // Where `Z` alone has the right cv, rounding makes a root that ignores the skewness.
            let miss = (second * (y + 2.0) / rate - third).abs() / self.cv.powi(3);
            let is_true = miss <= 1e-7 * (1.0 + self.skewness.abs());
            (is_true && second > 0.0 && chance > 0.0 && chance <= 1.0 + 1e-12).then_some(Form {
                chance: chance.min(1.0),
                optional: (optional, rate),
                certain: (certain, certain as f64 / mean),
            })
        })
    }

    /// Says what would let at most `most` phases fit.
    fn refusal(self, most: usize) -> Error {
        if let Some(needed) = self.smallest(MAX_PHASES) {
            let needed = needed.optional.0 + needed.certain.0;
            let expected = format!("at least {needed} for these three moments");
            return Error::range("phases", most as f64, expected);
        }
        let least_cv = (MAX_PHASES as f64).powf(-0.5);
        if self.cv <= least_cv {
            let expected = format!("above {} to fit in {MAX_PHASES} phases", brief(least_cv));
            return Error::range("cv", self.cv, expected);
        }
        // The gamma law's skewness can always be met; find the edge between it and the one asked.
        let (mut fits, mut fails) = (2.0 * self.cv, self.skewness);
        for _ in 0..40 {
            let skewness = f64::midpoint(fits, fails);
            let fitted = Self { skewness, ..self }.form(MAX_PHASES).is_some();
            *(if fitted { &mut fits } else { &mut fails }) = skewness;
        }
        let side = if self.skewness < fits { "above" } else { "below" };
        let expected = format!("{side} {} to fit in {MAX_PHASES} phases at this cv", brief(fits));
        Error::range("skewness", self.skewness, expected)
    }
}

impl Form {
    /// The law with this `mean`, padded in front to at least `phases` phases.
    pub(super) fn build(&self, mean: f64, phases: usize) -> Result<PhaseType, Error> {
        let used = self.optional.0 + self.certain.0;
        let size = used.max(phases);
        let mut rates = vec![self.optional.1 / mean; size];
        rates[size - self.certain.0..].fill(self.certain.1 / mean);
        let mut start = vec![0.0; size];
        start[size - used] += self.chance;
        start[size - self.certain.0] += 1.0 - self.chance;
        PhaseType::coxian(&rates, &vec![1.0; size - 1])?.started(start)
    }
}

fn evaluate(polynomial: &[f64], x: f64) -> f64 {
    polynomial.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The simple roots of the polynomial's derivative, strictly between 0 and 1, rising.
fn turning_points(polynomial: &[f64]) -> Vec<f64> {
    if polynomial.len() < 3 {
        return Vec::new();
    }
    let slope: Vec<f64> = (1..polynomial.len()).map(|i| i as f64 * polynomial[i]).collect();
    roots_between(|x| evaluate(&slope, x), turning_points(&slope))
}

/// The simple roots strictly between 0 and 1, rising, of a function that turns only at `turns`.
fn roots_between(value: impl Fn(f64) -> f64 + Copy, turns: Vec<f64>) -> Vec<f64> {
    let edges: Vec<(f64, f64)> =
        [0.0].into_iter().chain(turns).chain([1.0]).map(|x| (x, value(x))).collect();
    (edges.windows(2).filter(|pair| pair[0].1 * pair[1].1 < 0.0))
        .map(|pair| root(value, pair[0], pair[1], 0.0))
        .filter(|&x| x > 1e-14 && x < 1.0)
        .collect()
}
