//! The closure and the fixed point against the exact chain, and their properties at any size.

mod common;

use approx::assert_relative_eq;
use common::{difference, four_phase, random_law, two_moments};
use qt_dist::Map;
use qt_phph::{Chain, Closure, FixedPoint, Queue, Solution, WhenFull, recurrence, reduced_state};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

fn bursty(servers: usize, load: f64) -> Queue {
    Queue::new(two_moments(1.0 / (load * servers as f64), 2.0), two_moments(1.0, 2.0), servers)
        .unwrap()
}

/// Busy servers equal throughput times mean service, and an arrival does one of three things.
fn assert_conserves(solution: &Solution, servers: usize, within: f64) {
    let figures = solution.figures();
    assert_relative_eq!(figures.p_no_wait + figures.p_wait + figures.p_block, 1.0, epsilon = 1e-11);
    assert_relative_eq!(
        figures.utilization * servers as f64,
        figures.throughput,
        max_relative = within
    );
}

#[test]
fn unlimited_queues_match_the_exact_values() {
    for (servers, wait) in
        [(8, 1.262626), (32, 0.1403362), (64, 0.03335466), (128, 0.005165783), (256, 0.0003699491)]
    {
        let queue = bursty(servers, 0.8);
        assert_relative_eq!(
            Closure::default().solve(&queue).unwrap().solution().figures().wait,
            wait,
            max_relative = 1e-3
        );
        if servers <= 32 {
            assert_relative_eq!(
                Chain::default().solve(&queue).unwrap().figures().wait,
                wait,
                max_relative = 1e-6
            );
        }
    }
}

#[test]
fn both_methods_converge_on_the_whole_grid_of_the_study() {
    let mut steps = 0;
    for servers in [32, 64, 128, 256, 512] {
        for case in 0..90 {
            let (room, load) = (2 + case % 2, [0.4, 0.6, 0.8, 1.0, 2.0][case / 2 % 5]);
            let (gaps, service) = ([0.5, 2.0, 3.0][case / 10 % 3], [0.5, 2.0, 3.0][case / 30]);
            let queue = Queue::new(
                four_phase(1.0 / (load * servers as f64), gaps),
                four_phase(1.0, service),
                servers,
            );
            let queue = queue.unwrap().with_capacity(room * servers).unwrap();
            let closure = Closure::default().with_order(2).unwrap().solve(&queue).unwrap();
            assert_eq!(closure.order(), 2, "{servers} servers, case {case}");
            assert_conserves(closure.solution(), servers, 1e-7);
            let (fixed, closed) =
                (FixedPoint::default().solve(&queue).unwrap(), closure.solution());
            assert_conserves(&fixed, servers, 1e-6);
            assert_relative_eq!(
                fixed.figures().in_system,
                closed.figures().in_system,
                max_relative = 0.1
            );
            steps += closure.steps();
        }
    }
    assert!(steps < 450 * 10, "Newton has slowed to {steps} steps");
}

#[test]
fn random_laws_converge_and_the_stated_error_covers_the_true_one() {
    let rng = &mut Pcg64Dxsm::seed_from_u64(2);
    let (cases, mut covered, mut met) = (300, 0, 0);
    for case in 0..cases {
        let (servers, spread) = (rng.random_range(2..=12), [10.0, 1e3, 1e6][case % 3]);
        let load = rng.random_range(0.2..if case % 5 == 0 { 0.95 } else { 1.6 });
        let (gaps, service) =
            (random_law(rng, 1.0 / (load * servers as f64), spread), random_law(rng, 1.0, spread));
        let mut queue = Queue::new(gaps, service, servers).unwrap();
        queue = match case % 5 {
            0 => queue,
            1 => queue.with_patience(rng.random_range(0.2..3.0)).unwrap(),
            _ => queue.with_capacity(servers + rng.random_range(0..20)).unwrap(),
        };
        if case % 5 == 2 {
            queue = queue.when_full(WhenFull::Pause);
        }
        let (exact, closure) =
            (Chain::default().solve(&queue).unwrap(), Closure::default().solve(&queue).unwrap());
        assert_conserves(&exact, servers, 1e-9);
        assert_conserves(closure.solution(), servers, 1e-6);
        assert_conserves(&FixedPoint::default().solve(&queue).unwrap(), servers, 1e-5);
        let present = |solution: &Solution| solution.figures().in_system;
        let miss = (present(closure.solution()) - present(&exact)).abs();
        covered += usize::from(
            closure.error(present).is_none_or(|error| miss <= error + 1e-7 * present(&exact)),
        );
        if closure.is_within(1e-3) {
            met += 1;
            assert!(difference(closure.solution(), &exact) < 5e-3, "case {case}");
        }
    }
    assert!(covered * 100 >= cases * 95 && met * 100 >= cases * 90, "{covered} covered, {met} met");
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
        let exact = Chain::default().solve(&queue).unwrap();
        assert!(difference(Closure::default().solve(&queue).unwrap().solution(), &exact) < 1e-3);
        let fixed = FixedPoint::default().solve(&queue).unwrap();
        assert_relative_eq!(
            fixed.figures().in_system,
            exact.figures().in_system,
            max_relative = 0.05
        );
    }
}

#[test]
fn arrivals_that_almost_never_switch_are_a_mixture_of_two_queues() {
    let (slow, fast, switch) = (40.0, 150.0, 1e-12);
    let d0 = [vec![-slow - switch, switch], vec![switch, -fast - switch]];
    let map = Map::new(&d0, &[vec![slow, 0.0], vec![0.0, fast]]).unwrap();
    let present = |arrivals: Map| {
        let queue =
            Queue::new(arrivals, two_moments(1.0, 2.0), 160).unwrap().with_capacity(320).unwrap();
        Closure::default()
            .with_order(3)
            .unwrap()
            .solve(&queue)
            .unwrap()
            .solution()
            .figures()
            .in_system
    };
    let alone = |rate: f64| present(two_moments(1.0 / rate, 1.0).into());
    assert_relative_eq!(present(map), f64::midpoint(alone(slow), alone(fast)), max_relative = 1e-4);
}

#[test]
fn the_halves_of_the_fixed_point_work_alone() {
    // In GI/M/1 the wait is σ / (1 − σ) service times, where σ is the transform of the gaps at 1 − σ.
    let root = (0..500).fold(0.5, |root: f64, _| (1.6 / (2.6 - root)).powi(2));
    let regular = Queue::new(two_moments(1.25, 0.5_f64.sqrt()), two_moments(1.0, 1.0), 1).unwrap();
    assert_relative_eq!(
        recurrence(&regular).unwrap().figures().wait,
        root / (1.0 - root),
        max_relative = 1e-9
    );
    let poisson = Queue::new(two_moments(1.25, 1.0), two_moments(1.0, 2.0), 1).unwrap();
    assert_relative_eq!(reduced_state(&poisson).unwrap().figures().wait, 10.0, max_relative = 1e-6);
    assert!(recurrence(&poisson).is_err() && reduced_state(&regular).is_err());
}

#[test]
fn the_fixed_point_reports_rounds_that_close_in() {
    let mut gaps = Vec::new();
    let report = |round: qt_phph::Round| gaps.push((round.service_side - round.arrival_side).abs());
    FixedPoint::default()
        .solve_reporting(&bursty(32, 0.8).with_capacity(64).unwrap(), report)
        .unwrap();
    assert!(
        (3..30).contains(&gaps.len()) && gaps[0] > 0.1 && gaps[gaps.len() - 1] < 1e-7,
        "{gaps:?}"
    );
}

#[test]
fn the_law_of_the_wait_has_the_mean_of_littles_law() {
    let limited = |servers, load, room| bursty(servers, load).with_capacity(room).unwrap();
    let regular = Queue::new(four_phase(1.0 / 3.6, 2.0), four_phase(1.0, 0.5), 4).unwrap();
    for queue in
        [limited(2, 0.8, 6), limited(30, 2.0, 90), bursty(8, 0.8), bursty(40, 0.999), regular]
    {
        let (exact, closure) =
            (Chain::default().solve(&queue).unwrap(), Closure::default().solve(&queue).unwrap());
        let (law, near) =
            (exact.waiting_time().unwrap(), closure.solution().waiting_time().unwrap());
        assert_relative_eq!(law.mean(), exact.figures().wait, max_relative = 1e-6);
        assert_relative_eq!(
            near.quantile(0.99).unwrap(),
            law.quantile(0.99).unwrap(),
            max_relative = 2e-3
        );
    }
    let large = Closure::default().solve(&limited(400, 1.0, 600)).unwrap();
    assert_relative_eq!(
        large.solution().waiting_time().unwrap().mean(),
        large.solution().figures().wait,
        max_relative = 1e-3
    );
}

#[test]
fn the_unit_of_time_changes_nothing() {
    let solve = |unit: f64| {
        let queue = Queue::new(two_moments(unit / 18.0, 3.0), two_moments(unit, 0.6), 20).unwrap();
        *Closure::default().solve(&queue).unwrap().solution().figures()
    };
    for unit in [1e-9, 1e9] {
        assert_relative_eq!(
            solve(unit).wait,
            unit * solve(1.0).wait,
            epsilon = 0.0,
            max_relative = 1e-7
        );
    }
}

#[test]
fn bad_queues_are_refused() {
    assert!(bursty(8, 0.5).with_capacity(7).unwrap_err().to_string().contains("capacity is 7"));
    assert!(
        Closure::default().solve(&bursty(8, 1.0)).unwrap_err().to_string().contains("at least 9")
    );
    assert!(bursty(8, 0.5).with_service_speeds(vec![1.0, f64::NAN]).is_err());
    assert!(bursty(8, 0.5).with_arrival_speeds(vec![0.0]).is_err());
}
