//! Runs that check their own books.
#![allow(dead_code)]

use std::sync::Mutex;

use qt_des::{Customer, Engine, Length, Outcome, Scope, Simulation, Statistic, System, Watch};
use qt_dist::Law;

pub fn exponential(mean: f64) -> Law {
    Law::exponential(mean).unwrap()
}

pub fn constant(value: f64) -> Law {
    Law::deterministic(value).unwrap()
}

pub fn two_moments(mean: f64, cv: f64) -> Law {
    qt_dist::fit::two_moments(mean, cv).unwrap()
}

pub fn settings(engine: Option<Engine>, customers: u64, statistics: &[Statistic]) -> Simulation {
    let mut simulation = Simulation::default();
    (simulation.engine, simulation.length, simulation.statistics) =
        (engine, Length::Customers(customers), statistics.to_vec());
    simulation
}

/// Every arrival is accounted for, and Little's law holds on the very path.
pub fn audited(outcome: Outcome) -> Outcome {
    for ledger in outcome.ledgers() {
        assert_eq!(
            ledger.arrivals,
            ledger.served + ledger.lost + ledger.abandoned + ledger.present
        );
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
    let half = estimate.half_width.unwrap();
    assert!(
        (estimate.value - exact).abs() <= 2.5 * half && half <= 0.06 * exact,
        "{statistic:?}: {estimate:?} against {exact}"
    );
}

struct Listing(Mutex<Vec<Customer>>);

impl Watch for Listing {
    fn wants_customers(&self) -> bool {
        true
    }

    fn list(&self, _: usize, customers: &[Customer]) {
        self.0.lock().unwrap().extend(customers);
    }
}

/// The first customers to leave, in the order of their arrival.
pub fn trace(system: &System, engine: Engine, customers: u64) -> Vec<Customer> {
    let (mut simulation, listing) =
        (settings(Some(engine), customers, &[]), Listing(Mutex::default()));
    (simulation.replications, simulation.warm_up) = (1, Some(0));
    audited(simulation.run_watched(system, &listing).unwrap());
    let mut all = listing.0.into_inner().unwrap();
    assert!(
        engine != Engine::Events || all.is_sorted_by(|a, b| a.departure <= b.departure),
        "the clock ran back"
    );
    all.sort_by_key(|customer| customer.number);
    all
}
