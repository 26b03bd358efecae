//! The moment closure: the joint phase law of the busy servers, by its first few cumulants.

mod balance;
mod basis;
mod cost;
mod dirichlet;
mod newton;
mod operators;
mod raise;
mod step;

pub(crate) use basis::Basis;
pub(crate) use cost::afford;
pub(crate) use newton::{Cumulants, Rule};
use raise::{Raised, raise};

use crate::rates::Rates;
use crate::waiting::Busy;
use crate::window::{Reach, Window, plain_levels};
use crate::{Budget, Error, Queue, Solution};

/// The highest order of the closure.
pub const MAX_ORDER: usize = 8;

/// The moment closure. Order `r` follows the joint phases of any `r` busy servers and the arrival
/// phase, at each level. It is exact for exponential service, and once `r` reaches the servers.
///
/// It is weak where a coefficient of variation is 10 or more: look at [`Estimate::error`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Closure {
    order: Option<usize>,
    tolerance: f64,
    budget: Budget,
}

impl Default for Closure {
    /// Raises the order until the estimated error is within 0.1%.
    fn default() -> Self {
        Self { order: None, tolerance: 1e-3, budget: Budget::default() }
    }
}

/// A solution of the closure, with those of the orders below that estimate its error.
#[derive(Debug, Clone)]
pub struct Estimate {
    solution: Solution,
    /// The orders below, the highest last.
    lower: Vec<Solution>,
    exact: bool,
    steps: usize,
    rough_tail: f64,
    shortfall: Option<Error>,
}

impl Closure {
    /// At this order, whatever its error.
    pub fn with_order(self, order: usize) -> Result<Self, Error> {
        if !(1..=MAX_ORDER).contains(&order) {
            return Err(Error::range("order", order as f64, format!("from 1 to {MAX_ORDER}")));
        }
        Ok(Self { order: Some(order), ..self })
    }

    /// With this bound on the relative error; see [`Estimate::is_within`].
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self, Error> {
        if !(tolerance > 0.0 && tolerance < 1.0) {
            return Err(Error::range("tolerance", tolerance, "above 0 and below 1"));
        }
        Ok(Self { tolerance, ..self })
    }

    /// With this limit on the cost of any one order. A fixed order may take 20 times the operations.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Solves at rising orders. Where one fails or costs too much, the estimate is that of the order
    /// below and has a [`shortfall`](Estimate::shortfall).
    pub fn solve(&self, queue: &Queue) -> Result<Estimate, Error> {
        self.solve_until(queue, |estimate| estimate.is_within(self.tolerance))
    }

    /// The same, with the caller's own test of when an estimate is good enough.
    pub fn solve_until(
        &self,
        queue: &Queue,
        mut accept: impl FnMut(&Estimate) -> bool,
    ) -> Result<Estimate, Error> {
        let rates = Rates::new(queue)?;
        let start = |solution, exact, steps| Estimate {
            solution,
            lower: Vec::new(),
            exact,
            steps,
            rough_tail: 0.0,
            shortfall: None,
        };
        if rates.service_phases == 1 {
            let levels = plain_levels(&rates, Reach::EXACT, &self.budget)?;
            return Ok(start(Solution::new(queue, &rates, &levels, None)?, true, 0));
        }
        let window = plain_levels(&rates, Reach::APPROXIMATE, &self.budget)?
            .narrower(&rates, Reach::APPROXIMATE)?;
        // An order that was asked for may take long, but not pass the memory.
        let patient = Budget { operations: 20.0 * self.budget.operations, ..self.budget };
        let this =
            &Self { budget: if self.order.is_some() { patient } else { self.budget }, ..*self };
        afford(&rates, window, self.order.unwrap_or(1), Rule::Normal, &this.budget)?;
        let mut reached = this.first(&rates, window)?;
        let solution = |Raised { cumulants, levels, .. }: &Raised| {
            Solution::new(
                queue,
                &rates,
                levels,
                Some(Busy::from_cumulants(&rates, cumulants, levels)),
            )
        };
        let mut estimate = start(solution(&reached)?, rates.servers == 1, reached.cumulants.steps);
        for order in 2..=self.order.unwrap_or(MAX_ORDER) {
            if estimate.exact || (self.order.is_none() && accept(&estimate)) {
                break;
            }
            let busy = estimate.solution.figures().utilization * rates.servers as f64;
            reached = match raise(&rates, &reached, busy, &this.budget) {
                Ok(higher) => higher,
                Err(reason) => return Ok(Estimate { shortfall: Some(reason), ..estimate }),
            };
            estimate.lower.push(std::mem::replace(&mut estimate.solution, solution(&reached)?));
            let (first, last) = (*reached.linked.start(), *reached.linked.end());
            estimate.exact = order >= rates.servers && first <= 2;
            estimate.steps = reached.cumulants.steps;
            estimate.rough_tail =
                last.checked_add(1).map_or(0.0, |level| estimate.solution.levels().at_least(level));
        }
        Ok(estimate)
    }

    fn first(&self, rates: &Rates, window: Window) -> Result<Raised, Error> {
        let (mut cumulants, mut levels) = Cumulants::first(rates, window)?;
        while let Some(wider) = levels.wider(rates, Reach::APPROXIMATE)? {
            afford(rates, wider, 1, Rule::Normal, &self.budget)?;
            cumulants = cumulants.resized(1, wider);
            match cumulants.converge(rates, wider.levels()) {
                Some(settled) => levels = settled,
                None => (cumulants, levels) = Cumulants::first(rates, wider)?,
            }
        }
        Ok(Raised { cumulants, levels, linked: 0..=usize::MAX })
    }
}

impl Estimate {
    /// The solution at the highest order reached.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The solutions at the orders below, from order 1 up.
    pub fn lower_orders(&self) -> &[Solution] {
        &self.lower
    }

    /// The order reached.
    pub fn order(&self) -> usize {
        self.lower.len() + 1
    }

    /// Whether the closure dropped nothing.
    pub fn is_exact(&self) -> bool {
        self.exact
    }

    /// The Newton steps taken, at all orders together.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The probability of the fullest levels, if they were so rare that they were left at order 1.
    /// [`error`](Self::error) does not hold for a figure that rests on them.
    pub fn rough_tail(&self) -> f64 {
        self.rough_tail
    }

    /// Why the order was not raised further, if it should have been.
    pub fn shortfall(&self) -> Option<&Error> {
        self.shortfall.as_ref()
    }

    /// The estimated absolute error of any figure: its change from the order below, or a share of the
    /// change before that, in case two orders agree by chance. It is 0 where the closure is exact,
    /// and unknown at order 1.
    pub fn error(&self, mut figure: impl FnMut(&Solution) -> f64) -> Option<f64> {
        if self.exact {
            return Some(0.0);
        }
        let (below, value) = (figure(self.lower.last()?), figure(&self.solution));

        let before =
            self.lower.iter().nth_back(1).map_or(0.0, |lowest| (below - figure(lowest)).abs());
        // A high order is needed only where the changes shrink slowly.
        let share = (0.1 * (self.order() as f64 - 3.0)).clamp(0.02, 0.3);
        // The window and the iteration leave a little, whatever the order.
        Some((value - below).abs().max(share * before) + 5e-6 * value.abs())
    }

    /// Whether the relative error is within `tolerance` for the number present, for the mean wait and
    /// the chance of waiting if that is above 1e-3, and for blocking if above 1e-4.
    pub fn is_within(&self, tolerance: f64) -> bool {
        let within = |figure: fn(&qt_analytic::Figures) -> f64| {
            let bound = tolerance * figure(self.solution.figures());
            self.error(|solution| figure(solution.figures())).is_some_and(|error| error <= bound)
        };
        let figures = self.solution.figures();
        within(|figures| figures.in_system)
            && (figures.p_wait <= 1e-3
                || within(|figures| figures.wait) && within(|figures| figures.p_wait))
            && (figures.p_block <= 1e-4 || within(|figures| figures.p_block))
    }
}
