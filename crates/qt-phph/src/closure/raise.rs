//! From one order to the next, by ever more careful attempts.

use std::ops::RangeInclusive;

use super::cost::afford;
use super::newton::{Cumulants, Rule};
use crate::levels::Levels;
use crate::rates::Rates;
use crate::window::Reach;
use crate::{Budget, Error};

/// The emptiest and the rarest levels may have no solution above order 1. An attempt takes the
/// servers to be independent there.
#[derive(Clone, Copy)]
struct Attempt {
    rule: Rule,
    /// Start from exponential service, and not from the order below.
    gradual: bool,
    /// Leave out the levels below this share of the mean number busy.
    share: f64,
    /// Leave out the levels that are rarer than this.
    rarity: f64,
}

const ATTEMPTS: [Attempt; 6] = [
    Attempt { rule: Rule::Normal, gradual: false, share: 0.125, rarity: 1e-25 },
    Attempt { rule: Rule::Normal, gradual: false, share: 0.25, rarity: 1e-12 },
    Attempt { rule: Rule::Normal, gradual: false, share: 0.5, rarity: 1e-8 },
    Attempt { rule: Rule::Dirichlet, gradual: false, share: 0.0, rarity: 1e-25 },
    Attempt { rule: Rule::Dirichlet, gradual: true, share: 0.0, rarity: 1e-25 },
    Attempt { rule: Rule::Dirichlet, gradual: true, share: 0.5, rarity: 1e-8 },
];

/// The most probability that the emptiest levels may hold if they are left out. The error estimate
/// compares orders, so it cannot see what all of them lack.
const NEGLIGIBLE: f64 = 1e-5;

/// All the attempts at one order together may cost this many budgets.
const OVERDRAFT: f64 = 3.0;

/// A solved order.
pub(super) struct Raised {
    pub cumulants: Cumulants,
    pub levels: Levels,
    /// The levels at which the servers are not taken to be independent.
    pub linked: RangeInclusive<usize>,
}

/// The order above `lower`, in whose solution `busy` servers are busy on average.
pub(super) fn raise(
    rates: &Rates,
    lower: &Raised,
    busy: f64,
    budget: &Budget,
) -> Result<Raised, Error> {
    let order = lower.cumulants.basis.order + 1;
    let window = lower.levels.narrower(rates, Reach::APPROXIMATE)?;
    let (law, lowest) = (lower.levels.law()?, window.lowest.max(2));
    let mut mass = 0.0;
    let light = (lowest..window.highest).find(|&level| {
        mass += law.probability(level);
        mass > NEGLIGIBLE
    });
    let (mut steps, mut left) = (lower.cumulants.steps, OVERDRAFT * budget.operations);
    let mut tried = Vec::new();
    for Attempt { rule, gradual, share, rarity } in ATTEMPTS {
        let (first, last) = lower.levels.likely(rarity)?.into_inner();
        // A window that is linked to its edge stays so if it grows.
        let first = if first <= window.lowest { 0 } else { first };
        let last = if last >= window.highest { usize::MAX } else { last };
        let linked = first.max(light.unwrap_or(0).min((share * busy).ceil() as usize))..=last;
        let key = (rule, gradual, lowest.max(*linked.start()), last);
        if tried.contains(&key) {
            continue;
        }
        let cost = match afford(rates, window, order, rule, budget) {
            Err(_) if !tried.is_empty() => break,
            cost => cost?,
        };
        tried.push(key);
        let last_step = steps + (left / cost).min(150.0) as usize;
        let mut guess =
            Cumulants { rule, steps, last_step, ..lower.cumulants.resized(order, window) };
        let mut settled = if gradual {
            guess.converge_gradually(rates, linked.clone())
        } else {
            guess.converge(rates, linked.clone())
        };
        while let Some(levels) = settled {
            let Some(wider) = levels.wider(rates, Reach::APPROXIMATE)? else {
                return Ok(Raised { cumulants: guess, levels, linked });
            };
            afford(rates, wider, order, rule, budget)?;
            guess = guess.resized(order, wider);
            settled = guess.converge(rates, linked.clone());
        }
        left -= cost * (guess.steps - steps) as f64;
        steps = guess.steps;
    }
    Err(Error::NoConvergence(format!("order {order}")))
}
