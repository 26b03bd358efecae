//! The closure against the exact chain, where a few long jobs or gaps decide the answer.

mod common;

use common::{closure, difference, exact, four_phase, two_moments};
use qt_phph::{Queue, Solution, WhenFull};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

fn heavy_queue(rng: &mut Pcg64Dxsm, case: usize) -> Queue {
    let many_phases = case % 8 == 7;
    let servers = rng.random_range(if many_phases { 5..8 } else { 10..50 });
    let load = rng.random_range(0.5..0.95);
    let cv = rng.random_range(4.0..15.0);

    let gaps = two_moments(1.0 / (load * servers as f64), rng.random_range(1.0..10.0));
    let service = if many_phases { four_phase(1.0, cv) } else { two_moments(1.0, cv) };
    let queue = Queue::new(gaps, service, servers).unwrap();
    let capacity = servers * rng.random_range(2..5);

    match case % 5 {
        0 => queue.with_patience(rng.random_range(0.2..3.0)).unwrap(),
        1 => queue.with_capacity(capacity).unwrap().when_full(WhenFull::Pause),
        _ => queue.with_capacity(capacity).unwrap(),
    }
}

#[test]
fn order_two_is_reached_and_the_stated_error_covers_the_true_one() {
    const CASES: usize = 40;
    let rng = &mut Pcg64Dxsm::seed_from_u64(3);
    let mut met = 0;
    let mut stated = 0;
    let mut covered = 0;

    for case in 0..CASES {
        let queue = heavy_queue(rng, case);
        let exact = exact(&queue);
        let estimate = closure(&queue);

        assert!(estimate.order() >= 2, "case {case}");
        if estimate.is_within(1e-3) {
            met += 1;
            assert!(difference(estimate.solution(), &exact) < 3e-3, "case {case}");
        }

        let mut figures: Vec<fn(&Solution) -> f64> = vec![
            |solution| solution.figures().in_system,
            |solution| solution.figures().wait,
            |solution| solution.figures().p_block,
        ];
        let abandons = exact.figures().p_abandon > 0.0;
        if !abandons {
            figures.push(|solution| solution.waiting_time().unwrap().quantile(0.99).unwrap());
        }

        for figure in figures {
            let truth = figure(&exact);
            if truth > 1e-6 {
                let miss = (figure(estimate.solution()) - truth).abs();
                stated += 1;
                covered += usize::from(miss <= estimate.error(figure).unwrap() + 1e-7 * truth);
            }
        }
    }

    assert!(stated >= 3 * CASES, "only {stated} figures were compared");
    assert!(covered * 100 >= stated * 90, "{covered} of {stated} covered");
    assert!(met * 100 >= CASES * 60, "{met} met");
}
