//! The families of laws that studies and benchmarks use. All have mean 1.

use anyhow::{Context, Result};
use qt_dist::{Branch, Law, PhaseType, fit};
use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

/// Two Erlang-2 branches that each carry half of the mean; below a cv of √½, Erlang phases.
pub fn four_phase(cv: f64) -> Result<Law> {
    if cv * cv <= 0.5 {
        return Ok(fit::two_moments(1.0, cv)?);
    }
    let first = (1.0 + (1.0 - 1.5 / (1.0 + cv * cv)).sqrt()) / 2.0;
    Ok(Law::hyper_erlang(&[first, 1.0 - first].map(|share| Branch {
        probability: share,
        phases: 2,
        rate: 4.0 * share,
    }))?)
}

pub fn phases(law: &Law) -> Result<PhaseType> {
    law.phase_type().context("the law is not phase-type")
}

/// Up to three phases with feedback, with rates up to a million apart, and perhaps one never entered.
pub fn random(rng: &mut Pcg64Dxsm) -> Result<Law> {
    let (used, spread) = (rng.random_range(1..=3), [10.0, 1e3, 1e6_f64][rng.random_range(0..3)]);
    let size = used + usize::from(rng.random_bool(0.2));
    let mut start: Vec<f64> = (0..size)
        .map(|phase| if phase < used { rng.random_range(0.05..1.0) } else { 0.0 })
        .collect();
    qt_dist::numeric::normalise(&mut start);
    let row = |own: usize| {
        let rate = spread.powf(rng.random());
        let mut row: Vec<f64> = (0..size)
            .map(|to| {
                rate * rng.random::<f64>()
                    * f64::from(to < used && to != own && rng.random_bool(0.6))
            })
            .collect();
        row[own] = -row.iter().sum::<f64>() - rate * rng.random_range(0.1..1.0);
        row
    };
    let law = PhaseType::new(&start, &(0..size).map(row).collect::<Vec<_>>())?;
    Ok(law.scaled(1.0 / law.mean())?.into())
}
