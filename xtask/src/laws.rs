//! The families of laws that studies and benchmarks use. All have mean 1.

use anyhow::{Context, Result};
use qt_dist::{Branch, Law, PhaseType, fit};
use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

/// The squared cv of an Erlang-2 law. A mixture of two cannot have less.
const ERLANG_2_SQUARED_CV: f64 = 0.5;

/// How far apart the rates of a random law may lie: from mild to stiff.
const SPREADS: [f64; 3] = [10.0, 1e3, 1e6];
/// The most phases that a random law enters.
const MOST_PHASES: usize = 3;
/// The chance that a random law has one more phase, which it never enters.
const UNUSED_PHASE_CHANCE: f64 = 0.2;
/// The chance that one phase leads to another.
const LINK_CHANCE: f64 = 0.6;
/// The least weight of a phase at the start, so that each used phase is entered.
const LEAST_START: f64 = 0.05;
/// The least share of a phase's rate that ends the time, so that no phase is a trap.
const LEAST_EXIT: f64 = 0.1;

/// Two Erlang-2 branches that each carry half of the mean; below a cv of √½, Erlang phases.
pub fn four_phase(cv: f64) -> Result<Law> {
    if cv * cv <= ERLANG_2_SQUARED_CV {
        return Ok(fit::two_moments(1.0, cv)?);
    }

    // A branch of chance p has mean 1 / 2p, so the second moment is 1 + cv² = 3 / (8 p (1 − p)).
    let likelier = (1.0 + (1.0 - 1.5 / (1.0 + cv * cv)).sqrt()) / 2.0;
    let branch = |probability| Branch { probability, phases: 2, rate: 4.0 * probability };
    Ok(Law::hyper_erlang(&[branch(likelier), branch(1.0 - likelier)])?)
}

pub fn phases(law: &Law) -> Result<PhaseType> {
    law.phase_type().context("the law is not phase-type")
}

/// A few phases with feedback, with rates that may lie far apart, and perhaps one never entered.
pub fn random(rng: &mut Pcg64Dxsm) -> Result<Law> {
    let used = rng.random_range(1..=MOST_PHASES);
    let spread = SPREADS[rng.random_range(0..SPREADS.len())];
    let size = used + usize::from(rng.random_bool(UNUSED_PHASE_CHANCE));

    let mut start = vec![0.0; size];
    for weight in &mut start[..used] {
        *weight = rng.random_range(LEAST_START..1.0);
    }
    qt_dist::numeric::normalise(&mut start);

    let mut generator = vec![vec![0.0; size]; size];
    for (from, row) in generator.iter_mut().enumerate() {
        let rate = spread.powf(rng.random());
        for (to, entry) in row.iter_mut().enumerate() {
            let share: f64 = rng.random();
            if to < used && to != from && rng.random_bool(LINK_CHANCE) {
                *entry = rate * share;
            }
        }
        row[from] = -row.iter().sum::<f64>() - rate * rng.random_range(LEAST_EXIT..1.0);
    }

    let law = PhaseType::new(&start, &generator)?;
    Ok(law.scaled(1.0 / law.mean())?.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_four_phase_family_has_the_moments_asked_for() {
        for cv in [0.5, 2.0, 3.0] {
            let law = four_phase(cv).unwrap();

            assert!((law.mean() - 1.0).abs() < 1e-12);
            assert!((law.cv() - cv).abs() < 1e-12);
            assert_eq!(phases(&law).unwrap().start().len(), 4);
        }
    }
}
