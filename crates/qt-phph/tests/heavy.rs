//! The closure against the exact chain, where a few long jobs or gaps decide the answer.

mod common;

use common::{difference, four_phase, two_moments};
use qt_phph::{Chain, Closure, Queue, Solution, WhenFull};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

#[test]
fn order_two_is_reached_and_the_stated_error_covers_the_true_one() {
    let rng = &mut Pcg64Dxsm::seed_from_u64(3);
    let (cases, mut met, mut stated, mut covered) = (40, 0, 0, 0);
    for case in 0..cases {
        let many_phases = case % 8 == 7;
        let servers = rng.random_range(if many_phases { 5..8 } else { 10..50 });
        let (load, cv) = (rng.random_range(0.5..0.95), rng.random_range(4.0..15.0));
        let gaps = two_moments(1.0 / (load * servers as f64), rng.random_range(1.0..10.0));
        let service = if many_phases { four_phase(1.0, cv) } else { two_moments(1.0, cv) };
        let queue = Queue::new(gaps, service, servers).unwrap();
        let limited = queue.clone().with_capacity(servers * rng.random_range(2..5)).unwrap();
        let queue = match case % 5 {
            0 => queue.with_patience(rng.random_range(0.2..3.0)).unwrap(),
            1 => limited.when_full(WhenFull::Pause),
            _ => limited,
        };
        let exact = Chain::default().solve(&queue).unwrap();
        let closure = Closure::default().solve(&queue).unwrap();
        assert!(closure.order() >= 2, "case {case}");
        if closure.is_within(1e-3) {
            met += 1;
            assert!(difference(closure.solution(), &exact) < 3e-3, "case {case}");
        }
        let figures: [fn(&Solution) -> f64; 4] = [
            |solution| solution.figures().in_system,
            |solution| solution.figures().wait,
            |solution| solution.figures().p_block,
            |solution| solution.waiting_time().map_or(0.0, |law| law.quantile(0.99).unwrap()),
        ];
        for figure in figures.into_iter().filter(|figure| figure(&exact) > 1e-6) {
            let miss = (figure(closure.solution()) - figure(&exact)).abs();
            stated += 1;
            covered += usize::from(miss <= closure.error(figure).unwrap() + 1e-7 * figure(&exact));
        }
    }
    assert!(
        covered * 100 >= stated * 90 && met * 100 >= cases * 60,
        "{covered} of {stated} covered, {met} met"
    );
}
