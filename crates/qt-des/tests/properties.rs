//! What must hold of any run.

mod common;

use std::sync::atomic::{AtomicBool, Ordering};

use approx::assert_relative_eq;
use common::*;
use qt_des::Discipline::{self, *};
use qt_des::Scope::Whole;
use qt_des::Statistic::*;
use qt_des::{Engine, Error, Fate, Length, Simulation, Source, Speed, System, Warning, Watch};
use qt_dist::{Law, Map, PhaseType};
use rand::{Rng, RngExt, SeedableRng};

fn bursty(servers: usize, load: f64) -> System {
    System::queue(two_moments(1.0 / (load * servers as f64), 2.0), two_moments(1.0, 0.6), servers)
}

#[test]
fn the_calendar_and_the_recursion_see_the_very_same_customers() {
    let limits =
        [(None, false), (Some(5), false), (Some(9), false), (Some(5), true), (Some(8), true)];

    for (capacity, pauses) in limits {
        let mut system = bursty(5, 0.9);
        system.capacity = capacity;
        system.pauses_when_full = pauses;

        // The calendar lists customers as they leave, so it runs on until all of these have.
        let events = trace(&system, Engine::Events, 6000);
        let recursion = trace(&system, Engine::Recursion, 5000);
        assert_eq!((events.len(), recursion.len()), (6000, 5000));

        for (one, other) in events.iter().zip(&recursion) {
            assert_eq!(one.number, other.number);
            assert_eq!(one.fate, other.fate);
            assert_eq!(one.service, other.service);
            assert_relative_eq!(one.departure, other.departure, max_relative = 1e-11);
        }
    }
}

#[test]
fn lanes_agree_with_the_calendar_on_general_phases() {
    let map = Map::new(&[[-2.1, 0.1], [0.3, -9.3]], &[[1.5, 0.5], [0.0, 9.0]]).unwrap();
    let generator = [[-3.0, 1.0, 0.5], [0.5, -1.0, 0.2], [2.0, 0.0, -4.0]];
    let feedback = PhaseType::new(&[0.5, 0.3, 0.2], &generator).unwrap();

    for (service, pauses) in [(feedback.into(), false), (Law::erlang(7, 1.2).unwrap(), true)] {
        let mut system = System::queue(map.clone(), service, 4);
        system.capacity = Some(10);
        system.pauses_when_full = pauses;

        let events = run(&system, Some(Engine::Events), 100_000, &[]);
        let lanes = run(&system, Some(Engine::Lanes), 3_000_000, &[]);
        for statistic in [InSystem, Wait, NoWait, Utilization] {
            assert_near(&events, Whole, statistic, value(&lanes, statistic));
        }
    }
}

/// Its times lie on a lattice, and some are 0, which makes many events simultaneous.
fn random_system(discipline: Discipline, rng: &mut impl Rng) -> System {
    let lattice = |step: f64| Law::discrete(&[0.0, step, 3.0 * step], &[0.3, 0.4, 0.3]).unwrap();

    let mut system = System::queue(lattice(0.4), lattice(0.6), rng.random_range(1..4));
    if rng.random_bool(0.5) {
        system.sources.push(Source::new(lattice(1.0), 0));
    }
    system.capacity = Some(rng.random_range(3..9));
    system.pauses_when_full = rng.random_bool(0.3);
    system.patience = rng.random_bool(0.4).then(|| lattice(0.2));

    let station = &mut system.stations[0];
    station.discipline = discipline;
    station.interrupts_at_shift_end = rng.random_bool(0.5);
    station.speed = rng.random_bool(0.2).then(|| Speed::new(vec![(1, 1.0), (5, 0.5)]).unwrap());
    if rng.random_bool(0.5) {
        station.servers = shifts(&[(2.0, 3.0), (1.0, 0.0), (3.0, 1.0)]);
    }

    system
}

#[test]
fn random_systems_keep_their_books() {
    let disciplines = [
        Fcfs,
        Lcfs,
        LcfsPreemptive,
        Siro,
        Spt,
        Srpt,
        RoundRobin(0.3),
        Ps,
        Priority,
        PriorityPreemptive,
    ];
    let mut rng = rand_pcg::Pcg64Dxsm::seed_from_u64(1);

    for case in 0..400 {
        let system = random_system(disciplines[case % disciplines.len()], &mut rng);
        let may_slow = system.stations[0].speed.is_some();

        let mut served = trace(&system, Engine::Events, 1500);
        served.retain(|customer| customer.fate == Fate::Served);
        assert!(served.len() > 100, "case {case}: only {} were served", served.len());

        for one in served {
            let unexplained = one.departure - one.arrival - one.wait - one.service;
            assert!(one.wait >= 0.0, "case {case}: {one:?}");
            assert!(
                unexplained > -1e-9 && (unexplained < 1e-9 || may_slow),
                "case {case}: {one:?}"
            );
        }
    }
}

#[test]
fn a_seed_gives_the_same_figures_on_any_threads_and_another_seed_agrees() {
    for engine in ENGINES {
        let run_on = |threads, seed| {
            let mut simulation = Simulation::default();
            simulation.engine = Some(engine);
            simulation.length = Length::Precision(0.03);
            simulation.seed = seed;

            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| simulation.run(&bursty(4, 0.7)).unwrap())
        };

        let on_one = run_on(1, 1);
        let on_three = run_on(3, 1);
        assert!(on_one.precision(&[]) <= 0.03 && on_one.warnings().is_empty());
        assert_eq!(on_one.estimate(Whole, Wait), on_three.estimate(Whole, Wait));

        let reseeded = run_on(2, 2);
        assert_ne!(value(&on_one, Wait), value(&reseeded, Wait));
        assert_relative_eq!(value(&on_one, Wait), value(&reseeded, Wait), max_relative = 0.08);
    }
}

#[test]
fn small_changes_and_changes_of_unit_change_little() {
    let wait = |system: &System| value(&run(system, Some(Engine::Recursion), 50_000, &[]), Wait);
    let base = wait(&bursty(4, 0.7));

    let near = wait(&bursty(4, 0.7001));
    assert!(near > base && near < 1.002 * base, "shared random numbers keep designs close");

    let rescaled = System::queue(two_moments(1e6 / 2.8, 2.0), two_moments(1e6, 0.6), 4);
    assert_relative_eq!(wait(&rescaled), 1e6 * base, max_relative = 1e-9);
}

/// So far from full that nobody is ever seen to be turned away.
fn roomy() -> System {
    let mut system = bursty(40, 0.1);
    system.capacity = Some(80);
    system
}

#[test]
fn an_event_never_seen_gets_a_bound() {
    let block = run(&roomy(), None, 50_000, &[]).estimate(Whole, Block).unwrap();
    let bound = block.half_width.unwrap();

    assert_eq!(block.value, 0.0);
    assert!(bound > 3.0 / 400_000.0 && bound < 1e-3, "{bound}");
}

#[test]
fn doubtful_runs_warn() {
    let short = run(&bursty(2, 0.995), None, 5000, &[]);
    assert!(short.warnings().contains(&Warning::TooShort));

    let mut simulation = settings(None, 10_000, &[]);
    simulation.replications = 1;
    let once = simulation.run(&roomy()).unwrap();
    assert!(once.warnings().contains(&Warning::OneReplication));
    assert_eq!(once.estimate(Whole, Wait).unwrap().half_width, None);

    simulation.replications = 4;
    simulation.length = Length::Precision(1e-6);
    simulation.effort = 1e-4;
    assert!(simulation.run(&roomy()).unwrap().warnings().contains(&Warning::Imprecise));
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
        let mut simulation = settings(Some(Engine::Lanes), 100_000, &[]);
        simulation.seed = seed;

        let outcome = simulation.run(&system).unwrap();
        assert!(outcome.warm_up() as f64 > 4.0 * relaxation, "{}", outcome.warm_up());
        mean += value(&outcome, InSystem) / 20.0;
    }

    // 5,120 copies of a uniform law have a standard error of at most 1.2.
    assert!((mean - 150.0).abs() < 5.0, "{mean}");
}

#[derive(Default)]
struct Impatient {
    has_seen_enough: AtomicBool,
}

impl Watch for Impatient {
    fn progress(&self, done: u64, _: u64) {
        self.has_seen_enough.store(done > 1_000_000, Ordering::Relaxed);
    }

    fn should_stop(&self) -> bool {
        self.has_seen_enough.load(Ordering::Relaxed)
    }
}

#[test]
fn a_run_that_is_stopped_gives_its_figures_so_far() {
    let system = System::queue(exponential(2.0), exponential(1.0), 1);
    let simulation = settings(None, 100_000_000_000, &[]);

    let outcome = simulation.run_watched(&system, &Impatient::default()).unwrap();
    assert!(outcome.warnings().contains(&Warning::Interrupted));
    assert_near(&outcome, Whole, InSystem, 1.0);
}

fn refusal(system: &System, engine: Option<Engine>) -> Error {
    settings(engine, 1000, &[WaitQuantile(0.5)]).run(system).unwrap_err()
}

#[test]
fn a_queue_with_no_steady_state_is_refused() {
    let at_full_load = bursty(4, 1.0);
    let just_over = System::queue(constant(1.0), constant(1.01), 1);

    // Under sharing everyone starts at once, so patience is no relief.
    let mut shared = bursty(4, 1.5);
    shared.patience = Some(exponential(1.0));
    shared.stations[0].discipline = Ps;

    for system in [at_full_load, just_over, shared] {
        assert!(matches!(refusal(&system, None), Error::Unstable { .. }));
    }
}

#[test]
fn what_cannot_be_simulated_is_refused() {
    let wrong_engine = refusal(&bursty(4, 0.5), Some(Engine::Lanes));
    assert!(wrong_engine.to_string().ends_with("the recursion engine can"));

    let unsorted = System::queue(vec![2.0, 1.0], constant(1.0), 1);
    assert!(matches!(refusal(&unsorted, None), Error::Invalid(_)));
}

#[test]
fn places_beyond_memory_are_refused_whatever_the_width_of_an_integer() {
    // 2²⁶ servers in 2⁶ replications would come to 0 in 32 bits.
    let system = System::queue(exponential(1.0), exponential(1.0), 1 << 26);
    let mut simulation = Simulation::default();
    simulation.replications = 1 << 6;

    let error = simulation.engine_for(&system, &()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "64 replications of 67108864 places would not fit in memory; run fewer"
    );
}
