//! Laws and checks that the solver tests share.
#![allow(dead_code)]

use qt_dist::{Branch, Law, PhaseType};
use qt_phph::{Chain, Closure, Estimate, Queue, Solution};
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
    let entered = rng.random_range(1..=3);
    let size = entered + usize::from(rng.random_bool(0.3));

    let mut start = vec![0.0; size];
    for chance in &mut start[..entered] {
        *chance = rng.random_range(0.05..1.0);
    }
    qt_dist::numeric::normalise(&mut start);

    let mut generator = vec![vec![0.0; size]; size];
    for (from, row) in generator.iter_mut().enumerate() {
        let rate = spread.powf(rng.random_range(0.0..1.0));
        for (to, entry) in row[..entered].iter_mut().enumerate() {
            if to != from && rng.random_bool(0.6) {
                *entry = rate * rng.random_range(0.0..1.0);
            }
        }
        row[from] = -row.iter().sum::<f64>() - rate * rng.random_range(0.1..1.0);
    }

    let law = PhaseType::new(&start, &generator).unwrap();
    law.scaled(mean / law.mean()).unwrap()
}

/// An unlimited queue with a cv of 2 on both sides, and a mean service time of 1.
pub fn bursty(servers: usize, load: f64) -> Queue {
    let gaps = two_moments(1.0 / (load * servers as f64), 2.0);
    Queue::new(gaps, two_moments(1.0, 2.0), servers).unwrap()
}

pub fn exact(queue: &Queue) -> Solution {
    Chain::default().solve(queue).unwrap()
}

/// The closure at its default tolerance.
pub fn closure(queue: &Queue) -> Estimate {
    Closure::default().solve(queue).unwrap()
}

pub fn closure_at(order: usize, queue: &Queue) -> Estimate {
    Closure::default().with_order(order).unwrap().solve(queue).unwrap()
}

/// The largest relative difference in the number present, and in the wait and blocking where they count.
pub fn difference(solution: &Solution, exact: &Solution) -> f64 {
    let figures = solution.figures();
    let exact = exact.figures();
    let relative = |value: f64, truth: f64| (value / truth - 1.0).abs();

    let mut differences = vec![relative(figures.in_system, exact.in_system)];
    if exact.p_wait > 1e-3 {
        differences.push(relative(figures.wait, exact.wait));
    }
    if exact.p_block > 1e-4 {
        differences.push(relative(figures.p_block, exact.p_block));
    }
    differences.into_iter().max_by(f64::total_cmp).unwrap()
}
