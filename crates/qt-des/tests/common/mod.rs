//! Laws and systems in few words, and runs that check their own books.
#![allow(dead_code)]

use std::sync::Mutex;

use qt_des::{
    Customer, Engine, Length, Outcome, Schedule, Scope, Servers, Simulation, Statistic, System,
    Watch,
};
use qt_dist::Law;

pub const ENGINES: [Engine; 3] = [Engine::Events, Engine::Recursion, Engine::Lanes];

pub fn exponential(mean: f64) -> Law {
    Law::exponential(mean).unwrap()
}

pub fn constant(value: f64) -> Law {
    Law::deterministic(value).unwrap()
}

pub fn two_moments(mean: f64, cv: f64) -> Law {
    qt_dist::fit::two_moments(mean, cv).unwrap()
}

pub fn recorded(arrivals: &[f64], services: &[f64], servers: usize) -> System {
    System::queue(arrivals.to_vec(), services.to_vec(), servers)
}

/// From the length and the servers of each shift.
pub fn shifts(steps: &[(f64, f64)]) -> Servers {
    Servers::Scheduled(Schedule::new(steps).unwrap())
}

pub fn settings(engine: Option<Engine>, customers: u64, statistics: &[Statistic]) -> Simulation {
    let mut simulation = Simulation::default();
    simulation.engine = engine;
    simulation.length = Length::Customers(customers);
    simulation.statistics = statistics.to_vec();
    simulation
}

/// Every arrival is accounted for, and Little's law holds on the very path.
pub fn audited(outcome: Outcome) -> Outcome {
    assert!(!outcome.ledgers().is_empty());

    for ledger in outcome.ledgers() {
        let accounted = ledger.served + ledger.lost + ledger.abandoned + ledger.present;
        assert_eq!(ledger.arrivals, accounted);

        assert_eq!(ledger.little.is_some(), outcome.engine() == Engine::Events);
        if let Some((area, times)) = ledger.little {
            approx::assert_relative_eq!(area, times, epsilon = 1e-12, max_relative = 1e-8);
        }
    }
    outcome
}

pub fn run(
    system: &System,
    engine: Option<Engine>,
    customers: u64,
    statistics: &[Statistic],
) -> Outcome {
    audited(settings(engine, customers, statistics).run(system).unwrap())
}

pub fn value(outcome: &Outcome, statistic: Statistic) -> f64 {
    outcome.estimate(Scope::Whole, statistic).unwrap().value
}

/// Within 2.5 half-widths, which chance passes once in 2000 times, of an interval that is narrow.
#[track_caller]
pub fn assert_near(outcome: &Outcome, scope: Scope, statistic: Statistic, exact: f64) {
    let estimate = outcome.estimate(scope, statistic).unwrap();
    let half_width = estimate.half_width.unwrap();

    assert!(
        (estimate.value - exact).abs() <= 2.5 * half_width && half_width <= 0.06 * exact,
        "{statistic:?}: {estimate:?} against {exact}"
    );
}

/// The same for several figures of the whole system.
#[track_caller]
pub fn assert_all_near(outcome: &Outcome, figures: &[(Statistic, f64)]) {
    for &(statistic, exact) in figures {
        assert_near(outcome, Scope::Whole, statistic, exact);
    }
}

#[derive(Default)]
struct Listing {
    customers: Mutex<Vec<Customer>>,
}

impl Watch for Listing {
    fn wants_customers(&self) -> bool {
        true
    }

    fn list(&self, _: usize, customers: &[Customer]) {
        self.customers.lock().unwrap().extend(customers);
    }
}

/// The first customers to leave, in the order of their arrival.
pub fn trace(system: &System, engine: Engine, customers: u64) -> Vec<Customer> {
    let mut simulation = settings(Some(engine), customers, &[]);
    simulation.replications = 1;
    simulation.warm_up = Some(0);

    let listing = Listing::default();
    audited(simulation.run_watched(system, &listing).unwrap());
    let mut all = listing.customers.into_inner().unwrap();

    if engine == Engine::Events {
        assert!(all.is_sorted_by_key(|customer| customer.departure), "the clock ran back");
    }
    all.sort_by_key(|customer| customer.number);
    all
}

/// When the first customers leave, to nine decimals, in the order of their arrival.
pub fn departures(system: &System) -> Vec<f64> {
    let customers = trace(system, Engine::Events, 100);

    customers.iter().map(|customer| (customer.departure * 1e9).round() / 1e9).collect()
}
