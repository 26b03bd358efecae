//! Laws and checks that the solver tests share.
#![allow(dead_code)]

use qt_dist::{Branch, Law, PhaseType};
use qt_phph::Solution;
use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

pub fn two_moments(mean: f64, cv: f64) -> PhaseType {
    qt_dist::fit::two_moments(mean, cv).unwrap().phase_type().unwrap()
}

/// Erlang-4 at cv 0.5, else two Erlang-2 branches that each carry half of the mean.
pub fn four_phase(mean: f64, cv: f64) -> PhaseType {
    if cv == 0.5 {
        return two_moments(mean, cv);
    }
    let first = (1.0 + (1.0 - 1.5 / (1.0 + cv * cv)).sqrt()) / 2.0;
    let branch = |share: f64| Branch { probability: share, phases: 2, rate: 4.0 * share / mean };
    Law::hyper_erlang(&[branch(first), branch(1.0 - first)]).unwrap().phase_type().unwrap()
}

/// A law with feedback, rates up to `spread` apart, and now and then a phase that is never entered.
pub fn random_law(rng: &mut Pcg64Dxsm, mean: f64, spread: f64) -> PhaseType {
    let phases = rng.random_range(1..=3);
    let size = phases + usize::from(rng.random_bool(0.3));
    let mut start: Vec<f64> =
        (0..size).map(|at| if at < phases { rng.random_range(0.05..1.0) } else { 0.0 }).collect();
    qt_dist::numeric::normalise(&mut start);
    let row = |own: usize| {
        let rate = spread.powf(rng.random_range(0.0..1.0));
        let mut row: Vec<f64> = (0..size)
            .map(|to| {
                if to < phases && to != own && rng.random_bool(0.6) {
                    rate * rng.random_range(0.0..1.0)
                } else {
                    0.0
                }
            })
            .collect();
        row[own] = -row.iter().sum::<f64>() - rate * rng.random_range(0.1..1.0);
        row
    };
    let law = PhaseType::new(&start, &(0..size).map(row).collect::<Vec<_>>()).unwrap();
    law.scaled(mean / law.mean()).unwrap()
}

/// The largest relative difference in the number present, and in the wait and blocking where they count.
pub fn difference(one: &Solution, exact: &Solution) -> f64 {
    let (one, exact) = (one.figures(), exact.figures());
    let of = |counts: bool, a: f64, b: f64| if counts { (a / b - 1.0).abs() } else { 0.0 };
    let all = [
        of(true, one.in_system, exact.in_system),
        of(exact.p_wait > 1e-3, one.wait, exact.wait),
        of(exact.p_block > 1e-4, one.p_block, exact.p_block),
    ];
    all.into_iter().max_by(f64::total_cmp).unwrap()
}
