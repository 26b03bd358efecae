//! The cumulants of every state, and the damped Newton iteration that finds them.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::balance::Equations;
use super::basis::{self, Basis};
use super::operators::Operators;
use super::step::Stepper;
use crate::levels::Levels;
use crate::rates::Rates;
use crate::window::Window;
use crate::{Budget, Error};

/// The longest step in any scaled unknown.
const STRIDE: f64 = 0.3;

/// `K = ln M` for each level of a window and each arrival phase.
#[derive(Debug, Clone)]
pub(crate) struct Cumulants {
    pub basis: Arc<Basis>,
    pub window: Window,
    /// The phase law `x̄` that the first cumulants are measured from.
    pub frame: Vec<f64>,
    pub values: Vec<f64>,
    /// Newton steps taken so far, at all orders.
    pub steps: usize,
}

/// Refuses an order whose cost on this window would pass the budget.
pub(crate) fn afford(
    rates: &Rates,
    window: Window,
    order: usize,
    budget: &Budget,
) -> Result<(), Error> {
    let variables = rates.service_phases - 1;
    let (size, full) = (basis::count(variables, order), basis::count(variables, order + 1));
    let (rows, carried) = (size * rates.arrival_phases as f64, size * rates.channels as f64 + 2.0);
    let block = if rates.acyclic { size } else { rows };
    let tables = basis::count(2 * variables, order + 1);
    let dense = rows * (block * (block + 2.0 * carried) + carried * (carried + size))
        + 2.0 * carried.powi(3);
    let level = 2.0 * dense + rates.arrival_phases as f64 * (2000.0 + 100.0 * tables);
    let held = rows * (carried + 10.0) + 2.0 * full * rates.arrival_phases as f64;
    let shared = rows * (block + 4.0 * carried) + 20.0 * tables * rates.services.len() as f64;
    budget.allow(5.0 * level * window.len() as f64, 8.0 * (held * window.len() as f64 + shared))
}

impl Cumulants {
    /// Order 1, reached from exponential service in as few strides as will converge.
    pub fn first(rates: &Rates, window: Window) -> Result<(Self, Levels), Error> {
        let basis = Arc::new(Basis::new(rates.service_phases - 1, 1));
        let frame = rates.service(window.highest).0.equilibrium.clone();
        let mut values = Vec::with_capacity(window.len() * rates.arrival_phases * basis.size());
        for level in
            window.levels().flat_map(|level| std::iter::repeat_n(level, rates.arrival_phases))
        {
            let shares =
                rates.service(level).0.equilibrium.iter().zip(&frame).take(basis.variables);
            values.push(0.0);
            values.extend(shares.map(|(own, frame)| own - frame));
        }
        let mut guess = Self { basis, window, frame, values, steps: 0 };
        let (mut reached, mut stride) = (0.0_f64, 1.0);
        while stride > 1e-7 && guess.steps < 1000 {
            let real = (reached + stride).min(1.0);
            match guess.converge(&rates.blended(real), window.levels()) {
                Some(levels) if real == 1.0 => return Ok((guess, levels)),
                Some(_) => reached = real,
                None => stride = (real - reached) / 2.0,
            }
        }
        Err(Error::NoConvergence("order 1".into()))
    }

    /// The same cumulants as a guess for another order and window.
    pub fn resized(&self, order: usize, window: Window) -> Self {
        let old = self.basis.size();
        let same = order == self.basis.order;
        let basis = if same {
            self.basis.clone()
        } else {
            Arc::new(Basis::new(self.basis.variables, order))
        };
        let row = self.values.len() / self.window.len();
        let mut values = Vec::with_capacity(window.len() * row / old * basis.size());
        for level in window.levels() {
            let index = level.clamp(self.window.lowest, self.window.highest) - self.window.lowest;
            for state in self.values[index * row..][..row].chunks_exact(old) {
                values.extend(state.iter().chain(std::iter::repeat(&0.0)).take(basis.size()));
            }
        }
        Self { basis, window, frame: self.frame.clone(), values, steps: self.steps }
    }

    /// Solves the equations from the present guess, which stays as it is on failure.
    ///
    /// Cumulants of degree 2 and more are solved for only at the `linked` levels.
    pub fn converge(&mut self, rates: &Rates, linked: RangeInclusive<usize>) -> Option<Levels> {
        let basis = &*self.basis;
        let degree =
            |level| rates.busy(level).min(if linked.contains(&level) { basis.order } else { 1 });
        let equations = Equations {
            rates,
            basis,
            operators: rates
                .services
                .iter()
                .map(|law| Operators::new(basis, law, &self.frame))
                .collect(),
            window: self.window,
            degrees: self.window.levels().map(degree).collect(),
        };
        let mut values = self.values.clone();
        for (level, &degree) in
            values.chunks_mut(basis.size() * rates.arrival_phases).zip(&equations.degrees)
        {
            level
                .chunks_mut(basis.size())
                .for_each(|state| state[basis.counts[degree]..].fill(0.0));
        }
        let mut point = equations.evaluate(values)?;
        // After a full step this short, what is left is about its square. An exact answer gets more.
        let settled = if basis.order >= rates.servers { 1e-6 } else { 5e-4 };
        let (mut stepper, mut norms) = (Stepper::new(&equations), [0.0; 3]);
        for round in 0..30 {
            self.steps += 1;
            norms[round % 3] = point.norm;
            let changes = stepper.step(&equations, &point);
            let (length, in_rates) = measure(&equations, &point.cumulants, &changes)?;
            let moved = |part: f64| {
                point.cumulants.iter().zip(&changes).map(|(old, by)| old + part * by).collect()
            };
            if length.max(in_rates) < settled {
                let values: Vec<f64> = moved(1.0);
                let levels = equations.settle(&values)?;
                self.values = values;
                return Some(levels);
            }
            // The residual may rise for a while: insisting on descent stalls.
            let (part, ceiling) =
                ((STRIDE / length).min(1.0), 100.0 * norms.into_iter().fold(1e-9, f64::max));
            let trial = |halvings: i32| equations.evaluate(moved(part / 2.0_f64.powi(halvings)));
            point = (0..12).filter_map(trial).find(|trial| trial.norm < ceiling)?;
        }
        None
    }
}

/// The largest scaled change of an unknown, and the largest relative change of a completion rate.
fn measure(equations: &Equations, values: &[f64], changes: &[f64]) -> Option<(f64, f64)> {
    let size = equations.basis.size();
    let (mut length, mut in_rates, mut scales) = (0.0_f64, 0.0_f64, vec![0.0; size]);
    let mut states = values.chunks_exact(size).zip(changes.chunks_exact(size));
    for level in equations.window.levels() {
        equations.scales(level, &mut scales);
        let operators = equations.operators(level);
        let base = operators.completion_rate(&[0.0]);
        for (values, changes) in states.by_ref().take(equations.rates.arrival_phases) {
            length = changes
                .iter()
                .zip(&scales)
                .fold(length, |most, (by, scale)| most.max((by * scale).abs()));
            let rate = operators.completion_rate(changes) - base;
            in_rates = in_rates.max((rate / operators.completion_rate(values)).abs());
        }
    }
    changes.iter().all(|change| change.is_finite()).then_some((length, in_rates))
}
