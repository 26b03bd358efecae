//! Cases with no chance in them, worked out on paper.

mod common;

use common::*;
use qt_des::Discipline::{self, *};
use qt_des::{Engine, Fate, Schedule, Servers, Source, Speed, Statistic, System};

fn recorded(arrivals: &[f64], services: &[f64], servers: usize) -> System {
    System::queue(arrivals.to_vec(), services.to_vec(), servers)
}

fn departures(system: &System) -> Vec<f64> {
    trace(system, Engine::Events, 100)
        .iter()
        .map(|customer| (customer.departure * 1e9).round() / 1e9)
        .collect()
}

fn shifts(steps: &[(f64, f64)]) -> Servers {
    Servers::Scheduled(Schedule::new(steps).unwrap())
}

#[test]
fn each_discipline_serves_four_jobs_as_on_paper() {
    let cases: [(Discipline, [f64; 4]); 7] = [
        (Fcfs, [5.0, 8.0, 9.0, 11.0]),
        (Lcfs, [5.0, 11.0, 8.0, 7.0]),
        (LcfsPreemptive, [11.0, 7.0, 3.0, 5.0]),
        (Spt, [5.0, 11.0, 6.0, 8.0]),
        (Srpt, [11.0, 5.0, 3.0, 7.0]),
        (RoundRobin(2.0), [11.0, 10.0, 7.0, 9.0]),
        (Ps, [11.0, 10.0, 5.666666667, 9.666666667]),
    ];
    for (discipline, expected) in cases {
        let mut system = recorded(&[0.0, 1.0, 2.0, 3.0], &[5.0, 3.0, 1.0, 2.0], 1);
        system.stations[0].discipline = discipline;
        assert_eq!(departures(&system), expected, "{discipline:?}");
    }
}

#[test]
fn with_constant_times_at_full_load_nobody_waits() {
    for engine in [Engine::Events, Engine::Recursion] {
        for (gap, service, servers) in [(1.0, 1.0, 1), (0.1, 0.3, 3), (1.0 / 700.0, 1.0, 700)] {
            for capacity in [None, Some(servers)] {
                let mut system = System::queue(constant(gap), constant(service), servers);
                system.capacity = capacity;
                let outcome = run(&system, Some(engine), 300_000, &[]);
                assert_eq!(value(&outcome, Statistic::NoWait), 1.0, "{engine} {servers}");
                approx::assert_relative_eq!(
                    value(&outcome, Statistic::InSystem),
                    servers as f64,
                    max_relative = 1e-9
                );
            }
        }
    }
}

#[test]
fn zero_services_and_batches_keep_their_order() {
    let mut system = recorded(&[0.0, 0.0, 0.0, 0.0, 0.0, 2.0], &[0.0, 2.0, 0.0, 1.0, 1.0, 0.0], 1);
    system.capacity = Some(3);
    for engine in [Engine::Events, Engine::Recursion] {
        let all: Vec<_> = trace(&system, engine, 6)
            .iter()
            .map(|one| (one.departure, one.fate == Fate::Lost))
            .collect();
        assert_eq!(
            all,
            [(0.0, false), (2.0, false), (2.0, false), (3.0, false), (0.0, true), (3.0, false)],
            "{engine}"
        );
    }
}

#[test]
fn a_job_pre_empted_keeps_its_place_and_a_full_system_admits_nobody() {
    for (capacity, expected) in [(1, [4.0, 1.0, 1.5]), (2, [5.0, 2.0, 1.5])] {
        let mut system = recorded(&[0.0, 1.0, 1.5], &[4.0, 1.0, 1.0], 1);
        (system.capacity, system.stations[0].discipline) = (Some(capacity), LcfsPreemptive);
        assert_eq!(departures(&system), expected);
    }
}

#[test]
fn jobs_wait_through_a_shift_with_no_servers() {
    for (discipline, expected) in
        [(Fcfs, [6.0, 7.0]), (Ps, [7.0, 7.0]), (LcfsPreemptive, [7.0, 6.0])]
    {
        let mut system = recorded(&[1.0, 2.0], &[1.0, 1.0], 1);
        (system.stations[0].servers, system.stations[0].discipline) =
            (shifts(&[(5.0, 0.0), (5.0, 1.0)]), discipline);
        assert_eq!(departures(&system), expected);
    }
}

#[test]
fn servers_come_and_go_while_jobs_queue() {
    let mut system = recorded(&[0.0; 5], &[4.0; 5], 1);
    system.stations[0].servers = shifts(&[(1.0, 1.0), (2.0, 3.0), (100.0, 1.0)]);
    assert_eq!(departures(&system), [4.0, 5.0, 5.0, 9.0, 13.0]);
    system.stations[0].interrupts_at_shift_end = true;
    assert_eq!(departures(&system), [4.0, 6.0, 8.0, 12.0, 16.0]);
    // A job that ends with the shift is done, and the next does not slip in.
    let mut system = recorded(&[0.0, 0.0], &[2.0, 1.0], 1);
    system.stations[0].servers = shifts(&[(2.0, 1.0), (3.0, 0.0)]);
    assert_eq!(departures(&system), [2.0, 6.0]);
}

#[test]
fn pre_emption_carries_across_a_shift_change() {
    let mut system = recorded(&[0.0, 0.0, 3.0], &[6.0, 4.0, 0.5], 1);
    (system.stations[0].servers, system.stations[0].discipline) =
        (shifts(&[(2.0, 2.0), (3.0, 1.0), (100.0, 2.0)]), Srpt);
    assert_eq!(departures(&system), [8.5, 4.5, 3.5]);
}

#[test]
fn the_first_class_pre_empts_the_second() {
    let mut system = System::queue(constant(4.0), constant(1.0), 1);
    system.sources.push(Source::new(constant(7.0), 0));
    system.stations[0].services.push(constant(2.0).into());
    for (discipline, expected) in
        [(Priority, [5.0, 9.0, 10.0]), (PriorityPreemptive, [5.0, 10.0, 9.0])]
    {
        system.stations[0].discipline = discipline;
        assert_eq!(departures(&system)[..3], expected);
    }
}

#[test]
fn patience_that_ends_as_a_server_comes_free_is_enough() {
    let mut system = recorded(&[0.0, 1.0, 1.5], &[3.0, 1.0, 1.0], 1);
    system.patience = Some(constant(2.0));
    let all: Vec<_> =
        trace(&system, Engine::Events, 3).iter().map(|one| (one.fate, one.wait)).collect();
    assert_eq!(all, [(Fate::Served, 0.0), (Fate::Served, 2.0), (Fate::Abandoned, 2.0)]);
}

#[test]
fn speeds_and_pauses_stretch_the_clocks() {
    let mut system = recorded(&[0.0, 1.0], &[2.0, 2.0], 2);
    system.stations[0].speed = Some(Speed::new(vec![(1, 1.0), (2, 0.5)]).unwrap());
    assert_eq!(departures(&system), [3.0, 4.0]);
    let mut system = System::queue(constant(1.0), constant(3.0), 1);
    (system.capacity, system.pauses_when_full) = (Some(1), true);
    assert_eq!(departures(&system)[..3], [4.0, 8.0, 12.0]);
}
