//! The cumulants of every state, and the damped Newton iteration that finds them.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::balance::Equations;
use super::basis::Basis;
use super::operators::Operators;
use super::step::Stepper;
use crate::Error;
use crate::levels::Levels;
use crate::rates::Rates;
use crate::window::Window;

/// The longest step in any scaled unknown.
const STRIDE: f64 = 0.3;

/// What the first cumulant above the order is taken to be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Rule {
    /// 0, as in a normal law.
    Normal,
    /// What the lower ones imply for a Dirichlet mixture.
    Dirichlet,
}

/// `K = ln M` for each level of a window and each arrival phase.
#[derive(Debug, Clone)]
pub(crate) struct Cumulants {
    pub basis: Arc<Basis>,
    pub rule: Rule,
    pub window: Window,
    /// The phase law `x̄` that the first cumulants are measured from.
    pub frame: Vec<f64>,
    pub values: Vec<f64>,
    /// Newton steps taken so far, at all orders.
    pub steps: usize,
    /// The count of steps at which to give up.
    pub last_step: usize,
}

impl Cumulants {
    /// Order 1.
    pub fn first(rates: &Rates, window: Window) -> Result<(Self, Levels), Error> {
        let basis = Arc::new(Basis::new(rates.service_phases - 1, 1));
        let frame = rates.service(window.highest).0.equilibrium.clone();
        let mut guess = Self {
            basis,
            rule: Rule::Normal,
            window,
            frame,
            values: Vec::new(),
            steps: 0,
            last_step: 1000,
        };
        guess.start_independent(rates);
        let levels = guess
            .converge(rates, window.levels())
            .or_else(|| guess.converge_gradually(rates, window.levels()))
            .ok_or_else(|| Error::NoConvergence("order 1".into()))?;
        Ok((guess, levels))
    }

    /// Puts each server in the equilibrium law by itself, which is exact for exponential service.
    fn start_independent(&mut self, rates: &Rates) {
        let size = self.basis.size();
        self.values = vec![0.0; self.window.len() * rates.arrival_phases * size];
        for (level, states) in
            self.window.levels().zip(self.values.chunks_mut(rates.arrival_phases * size))
        {
            let own = &rates.service(level).0.equilibrium;
            for state in states.chunks_mut(size) {
                (0..self.basis.variables)
                    .for_each(|phase| state[1 + phase] = own[phase] - self.frame[phase]);
            }
        }
    }

    /// Starts afresh from exponential service, and moves to the real law in strides.
    pub fn converge_gradually(
        &mut self,
        rates: &Rates,
        linked: RangeInclusive<usize>,
    ) -> Option<Levels> {
        self.start_independent(rates);
        // A slow phase shows only as the blend nears the real law, so the strides are in logarithms.
        let slowest = rates
            .services
            .iter()
            .flat_map(|law| {
                (0..rates.service_phases).map(|phase| -law.generator(phase, phase) * law.mean)
            })
            .fold(0.5, f64::min);
        let (mut reached, mut stride) = (0.0_f64, 0.25);
        // Order 1 has a solution all the way. A higher one may cease to, which short strides show.
        let least = if self.basis.order == 1 { 1e-8 } else { 5e-3 };
        while stride > least {
            let way = (reached + stride).min(1.0);
            let real = (1.0 - slowest.powf(way)) / (1.0 - slowest);
            match self.iterate(&rates.blended(real), linked.clone(), way < 1.0) {
                Some(levels) if way == 1.0 => return Some(levels),
                Some(_) => (reached, stride) = (way, (1.25 * stride).min(0.25)),
                None => stride = (way - reached) / 2.0,
            }
        }
        None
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
        Self { basis, window, frame: self.frame.clone(), values, last_step: usize::MAX, ..*self }
    }

    /// Solves the equations from the present guess, which stays as it is on failure.
    ///
    /// Cumulants of degree 2 and more are solved for only at the `linked` levels.
    pub fn converge(&mut self, rates: &Rates, linked: RangeInclusive<usize>) -> Option<Levels> {
        self.iterate(rates, linked, false)
    }

    fn iterate(
        &mut self,
        rates: &Rates,
        linked: RangeInclusive<usize>,
        roughly: bool,
    ) -> Option<Levels> {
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
            rule: self.rule,
            frame: &self.frame,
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
        let settled = if roughly {
            0.02
        } else if basis.order >= rates.servers {
            1e-6
        } else {
            5e-4
        };
        let (mut stepper, mut norms) = (Stepper::new(&equations), [0.0; 3]);
        let rounds = if roughly { 10 } else { 30 };
        for round in 0..self.last_step.saturating_sub(self.steps).min(rounds) {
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
