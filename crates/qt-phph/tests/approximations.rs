//! The closure and the fixed point against the exact chain, and their properties at any size.

mod common;

use approx::assert_relative_eq;
use common::{bursty, closure, closure_at, difference, exact, four_phase, random_law, two_moments};
use qt_dist::Map;
use qt_phph::{Closure, FixedPoint, Queue, Round, Solution, WhenFull, recurrence, reduced_state};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

fn fixed_point(queue: &Queue) -> Solution {
    FixedPoint::default().solve(queue).unwrap()
}

fn present(solution: &Solution) -> f64 {
    solution.figures().in_system
}

fn wait(solution: &Solution) -> f64 {
    solution.figures().wait
}

/// Busy servers equal throughput times mean service, and an arrival does one of three things.
fn assert_conserves(solution: &Solution, servers: usize, within: f64) {
    let figures = solution.figures();
    let busy = figures.utilization * servers as f64;

    assert_relative_eq!(figures.p_no_wait + figures.p_wait + figures.p_block, 1.0, epsilon = 1e-11);
    assert_relative_eq!(busy, figures.throughput, max_relative = within);
}

#[test]
fn unlimited_queues_match_the_exact_values() {
    let waits =
        [(8, 1.262626), (32, 0.1403362), (64, 0.03335466), (128, 0.005165783), (256, 0.0003699491)];

    for (servers, expected) in waits {
        let queue = bursty(servers, 0.8);
        assert_relative_eq!(wait(closure(&queue).solution()), expected, max_relative = 1e-3);
        if servers <= 32 {
            assert_relative_eq!(wait(&exact(&queue)), expected, max_relative = 1e-6);
        }
    }
}

/// One of the 90 queues that the cloud-centre study has for each number of servers.
fn study_queue(servers: usize, case: usize) -> Queue {
    let capacity = [2, 3][case % 2] * servers;
    let load = [0.4, 0.6, 0.8, 1.0, 2.0][case / 2 % 5];
    let arrival_cv = [0.5, 2.0, 3.0][case / 10 % 3];
    let service_cv = [0.5, 2.0, 3.0][case / 30];

    let gaps = four_phase(1.0 / (load * servers as f64), arrival_cv);
    Queue::new(gaps, four_phase(1.0, service_cv), servers).unwrap().with_capacity(capacity).unwrap()
}

#[test]
fn both_methods_converge_on_the_whole_grid_of_the_study() {
    let mut steps = 0;

    for servers in [32, 64, 128, 256, 512] {
        for case in 0..90 {
            let queue = study_queue(servers, case);
            let estimate = closure_at(2, &queue);
            assert_eq!(estimate.order(), 2, "{servers} servers, case {case}");
            assert_conserves(estimate.solution(), servers, 1e-7);
            steps += estimate.steps();

            let fixed = fixed_point(&queue);
            assert_conserves(&fixed, servers, 1e-6);
            assert_relative_eq!(present(&fixed), present(estimate.solution()), max_relative = 0.1);
        }
    }
    assert!(steps < 450 * 10, "Newton has slowed to {steps} steps");
}

/// By turns: an unlimited queue, one with abandonment, one whose arrivals pause, and two with losses.
fn random_queue(rng: &mut Pcg64Dxsm, servers: usize, case: usize) -> Queue {
    let spread = [10.0, 1e3, 1e6][case % 3];
    let kind = case % 5;
    let load = rng.random_range(0.2..if kind == 0 { 0.95 } else { 1.6 });

    let gaps = random_law(rng, 1.0 / (load * servers as f64), spread);
    let service = random_law(rng, 1.0, spread);
    let queue = Queue::new(gaps, service, servers).unwrap();

    let when_full = if kind == 2 { WhenFull::Pause } else { WhenFull::Lose };
    match kind {
        0 => queue,
        1 => queue.with_patience(rng.random_range(0.2..3.0)).unwrap(),
        _ => queue.with_capacity(servers + rng.random_range(0..20)).unwrap().when_full(when_full),
    }
}

#[test]
fn random_laws_converge_and_the_stated_error_covers_the_true_one() {
    const CASES: usize = 300;
    let rng = &mut Pcg64Dxsm::seed_from_u64(2);
    let mut covered = 0;
    let mut met = 0;

    for case in 0..CASES {
        let servers = rng.random_range(2..=12);
        let queue = random_queue(rng, servers, case);
        let exact = exact(&queue);
        let estimate = closure(&queue);

        assert_conserves(&exact, servers, 1e-9);
        assert_conserves(estimate.solution(), servers, 1e-6);
        assert_conserves(&fixed_point(&queue), servers, 1e-5);

        let miss = (present(estimate.solution()) - present(&exact)).abs();
        if estimate.error(present).is_some_and(|error| miss <= error + 1e-7 * present(&exact)) {
            covered += 1;
        }
        if estimate.is_within(1e-3) {
            met += 1;
            assert!(difference(estimate.solution(), &exact) < 5e-3, "case {case}");
        }
    }

    assert!(covered * 100 >= CASES * 95, "{covered} covered");
    assert!(met * 100 >= CASES * 90, "{met} met");
}

#[test]
fn speeds_that_depend_on_the_level_match_the_chain() {
    let slowing =
        (0..=64).map(|level: usize| 1.0 - 0.3 * level.saturating_sub(32) as f64 / 32.0).collect();
    let discouraged = (0..=50).map(|level| 1.0 - f64::from(level) / 50.0).collect();
    let queues = [
        bursty(32, 0.8).with_capacity(64).unwrap().with_service_speeds(slowing).unwrap(),
        bursty(32, 2.0).with_arrival_speeds(discouraged).unwrap(),
    ];

    for queue in queues {
        let exact = exact(&queue);
        assert!(difference(closure(&queue).solution(), &exact) < 1e-3);
        assert_relative_eq!(present(&fixed_point(&queue)), present(&exact), max_relative = 0.05);
    }
}

#[test]
fn arrivals_that_almost_never_switch_are_a_mixture_of_two_queues() {
    let slow = 40.0;
    let fast = 150.0;
    let switch = 1e-12;
    let d0 = [vec![-slow - switch, switch], vec![switch, -fast - switch]];
    let switching = Map::new(&d0, &[vec![slow, 0.0], vec![0.0, fast]]).unwrap();

    let present_under = |arrivals: Map| {
        let queue = Queue::new(arrivals, two_moments(1.0, 2.0), 160).unwrap();
        present(closure_at(3, &queue.with_capacity(320).unwrap()).solution())
    };
    let alone = |rate: f64| present_under(two_moments(1.0 / rate, 1.0).into());

    let mixture = f64::midpoint(alone(slow), alone(fast));
    assert_relative_eq!(present_under(switching), mixture, max_relative = 1e-4);
}

#[test]
fn the_halves_of_the_fixed_point_work_alone() {
    // In GI/M/1 the wait is σ / (1 − σ) service times, where σ is the transform of the gaps at 1 − σ.
    let root = (0..500).fold(0.5, |root: f64, _| (1.6 / (2.6 - root)).powi(2));
    let regular = Queue::new(two_moments(1.25, 0.5_f64.sqrt()), two_moments(1.0, 1.0), 1).unwrap();
    let expected = root / (1.0 - root);
    assert_relative_eq!(wait(&recurrence(&regular).unwrap()), expected, max_relative = 1e-9);

    let poisson = Queue::new(two_moments(1.25, 1.0), two_moments(1.0, 2.0), 1).unwrap();
    assert_relative_eq!(wait(&reduced_state(&poisson).unwrap()), 10.0, max_relative = 1e-6);

    assert!(recurrence(&poisson).is_err());
    assert!(reduced_state(&regular).is_err());
}

#[test]
fn the_fixed_point_reports_rounds_that_close_in() {
    let queue = bursty(32, 0.8).with_capacity(64).unwrap();
    let mut gaps = Vec::new();
    let report = |round: Round| gaps.push((round.service_side - round.arrival_side).abs());
    FixedPoint::default().solve_reporting(&queue, report).unwrap();

    assert!((3..30).contains(&gaps.len()), "{gaps:?}");
    assert!(gaps[0] > 0.1 && gaps[gaps.len() - 1] < 1e-7, "{gaps:?}");
}

#[test]
fn the_law_of_the_wait_has_the_mean_of_littles_law() {
    let limited = |servers, load, room| bursty(servers, load).with_capacity(room).unwrap();
    let regular = Queue::new(four_phase(1.0 / 3.6, 2.0), four_phase(1.0, 0.5), 4).unwrap();
    let queues =
        [limited(2, 0.8, 6), limited(30, 2.0, 90), bursty(8, 0.8), bursty(40, 0.999), regular];

    for queue in queues {
        let exact = exact(&queue);
        let law = exact.waiting_time().unwrap();
        assert_relative_eq!(law.mean(), wait(&exact), max_relative = 1e-6);

        let near = closure(&queue).solution().waiting_time().unwrap().quantile(0.99).unwrap();
        assert_relative_eq!(near, law.quantile(0.99).unwrap(), max_relative = 2e-3);
    }

    let large = closure(&limited(400, 1.0, 600));
    let law = large.solution().waiting_time().unwrap();
    assert_relative_eq!(law.mean(), wait(large.solution()), max_relative = 1e-3);
}

#[test]
fn the_unit_of_time_changes_nothing() {
    let wait_in = |unit: f64| {
        let queue = Queue::new(two_moments(unit / 18.0, 3.0), two_moments(unit, 0.6), 20).unwrap();
        wait(closure(&queue).solution())
    };

    for unit in [1e-9, 1e9] {
        assert_relative_eq!(wait_in(unit), unit * wait_in(1.0), epsilon = 0.0, max_relative = 1e-7);
    }
}

#[test]
fn bad_queues_are_refused() {
    let too_small = bursty(8, 0.5).with_capacity(7).unwrap_err();
    assert!(too_small.to_string().contains("capacity is 7"));

    let unstable = Closure::default().solve(&bursty(8, 1.0)).unwrap_err();
    assert!(unstable.to_string().contains("at least 9"));

    assert!(bursty(8, 0.5).with_service_speeds(vec![1.0, f64::NAN]).is_err());
    assert!(bursty(8, 0.5).with_arrival_speeds(vec![0.0]).is_err());
}
