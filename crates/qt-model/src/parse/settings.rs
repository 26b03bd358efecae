//! The tables `[solver]` and `[simulation]`.

use qt_des::{Length, Simulation};

use super::field::Field;
use crate::error::Error;
use crate::error::key::KeyProblem;
use crate::limits;
use crate::request::{Effort, Settings, Watcher};
use crate::spec::keys::key::Rivalry;
use crate::spec::keys::question::{simulation, solver};
use crate::spec::keys::root;
use crate::vocabulary::method::{Choice, ENGINES, METHODS, Method};

/// Finer than any input is known, and within the closure's reach in milliseconds.
const DEFAULT_TOLERANCE: f64 = 1e-3;

pub(super) fn settings(top: &Field) -> Result<Settings, Error> {
    let table = top.table(root::SOLVER);
    let order = table.optional(solver::ORDER, |order| order.count(1, qt_phph::MAX_ORDER))?;
    let choice = choice(&table)?;
    let tolerance = table.optional(solver::TOLERANCE, |field| share(field, "0.001"))?;

    let table = top.table(root::SIMULATION);
    let length = length(&table)?;

    Ok(Settings {
        choice,
        order,
        tolerance: tolerance.unwrap_or(DEFAULT_TOLERANCE),
        has_tolerance: tolerance.is_some(),
        effort: Effort::Main,
        simulation: simulation(&table, length, most_replications(top))?,
        has_length: length.is_some(),
        watcher: Watcher::default(),
    })
}

/// An order is for the closure, and so chooses it.
fn choice(table: &Field) -> Result<Choice, Error> {
    let closure = Choice::Only(Method::Closure);
    let order = table.get(solver::ORDER);

    let Some(method) = table.get(solver::METHOD) else {
        return Ok(if order.is_some() { closure } else { Choice::Auto });
    };
    let named = method.choice(&METHODS)?;
    let Some(order) = order else { return Ok(named) };

    if named == Choice::Auto {
        Ok(Choice::ClosureFirst)
    } else if named == closure || method.place().overrules(order.place()) {
        Ok(named)
    } else {
        Err(order.refuse(KeyProblem::OrderWithoutClosure { method: method.node.shown() }))
    }
}

fn share(field: &Field, example: &str) -> Result<f64, Error> {
    let expected = format!("above 0 and below 1, such as {example}");
    field.such_that(|share| share > 0.0 && share < 1.0, &expected)
}

fn length(table: &Field) -> Result<Option<Length>, Error> {
    table.at_most_one(Rivalry::Length)?;

    if let Some(customers) = table.get(simulation::CUSTOMERS) {
        return Ok(Some(Length::Customers(customers.long_count(1, limits::CUSTOMERS)?)));
    }
    table.optional(simulation::PRECISION, |field| share(field, "0.01").map(Length::Precision))
}

/// A run through a span is short, so there may be far more of them than of long runs.
fn most_replications(top: &Field) -> usize {
    let has_span = top.first_of(&[root::TIME, root::FORECAST]).is_some();
    if has_span { limits::RUNS } else { limits::REPLICATIONS }
}

fn simulation(table: &Field, length: Option<Length>, most: usize) -> Result<Simulation, Error> {
    let mut settings = Simulation::default();
    settings.asked.length = length;
    settings.length = length.unwrap_or(settings.length);

    if let Some(count) = table.get(simulation::REPLICATIONS) {
        settings.replications = count.count(1, most)?;
        settings.asked.replications = Some(settings.replications);
    }
    if let Some(count) = table.get(simulation::WARMUP)
        && count.node.scalar().as_deref() != Some("auto")
    {
        settings.warm_up = Some(count.long_count(0, limits::CUSTOMERS)?);
    }

    // A seed may have more digits than a float keeps.
    if let Some(seed) = table.get(simulation::SEED) {
        settings.seed = seed.text()?.parse().map_err(|_| seed.must("a whole number, 0 or more"))?;
    }
    if let Some(engine) = table.get(simulation::ENGINE) {
        settings.engine = engine.choice(&ENGINES)?;
    }
    Ok(settings)
}
