//! What is known so far, and the steps that add to it: each solves a law that has one unknown left.

use super::Quantity::{self, *};
use super::Step;
use super::laws::{INTERACTIVE_LAW, LAWS, ProductLaw};
use crate::error::{self, Error};

pub(super) struct Known {
    values: [Option<f64>; Quantity::COUNT],
    /// Quantities that are 1 because they were not given. Formulas leave them out.
    assumed: Vec<Quantity>,
    steps: Vec<Step>,
}

/// A product of known quantities.
pub(super) struct Product {
    pub value: f64,
    symbols: Vec<&'static str>,
}

impl Product {
    pub fn formula(&self) -> String {
        if self.symbols.is_empty() { "1".into() } else { self.symbols.join("·") }
    }

    fn formula_over(&self, divisor: &Self) -> String {
        match divisor.symbols[..] {
            [] => self.formula(),
            [only] => format!("{}/{only}", self.formula()),
            _ => format!("{}/({})", self.formula(), divisor.formula()),
        }
    }
}

impl Known {
    pub fn new(given: &[(Quantity, f64)]) -> Result<Self, Error> {
        let mut known = Self { values: Default::default(), assumed: Vec::new(), steps: Vec::new() };
        for &(quantity, value) in given {
            if quantity.may_be_zero() {
                error::non_negative(quantity.name(), value)?;
            } else {
                error::positive(quantity.name(), value)?;
            }
            known.values[quantity as usize] = Some(value);
        }

        if known.lacks(Servers) {
            known.assume_one(Servers);
        }
        if known.lacks(Visits) && known.lacks(Demand) && known.lacks(DeviceThroughput) {
            known.assume_one(Visits);
        }
        Ok(known)
    }

    pub fn get(&self, quantity: Quantity) -> Option<f64> {
        self.values[quantity as usize]
    }

    fn lacks(&self, quantity: Quantity) -> bool {
        self.get(quantity).is_none()
    }

    fn assume_one(&mut self, quantity: Quantity) {
        self.values[quantity as usize] = Some(1.0);
        self.assumed.push(quantity);
    }

    /// With one visit, the demand is the service time and the device has the system's throughput.
    fn shown_as(&self, quantity: Quantity) -> Quantity {
        match quantity {
            Demand if self.assumed.contains(&Visits) => ServiceTime,
            DeviceThroughput if self.assumed.contains(&Visits) => Throughput,
            _ => quantity,
        }
    }

    /// The steps taken, but for those that only give a quantity a second name.
    pub fn into_steps(mut self) -> Vec<Step> {
        let mut steps = std::mem::take(&mut self.steps);
        steps.retain(|step| self.shown_as(step.quantity) == step.quantity);
        steps
    }

    /// The product of the `factors`, if all are known.
    pub fn product<'a>(&self, factors: impl IntoIterator<Item = &'a Quantity>) -> Option<Product> {
        let mut product = Product { value: 1.0, symbols: Vec::new() };
        for &factor in factors {
            product.value *= self.get(factor)?;
            if !self.assumed.contains(&factor) {
                product.symbols.push(self.shown_as(factor).symbol());
            }
        }
        Some(product)
    }

    /// Derives one more quantity. False if none follows.
    pub fn take_step(&mut self) -> bool {
        let by_products = LAWS.iter().find_map(|law| self.solve(law));
        let next = by_products.or_else(|| self.add_up()).or_else(|| self.balance_flow());
        let Some(step) = next else { return false };

        self.values[step.quantity as usize] = Some(step.value);
        self.steps.push(step);
        true
    }

    /// The law's one unknown, on whichever side it is.
    fn solve(&self, law: &ProductLaw) -> Option<Step> {
        let solve_side = |own: &[Quantity], other: &[Quantity]| {
            let unknown = *own.iter().find(|&&quantity| self.lacks(quantity))?;
            let dividend = self.product(other)?;
            let divisor = self.product(own.iter().filter(|&&quantity| quantity != unknown))?;

            let formula = dividend.formula_over(&divisor);
            step(unknown, dividend.value / divisor.value, law.name, &formula)
        };
        solve_side(law.left, law.right).or_else(|| solve_side(law.right, law.left))
    }

    /// A user's cycle is a response and a think, and every user is in the one or the other.
    fn add_up(&self) -> Option<Step> {
        match [Cycle, Response, Think].map(|quantity| self.get(quantity)) {
            [None, Some(response), Some(think)] => {
                step(Cycle, response + think, INTERACTIVE_LAW, "R + Z")
            }
            [Some(cycle), None, Some(think)] => {
                step(Response, cycle - think, INTERACTIVE_LAW, "M/X − Z")
            }
            [Some(cycle), Some(response), None] => {
                step(Think, cycle - response, INTERACTIVE_LAW, "M/X − R")
            }
            _ if self.lacks(Throughput) => {
                let thinking = self.get(Users)? - self.get(InSystem)?;
                let law = "Little's law, for those who think";
                step(Throughput, thinking / self.get(Think)?, law, "(M − N)/Z")
            }
            _ => None,
        }
    }

    /// The last resort: as many leave as come.
    fn balance_flow(&self) -> Option<Step> {
        let law = "flow balance, which is assumed";
        match [ArrivalRate, Throughput].map(|quantity| self.get(quantity)) {
            [Some(rate), None] => step(Throughput, rate, law, "λ"),
            [None, Some(rate)] if !self.lacks(Arrivals) => step(ArrivalRate, rate, law, "X"),
            _ => None,
        }
    }
}

/// None where the law divided by 0, and so says nothing.
fn step(quantity: Quantity, value: f64, law: &'static str, formula: &str) -> Option<Step> {
    let formula = format!("{} = {formula}", quantity.symbol());
    value.is_finite().then_some(Step { quantity, value, law, formula })
}
