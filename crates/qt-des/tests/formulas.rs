//! Every engine and discipline against a formula or a published value.

mod common;

use common::*;
use qt_des::Scope::{self, Whole};
use qt_des::Statistic::*;
use qt_des::{Discipline, Engine, Schedule, Servers, Source, Speed, Station, System};
use qt_dist::Law;
use qt_dist::numeric::integrate;

const ENGINES: [Engine; 3] = [Engine::Events, Engine::Recursion, Engine::Lanes];

fn under(discipline: Discipline, rate: f64, service: Law, servers: usize) -> System {
    let mut system = System::queue(exponential(1.0 / rate), service, servers);
    system.stations[0].discipline = discipline;
    system
}

#[test]
fn one_server_has_the_waits_of_pollaczek_and_khinchine() {
    let table = [
        (exponential(0.5), 2.0, 0.654985),
        (constant(0.5), 1.0, 0.554892),
        (Law::uniform(0.0, 1.0).unwrap(), 4.0 / 3.0, 0.622099),
        (Law::discrete(&[1.0 / 3.0, 2.0], &[0.9, 0.1]).unwrap(), 2.0, 0.617565),
    ];
    for (service, wait, over) in table {
        let outcome =
            run(&under(Discipline::Fcfs, 1.6, service, 1), None, 300_000, &[WaitOver(0.5)]);
        [(Wait, wait), (Waits, 0.8), (WaitOver(0.5), over)]
            .iter()
            .for_each(|&(statistic, exact)| assert_near(&outcome, Whole, statistic, exact));
    }
}

#[test]
fn percentiles_and_levels_are_those_of_the_simplest_queue() {
    let system = under(Discipline::Fcfs, 0.5, exponential(1.0), 1);
    let customers = [
        (WaitQuantile(0.99), 2.0 * 50.0_f64.ln()),
        (ResponseQuantile(0.5), 2.0 * 2.0_f64.ln()),
        (ResponseSd, 2.0),
        (ServiceLevel(2.0), 1.0 - 0.5 / 1.0_f64.exp()),
    ];
    let levels = [(Exactly(2), 0.125), (AtLeast(3), 0.125), (InSystemSd, 2.0_f64.sqrt())];
    for (engine, cases) in [
        (Engine::Recursion, &customers[..]),
        (Engine::Events, &customers),
        (Engine::Events, &levels),
        (Engine::Lanes, &levels),
    ] {
        let outcome = run(
            &system,
            Some(engine),
            200_000,
            &cases.iter().map(|case| case.0).collect::<Vec<_>>(),
        );
        cases.iter().for_each(|&(statistic, exact)| assert_near(&outcome, Whole, statistic, exact));
    }
}

#[test]
fn intervals_cover_the_exact_value_about_95_times_in_100() {
    // H2/H2/8 at load 0.8, by the exact chain.
    let system = System::queue(two_moments(1.0 / 6.4, 2.0), two_moments(1.0, 2.0), 8);
    for engine in ENGINES {
        let covers = |&seed: &u64| {
            let mut simulation =
                settings(Some(engine), if engine == Engine::Lanes { 100_000 } else { 30_000 }, &[]);
            simulation.seed = seed;
            let wait = audited(simulation.run(&system).unwrap()).estimate(Whole, Wait).unwrap();
            (wait.value - 1.262626).abs() <= wait.half_width.unwrap()
        };
        let covered = (0..200).filter(covers).count();
        assert!((180..=199).contains(&covered), "{engine}: {covered} of 200");
    }
}

#[test]
fn call_centres_match_whitt_2005() {
    let centre = |law: Law| {
        let mut system = System::queue(exponential(1.0 / 102.0), law.clone(), 100);
        (system.capacity, system.patience) = (Some(300), Some(law));
        system
    };
    for engine in [Engine::Events, Engine::Lanes] {
        let outcome = run(&centre(exponential(1.0)), Some(engine), 300_000, &[]);
        [(NoWait, 0.4083), (Abandon, 0.0499), (InQueue, 5.092)]
            .iter()
            .for_each(|&(statistic, exact)| assert_near(&outcome, Whole, statistic, exact));
    }
    let outcome = run(&centre(Law::erlang(2, 1.0).unwrap()), None, 400_000, &[]);
    [(NoWait, 0.217), (Abandon, 0.0351), (InQueue, 11.52)]
        .iter()
        .for_each(|&(statistic, theirs)| assert_near(&outcome, Whole, statistic, theirs));
}

#[test]
fn priorities_obey_cobham() {
    let mut system = under(Discipline::Priority, 0.3, exponential(1.0), 1);
    system.sources.push(Source::new(exponential(5.0), 0));
    system.stations[0].services.push(constant(2.0).into());
    let outcome = run(&system, None, 200_000, &[]);
    assert_near(&outcome, Scope::Class(0), Wait, 0.7 / 0.7);
    assert_near(&outcome, Scope::Class(1), Wait, 0.7 / (0.7 * 0.3));
    system.stations[0].discipline = Discipline::PriorityPreemptive;
    let outcome = run(&system, None, 200_000, &[]);
    assert_near(&outcome, Scope::Class(0), Response, 1.0 / 0.7);
    assert_near(&outcome, Scope::Class(1), Response, 2.0 / 0.7 + 0.7 / (0.7 * 0.3));
}

#[test]
fn shortest_first_obeys_phipps_and_schrage_and_miller() {
    // Service is uniform on (0, 2), so the load of jobs up to x is 0.2 x².
    let (service, spare) = (Law::uniform(0.0, 2.0).unwrap(), |x: f64| 1.0 - 0.2 * x * x);
    let phipps = integrate(|x| 0.4 * (4.0 / 3.0) / spare(x).powi(2) / 2.0, 0.0, 2.0, 1e-10);
    assert_near(
        &run(&under(Discipline::Spt, 0.8, service.clone(), 1), None, 200_000, &[]),
        Whole,
        Wait,
        phipps,
    );
    let response = |x: f64| {
        0.4 * (x.powi(3) / 6.0 + x * x * (1.0 - x / 2.0)) / spare(x).powi(2)
            + integrate(|t| 1.0 / spare(t), 0.0, x, 1e-10)
    };
    let schrage = integrate(|x| response(x) / 2.0, 0.0, 2.0, 1e-9);
    assert_near(
        &run(&under(Discipline::Srpt, 0.8, service, 1), None, 200_000, &[]),
        Whole,
        Response,
        schrage,
    );
}

#[test]
fn sharing_and_pre_emptive_lcfs_depend_only_on_the_mean() {
    for discipline in [Discipline::Ps, Discipline::LcfsPreemptive] {
        for service in [constant(1.0), Law::lognormal(1.0, 1.5).unwrap()] {
            let outcome = run(&under(discipline, 0.7, service, 1), None, 200_000, &[Stretch]);
            [Response, Stretch]
                .iter()
                .for_each(|&statistic| assert_near(&outcome, Whole, statistic, 1.0 / 0.3));
        }
    }
    // Two shared servers hold as many as M/M/2; so does round robin as its quantum shrinks.
    assert_near(
        &run(&under(Discipline::Ps, 1.0, constant(1.0), 2), None, 100_000, &[]),
        Whole,
        InSystem,
        4.0 / 3.0,
    );
    assert_near(
        &run(
            &under(Discipline::RoundRobin(0.01), 0.5, two_moments(1.0, 2.0), 1),
            None,
            30_000,
            &[],
        ),
        Whole,
        InSystem,
        1.0,
    );
}

#[test]
fn blind_orders_share_the_mean_wait_and_differ_in_its_spread() {
    // The second moment of the wait in M/M/1 is that of first come first served, 4, over this factor.
    for (discipline, factor) in
        [(Discipline::Fcfs, 1.0), (Discipline::Siro, 0.75), (Discipline::Lcfs, 0.5)]
    {
        let outcome =
            run(&under(discipline, 0.5, exponential(1.0), 1), None, 200_000, &[ResponseSd]);
        assert_near(&outcome, Whole, Wait, 1.0);
        assert_near(&outcome, Whole, ResponseSd, (4.0_f64 / factor).sqrt());
    }
}

#[test]
fn finite_sources_and_speeds_follow_their_birth_death_products() {
    let mut system = System::queue(exponential(4.0), exponential(1.0), 2);
    (system.population, system.capacity) = (Some(10), Some(6));
    system.stations[0].speed = Some(Speed::new(vec![(2, 1.0), (6, 0.6)]).unwrap());
    let mut weights = vec![1.0];
    for level in 1..=6 {
        weights.push(
            weights[level - 1] * (11 - level) as f64
                / 4.0
                / (level.min(2) as f64 * (1.2 - 0.1 * level.max(2) as f64)),
        );
    }
    let weighted = |of: fn(f64) -> f64| {
        weights.iter().zip(0..).map(|(weight, level)| weight * of(f64::from(level))).sum::<f64>()
    };
    for engine in [Engine::Events, Engine::Lanes] {
        let outcome = run(&system, Some(engine), 100_000, &[]);
        assert_near(&outcome, Whole, InSystem, weighted(|level| level) / weighted(|_| 1.0));
        assert_near(&outcome, Whole, Block, 4.0 * weights[6] / weighted(|level| 10.0 - level));
    }
}

#[test]
fn a_delay_holds_its_offered_load_whatever_the_schedule() {
    let mut system = System::new(
        vec![Source::new(exponential(0.1), 0)],
        vec![Station::new(Servers::Unlimited, Law::weibull(2.0, 1.5).unwrap())],
    );
    system.arrival_schedule = Some(Schedule::new(&[(10.0, 3.0), (30.0, 0.0)]).unwrap());
    let outcome = run(&system, None, 100_000, &[]);
    assert_near(&outcome, Whole, InSystem, 15.0);
    assert_eq!(
        outcome.estimate(Whole, Waits).map(|waits| (waits.value, waits.half_width)),
        Some((0.0, Some(0.0)))
    );
}

#[test]
fn lanes_draw_a_one_in_a_million_branch_without_bias() {
    // A tenth of all the work comes from that branch.
    let service = Law::hyperexponential(&[1.0 / 0.9, 1e-5], &[1.0 - 1e-6, 1e-6]).unwrap();
    let mut system = System::queue(exponential(1.0), service, 30);
    system.capacity = Some(30);
    let outcome = run(&system, Some(Engine::Lanes), 40_000_000, &[]);
    assert_near(&outcome, Whole, InSystem, 1.0);
}
