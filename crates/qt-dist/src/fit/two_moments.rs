//! The default shape for a mean and a coefficient of variation.

use crate::error::{self, Error};
use crate::{Branch, Law};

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
    let (mean, square) = (error::positive("mean", mean)?, error::spread(cv)?.powi(2));
    if let Some(phases) = erlang_phases(cv) {
        return Law::erlang(phases, mean);
    }
    if cv > 1.0 {
        let root = ((square - 1.0) / (square + 1.0)).sqrt();
        let shares = [(1.0 + root) / 2.0, 1.0 / ((square + 1.0) * (1.0 + root))];
        return Law::hyperexponential(&shares.map(|share| 2.0 * share / mean), &shares);
    }
    let longer = (1.0 / square).ceil();
    let root = (longer * (1.0 - (longer - 1.0) * square)).sqrt();
    let short = ((longer * square - root) / (1.0 + square)).clamp(0.0, 1.0);
    let (phases, rate) = (longer as usize, (longer - short) / mean);
    Law::hyper_erlang(&[
        Branch { probability: short, phases: phases - 1, rate },
        Branch { probability: 1.0 - short, phases, rate },
    ])
}

/// The number of phases of the Erlang law with this `cv`, if there is one but for rounding.
pub(super) fn erlang_phases(cv: f64) -> Option<usize> {
    let phases = cv.powi(-2);
    ((phases - phases.round()).abs() < 1e-11 * phases).then_some(phases.round() as usize)
}
