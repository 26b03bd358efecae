//! What must hold of any run.

mod common;

use std::sync::atomic::{AtomicBool, Ordering};

use approx::assert_relative_eq;
use common::*;
use qt_des::Scope::Whole;
use qt_des::Statistic::*;
use qt_des::{
    Discipline, Engine, Error, Length, Schedule, Servers, Source, Speed, System, Warning, Watch,
};
use qt_dist::{Law, Map};
use rand::{RngExt, SeedableRng};

fn bursty(servers: usize, load: f64) -> System {
    System::queue(two_moments(1.0 / (load * servers as f64), 2.0), two_moments(1.0, 0.6), servers)
}

#[test]
fn the_calendar_and_the_recursion_see_the_very_same_customers() {
    for (capacity, pauses) in
        [(None, false), (Some(5), false), (Some(9), false), (Some(5), true), (Some(8), true)]
    {
        let mut system = bursty(5, 0.9);
        (system.capacity, system.pauses_when_full) = (capacity, pauses);
        for (one, other) in trace(&system, Engine::Events, 6000).iter().zip(&trace(
            &system,
            Engine::Recursion,
            5000,
        )) {
            assert_eq!(
                (one.number, one.fate, one.service),
                (other.number, other.fate, other.service)
            );
            assert_relative_eq!(one.departure, other.departure, max_relative = 1e-11);
        }
    }
}

#[test]
fn lanes_agree_with_the_calendar_on_general_phases() {
    let map = Map::new(&[[-2.1, 0.1], [0.3, -9.3]], &[[1.5, 0.5], [0.0, 9.0]]).unwrap();
    let feedback = qt_dist::PhaseType::new(
        &[0.5, 0.3, 0.2],
        &[[-3.0, 1.0, 0.5], [0.5, -1.0, 0.2], [2.0, 0.0, -4.0]],
    )
    .unwrap();
    for (service, pauses) in [(feedback.into(), false), (Law::erlang(7, 1.2).unwrap(), true)] {
        let mut system = System::queue(map.clone(), service, 4);
        (system.capacity, system.pauses_when_full) = (Some(10), pauses);
        let (events, lanes) = (
            run(&system, Some(Engine::Events), 100_000, &[]),
            run(&system, Some(Engine::Lanes), 3_000_000, &[]),
        );
        [InSystem, Wait, NoWait, Utilization].iter().for_each(|&statistic| {
            assert_near(&events, Whole, statistic, value(&lanes, statistic))
        });
    }
}

#[test]
fn random_systems_keep_their_books() {
    let rng = &mut rand_pcg::Pcg64Dxsm::seed_from_u64(1);
    let all = [
        Discipline::Fcfs,
        Discipline::Lcfs,
        Discipline::LcfsPreemptive,
        Discipline::Siro,
        Discipline::Spt,
        Discipline::Srpt,
        Discipline::RoundRobin(0.3),
        Discipline::Ps,
        Discipline::Priority,
        Discipline::PriorityPreemptive,
    ];
    for case in 0..400 {
        // Times on a lattice, some of them 0, make many events simultaneous.
        let lattice =
            |step: f64| Law::discrete(&[0.0, step, 3.0 * step], &[0.3, 0.4, 0.3]).unwrap();
        let mut system = System::queue(lattice(0.4), lattice(0.6), rng.random_range(1..4));
        system.sources.extend(rng.random_bool(0.5).then(|| Source::new(lattice(1.0), 0)));
        (system.capacity, system.pauses_when_full) =
            (Some(rng.random_range(3..9)), rng.random_bool(0.3));
        system.patience = rng.random_bool(0.4).then(|| lattice(0.2));
        let station = &mut system.stations[0];
        (station.discipline, station.interrupts_at_shift_end) =
            (all[case % 10], rng.random_bool(0.5));
        station.speed = rng.random_bool(0.2).then(|| Speed::new(vec![(1, 1.0), (5, 0.5)]).unwrap());
        if rng.random_bool(0.5) {
            station.servers =
                Servers::Scheduled(Schedule::new(&[(2.0, 3.0), (1.0, 0.0), (3.0, 1.0)]).unwrap());
        }
        for one in trace(&system, Engine::Events, 1500)
            .iter()
            .filter(|one| one.fate == qt_des::Fate::Served)
        {
            let spare = one.departure - one.arrival - one.wait - one.service;
            assert!(
                one.wait >= 0.0
                    && spare > -1e-9
                    && (spare < 1e-9 || system.stations[0].speed.is_some()),
                "case {case}: {one:?}"
            );
        }
    }
}

#[test]
fn a_seed_gives_the_same_figures_on_any_threads_and_another_seed_agrees() {
    for engine in [Engine::Events, Engine::Recursion, Engine::Lanes] {
        let on = |threads, seed| {
            let mut simulation = settings(Some(engine), 0, &[]);
            (simulation.seed, simulation.length) = (seed, Length::Precision(0.03));
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| simulation.run(&bursty(4, 0.7)).unwrap())
        };
        let (one, three, other) = (on(1, 1), on(3, 1), on(2, 2));
        assert!(one.precision(&[]) <= 0.03 && one.warnings().is_empty());
        assert_eq!(one.estimate(Whole, Wait), three.estimate(Whole, Wait));
        assert_ne!(value(&one, Wait), value(&other, Wait));
        assert_relative_eq!(value(&one, Wait), value(&other, Wait), max_relative = 0.08);
    }
}

#[test]
fn small_changes_and_changes_of_unit_change_little() {
    let wait = |system: &System| value(&run(system, Some(Engine::Recursion), 50_000, &[]), Wait);
    let (base, near) = (wait(&bursty(4, 0.7)), wait(&bursty(4, 0.7001)));
    assert!(near > base && near < 1.002 * base, "shared random numbers keep designs close");
    assert_relative_eq!(
        wait(&System::queue(two_moments(1e6 / 2.8, 2.0), two_moments(1e6, 0.6), 4)),
        1e6 * base,
        max_relative = 1e-9
    );
}

#[test]
fn an_event_never_seen_gets_a_bound_and_doubtful_runs_warn() {
    let mut system = bursty(40, 0.1);
    system.capacity = Some(80);
    let block = run(&system, None, 50_000, &[]).estimate(Whole, Block).unwrap();
    assert!(
        block.value == 0.0
            && block.half_width.is_some_and(|bound| bound > 3.0 / 400_000.0 && bound < 1e-3)
    );
    assert!(run(&bursty(2, 0.995), None, 5000, &[]).warnings().contains(&Warning::TooShort));
    let mut simulation = settings(None, 10_000, &[]);
    simulation.replications = 1;
    let once = simulation.run(&system).unwrap();
    assert!(
        once.warnings().contains(&Warning::OneReplication)
            && once.estimate(Whole, Wait).unwrap().half_width.is_none()
    );
    (simulation.replications, simulation.length, simulation.effort) =
        (4, Length::Precision(1e-6), 1e-4);
    assert!(simulation.run(&system).unwrap().warnings().contains(&Warning::Imprecise));
}

#[test]
fn the_warm_up_outlasts_the_filling_of_a_long_queue() {
    let mut system = System::queue(exponential(1.0 / 1.1), exponential(1.0), 1);
    system.capacity = Some(2000);
    let outcome = run(&system, Some(Engine::Recursion), 100_000, &[]);
    assert!(outcome.warm_up() > 22_000);
    assert_near(&outcome, Whole, InSystem, 1990.0);
}

#[test]
fn the_warm_up_outlasts_the_wandering_of_a_queue_at_load_one() {
    let mut system = System::queue(exponential(1.0), exponential(1.0), 1);
    system.capacity = Some(300);
    // The slowest mode of this chain decays at 2 - 2 cos(pi / 301) for each arrival.
    let relaxation = 1.0 / (2.0 - 2.0 * (std::f64::consts::PI / 301.0).cos());
    let mut mean = 0.0;
    for seed in 1..=20 {
        let mut settings = settings(Some(Engine::Lanes), 100_000, &[]);
        settings.seed = seed;
        let outcome = settings.run(&system).unwrap();
        assert!(outcome.warm_up() as f64 > 4.0 * relaxation, "{}", outcome.warm_up());
        mean += outcome.estimate(Whole, InSystem).unwrap().value / 20.0;
    }
    // 5,120 copies of a uniform law have a standard error of at most 1.2.
    assert!((mean - 150.0).abs() < 5.0, "{mean}");
}

#[test]
fn a_run_that_is_stopped_gives_its_figures_so_far() {
    struct Impatient(AtomicBool);
    impl Watch for Impatient {
        fn progress(&self, done: u64, _: u64) {
            self.0.store(done > 1_000_000, Ordering::Relaxed);
        }
        fn should_stop(&self) -> bool {
            self.0.load(Ordering::Relaxed)
        }
    }
    let system = System::queue(exponential(2.0), exponential(1.0), 1);
    let outcome = settings(None, 100_000_000_000, &[])
        .run_watched(&system, &Impatient(false.into()))
        .unwrap();
    assert!(outcome.warnings().contains(&Warning::Interrupted));
    assert_near(&outcome, Whole, InSystem, 1.0);
}

#[test]
fn what_cannot_be_simulated_is_refused() {
    let refusal = |system: &System, engine| {
        settings(engine, 1000, &[WaitQuantile(0.5)]).run(system).unwrap_err()
    };
    assert!(matches!(refusal(&bursty(4, 1.0), None), Error::Unstable { .. }));
    assert!(matches!(
        refusal(&System::queue(constant(1.0), constant(1.01), 1), None),
        Error::Unstable { .. }
    ));
    assert!(
        refusal(&bursty(4, 0.5), Some(Engine::Lanes))
            .to_string()
            .ends_with("the recursion engine can")
    );
    let mut shared = bursty(4, 1.5);
    (shared.patience, shared.stations[0].discipline) = (Some(exponential(1.0)), Discipline::Ps);
    assert!(matches!(refusal(&shared, None), Error::Unstable { .. }));
    assert!(matches!(
        refusal(&System::queue(vec![2.0, 1.0], constant(1.0), 1), None),
        Error::Invalid(_)
    ));
}
