//! What an order of the closure costs.

use super::basis::count;
use super::newton::Rule;
use crate::rates::Rates;
use crate::window::Window;
use crate::{Budget, Error};

/// The Newton steps that an order usually takes.
const USUAL_STEPS: f64 = 5.0;

/// The operations of one Newton step, unless the usual number of them would pass the budget.
pub(crate) fn afford(
    rates: &Rates,
    window: Window,
    order: usize,
    rule: Rule,
    budget: &Budget,
) -> Result<f64, Error> {
    let (variables, phases) = (rates.service_phases - 1, rates.arrival_phases as f64);
    let (size, full) = (count(variables, order), count(variables, order + 1));
    let (rows, carried) = (size * phases, size * rates.channels as f64 + 2.0);
    let block = if rates.acyclic { size } else { rows };
    let tables = count(2 * variables, order + 1);
    let dense = rows * (block * (block + 2.0 * carried) + carried * (carried + size))
        + 2.0 * carried.powi(3);
    let closing = match rule {
        Rule::Normal => 0.0,
        Rule::Dirichlet => {
            10.0 * size * rates.service_phases as f64 * (count(2 * variables, order) + 3.0 * full)
        }
    };
    let step = (2.0 * dense + phases * (2000.0 + 100.0 * tables + closing)) * window.len() as f64;
    let held = rows * (carried + 10.0) + 2.0 * full * phases;
    let shared = rows * (block + 4.0 * carried) + 20.0 * tables * rates.services.len() as f64;
    budget.allow(USUAL_STEPS * step, 8.0 * (held * window.len() as f64 + shared))?;
    Ok(step)
}
