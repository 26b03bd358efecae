//! The order of events within one instant: a case for each rule, which another order would fail.

mod common;

use common::*;
use qt_des::Fate::{Abandoned, Lost, Served};
use qt_des::{Discipline, Engine, Fate, Schedule, Servers, Source, Station, System};

fn fates(system: &System) -> Vec<Fate> {
    trace(system, Engine::Events, 100).iter().map(|customer| customer.fate).collect()
}

#[test]
fn a_service_ends_before_an_arrival() {
    let mut system = recorded(&[0.0, 2.0], &[2.0, 1.0], 1);
    system.capacity = Some(1);

    assert_eq!(fates(&system), [Served, Served]);
}

#[test]
fn times_that_differ_by_rounding_are_one_instant() {
    // In floating point, 0.1 + 0.2 is just above 0.3.
    let mut system = recorded(&[0.1, 0.3], &[0.2, 1.0], 1);
    system.capacity = Some(1);
    assert_eq!(fates(&system), [Served, Served]);

    system.sources[0].arrivals = vec![0.1, 0.3 - 1e-12].into();
    assert_eq!(fates(&system), [Served, Lost]);
}

#[test]
fn a_slice_ends_before_an_arrival() {
    // The first has begun its second slice when the second comes.
    let mut system = recorded(&[0.0, 1.0], &[2.0, 1.0], 1);
    system.stations[0].discipline = Discipline::RoundRobin(1.0);

    assert_eq!(departures(&system), [2.0, 3.0]);
}

#[test]
fn a_freed_server_takes_one_who_waits_before_one_who_arrives() {
    let mut system = recorded(&[0.0, 1.0, 2.0], &[2.0, 5.0, 1.0], 1);
    system.stations[0].discipline = Discipline::Spt;

    assert_eq!(departures(&system), [2.0, 7.0, 8.0]);
}

#[test]
fn the_first_station_finishes_first_and_sends_its_customer_on_at_once() {
    // The first station passes on a customer at times 1, 2 and 3. The second is free again at 3,
    // when the one from time 2 waits. But the first station's service ends first, so the one from
    // time 3 is there as well, and is the last come.
    let mut feeder = Station::new(Servers::Fixed(1), constant(1.0));
    let mut stack = Station::new(Servers::Fixed(1), constant(2.0));
    stack.discipline = Discipline::Lcfs;

    feeder.routes = vec![(1, 1.0)];
    let source = Source::new(vec![0.0; 3], 0);
    let system = System::new(vec![source], vec![feeder.clone(), stack.clone()]);
    assert_eq!(departures(&system), [3.0, 7.0, 5.0]);

    // With the stations numbered the other way, the server has chosen before that one comes.
    feeder.routes = vec![(0, 1.0)];
    let source = Source::new(vec![0.0; 3], 1);
    let system = System::new(vec![source], vec![stack, feeder]);
    assert_eq!(departures(&system), [3.0, 5.0, 7.0]);
}

#[test]
fn a_service_that_ends_with_the_shift_is_done_and_nobody_slips_in() {
    for interrupts in [false, true] {
        let mut system = recorded(&[0.0, 0.0], &[2.0, 1.0], 1);
        system.stations[0].servers = shifts(&[(2.0, 1.0), (3.0, 0.0)]);
        system.stations[0].interrupts_at_shift_end = interrupts;

        assert_eq!(departures(&system), [2.0, 6.0]);
    }
}

#[test]
fn a_shift_changes_before_patience_runs_out() {
    let mut system = recorded(&[1.0], &[1.0], 1);
    system.stations[0].servers = shifts(&[(3.0, 0.0), (3.0, 1.0)]);
    system.patience = Some(constant(2.0));

    assert_eq!(fates(&system), [Served]);
}

#[test]
fn a_shift_changes_before_an_arrival() {
    let mut system = recorded(&[2.0], &[1.0], 1);
    system.stations[0].servers = shifts(&[(2.0, 1.0), (3.0, 0.0)]);

    assert_eq!(departures(&system), [6.0]);
}

#[test]
fn the_arrival_rate_changes_before_an_arrival() {
    // The arrival clock stops from time 2 to 5, just as the second customer is due.
    let mut system = System::queue(constant(1.0), constant(0.5), 1);
    system.arrival_schedule = Some(Schedule::new(&[(2.0, 1.0), (3.0, 0.0)]).unwrap());

    assert_eq!(departures(&system)[..3], [1.5, 5.5, 6.5]);
}

#[test]
fn patience_that_ends_as_a_server_comes_free_is_enough() {
    let mut system = recorded(&[0.0, 1.0, 1.5], &[3.0, 1.0, 1.0], 1);
    system.patience = Some(constant(2.0));

    let waits: Vec<f64> = trace(&system, Engine::Events, 3).iter().map(|one| one.wait).collect();
    assert_eq!(fates(&system), [Served, Served, Abandoned]);
    assert_eq!(waits, [0.0, 2.0, 2.0]);
}

#[test]
fn patience_runs_out_before_an_arrival() {
    // The third takes the place that the second gives up.
    let mut system = recorded(&[0.0, 1.0, 3.0], &[4.0, 1.0, 1.0], 1);
    system.capacity = Some(2);
    system.patience = Some(constant(2.0));

    assert_eq!(fates(&system), [Served, Abandoned, Served]);
}

#[test]
fn the_first_class_arrives_first() {
    let mut system = System::queue(constant(4.0), constant(1.0), 1);
    system.sources.push(Source::new(constant(4.0), 0));
    system.capacity = Some(1);

    let customers = trace(&system, Engine::Events, 4);
    let seen: Vec<_> = customers.iter().map(|one| (one.class, one.fate)).collect();
    assert_eq!(seen, [(0, Served), (1, Lost), (0, Served), (1, Lost)]);
}

#[test]
fn zero_services_and_batches_keep_their_order() {
    let mut system = recorded(&[0.0, 0.0, 0.0, 0.0, 0.0, 2.0], &[0.0, 2.0, 0.0, 1.0, 1.0, 0.0], 1);
    system.capacity = Some(3);
    let expected =
        [(0.0, Served), (2.0, Served), (2.0, Served), (3.0, Served), (0.0, Lost), (3.0, Served)];

    for engine in [Engine::Events, Engine::Recursion] {
        let customers = trace(&system, engine, 6);
        let seen: Vec<_> = customers.iter().map(|one| (one.departure, one.fate)).collect();

        assert_eq!(seen, expected, "{engine}");
    }
}
