//! The default shape for a mean and a coefficient of variation.

use crate::error::{self, Error};
use crate::{Branch, Law};

/// `1 / cv²` within this share of a whole number is that number: the rest is rounding.
const WHOLE_PHASES_SLACK: f64 = 1e-11;

/// The usual law with this mean and coefficient of variation.
///
/// | `cv` | law |
/// |---|---|
/// | above 1 | two exponential branches, each carrying half of the mean ("balanced means") |
/// | 1 | exponential |
/// | below 1 | a mixture of Erlang `k − 1` and `k` with one rate, where `1/k ≤ cv² < 1/(k − 1)` |
/// | 0 | constant |
///
/// Two moments do not fix a queue's behaviour: where the third is known, use
/// [`three_moments`](super::three_moments()).
pub fn two_moments(mean: f64, cv: f64) -> Result<Law, Error> {
    if error::non_negative("cv", cv)? == 0.0 {
        return Law::deterministic(mean);
    }
    error::positive("mean", mean)?;
    error::cv(cv)?;

    match erlang_phases(cv) {
        Some(phases) => Law::erlang(phases, mean),
        None if cv > 1.0 => balanced_means(mean, cv.powi(2)),
        None => neighbouring_erlangs(mean, cv.powi(2)),
    }
}

/// Two exponential branches, with the chances `(1 ± √((cv² − 1) / (cv² + 1))) / 2`.
fn balanced_means(mean: f64, cv_squared: f64) -> Result<Law, Error> {
    let root = ((cv_squared - 1.0) / (cv_squared + 1.0)).sqrt();

    // The smaller chance is written without its subtraction, which a large cv would make inexact.
    let chances = [(1.0 + root) / 2.0, 1.0 / ((cv_squared + 1.0) * (1.0 + root))];
    let rates = chances.map(|chance| 2.0 * chance / mean);
    Law::hyperexponential(&rates, &chances)
}

/// Erlang `k − 1` with the chance `(k cv² − √(k (1 − (k − 1) cv²))) / (1 + cv²)`, else Erlang `k`.
fn neighbouring_erlangs(mean: f64, cv_squared: f64) -> Result<Law, Error> {
    let k = (1.0 / cv_squared).ceil();
    let root = (k * (1.0 - (k - 1.0) * cv_squared)).sqrt();
    let p_shorter = ((k * cv_squared - root) / (1.0 + cv_squared)).clamp(0.0, 1.0);

    let phases = k as usize;
    let rate = (k - p_shorter) / mean;
    Law::hyper_erlang(&[
        Branch { probability: p_shorter, phases: phases - 1, rate },
        Branch { probability: 1.0 - p_shorter, phases, rate },
    ])
}

/// The number of phases of the Erlang law with this `cv`, if there is one but for rounding.
pub(super) fn erlang_phases(cv: f64) -> Option<usize> {
    let phases = cv.powi(-2);
    let is_whole = (phases - phases.round()).abs() < WHOLE_PHASES_SLACK * phases;
    is_whole.then_some(phases.round() as usize)
}
