//! The balance of the moments, equation (11) of the derivation, term by term.
//!
//! Each state's equation is divided by the state's probability. Only ratios of neighbouring
//! probabilities are then left, so a level of probability 1e-15 is solved as well as any other.

use super::equations::{Equations, Flows};
use super::operators::Operators;
use crate::levels::Levels;
use crate::rates::{Arrivals, Rates};
use crate::vector::{add_scaled, scale};

/// The polynomials of every state that follow from its cumulants, by state and then by monomial.
pub(super) struct Moments {
    /// `M`, equation (6), up to the order.
    pub values: Vec<f64>,
    /// `g`, equation (7), at the level's speed of service.
    pub completing: Vec<f64>,
    /// `exp(−K)`, to degree `order + 1`.
    pub inverses: Vec<f64>,
}

impl Moments {
    pub fn new(equations: &Equations, cumulants: &[f64]) -> Self {
        let Equations { rates, basis, window, .. } = *equations;
        let size = basis.size();
        let full_size = basis.full_size();
        let phases = rates.arrival_phases;

        let mut values = vec![0.0; cumulants.len()];
        let mut inverses = vec![0.0; cumulants.len() / size * full_size];
        let mut completing = vec![0.0; cumulants.len()];
        let mut closed = vec![0.0; full_size];

        for (index, level) in window.levels().enumerate() {
            let speed = rates.service_speed(level);
            let complete = &equations.operators(level).complete;
            let dirichlet = equations.dirichlet(index);

            for state in index * phases..(index + 1) * phases {
                let own = state * size..(state + 1) * size;
                let inverse = &mut inverses[state * full_size..][..full_size];
                basis.exponentials(&cumulants[own.clone()], &mut closed, inverse);
                if let Some(dirichlet) = &dirichlet {
                    dirichlet.close(&cumulants[own.clone()], &mut closed, inverse);
                }

                complete.add(speed, &closed, &mut completing[own.clone()]);
                values[own].copy_from_slice(&closed[..size]);
            }
        }
        Self { values, completing, inverses }
    }
}

/// The right side of equation (11) in every state, over the state's probability.
pub(super) fn residuals(equations: &Equations, levels: &Levels, moments: &Moments) -> Vec<f64> {
    let size = equations.basis.size();
    let mut residuals = vec![0.0; moments.values.len()];
    let mut carried = Carried::new(equations.rates.channels, size);

    for index in 0..equations.window.len() {
        let balance = LevelBalance::new(equations, levels, moments, index);
        equations.flows(levels, index, &mut carried.flows);
        carried.advance(&balance);

        for phase in 0..equations.rates.arrival_phases {
            let state = balance.first_state + phase;
            // The constant term alone is the state's probability, which balances already.
            if equations.solved_terms(index, levels.shares[state]) <= 1 {
                continue;
            }
            let sum = &mut residuals[state * size..][..size];
            let inverse_share = 1.0 / levels.shares[state];

            balance.add_own(phase, sum);
            balance.add_phase_changes(phase, inverse_share, sum);
            balance.add_arrivals(phase, inverse_share, &carried, sum);
            if !balance.is_highest {
                balance.add_departures_from_above(phase, inverse_share, &carried.flows, sum);
            }

            // The probabilities balance exactly. What is left in their term is rounding. To take
            // away a multiple of `M` clears it, and moves no other term of the drift `R / M`.
            let rounding = sum[0];
            add_scaled(-rounding, balance.moments(state), sum);
        }
    }
    residuals
}

/// The moments that arrivals carry, by channel and then by monomial.
struct Carried {
    flows: Flows,
    /// Into the present level from below, after equation (9).
    entering: Vec<f64>,
    /// Out of the present level.
    leaving: Vec<f64>,
    /// Room for a copy of one channel.
    copy: Vec<f64>,
}

impl Carried {
    fn new(channels: usize, size: usize) -> Self {
        Self {
            flows: Flows::new(channels),
            entering: vec![0.0; channels * size],
            leaving: vec![0.0; channels * size],
            copy: vec![0.0; size],
        }
    }

    /// Moves up one level: what left the level below enters this one.
    #[inline(always)]
    fn advance(&mut self, balance: &LevelBalance) {
        let LevelBalance { rates, level, size, .. } = *balance;
        std::mem::swap(&mut self.entering, &mut self.leaving);

        self.leaving.fill(0.0);
        let rates_by_phase = balance.process.to_channel.chunks_exact(rates.channels);
        for (state, to_channel) in (balance.first_state..).zip(rates_by_phase) {
            for (rate, channel) in to_channel.iter().zip(self.leaving.chunks_exact_mut(size)) {
                let flow = balance.arrival_speed * rate * balance.shares[state];
                add_scaled(flow, balance.moments(state), channel);
            }
        }

        let starts_at_once = !balance.is_lowest && level <= rates.servers;
        for (channel, flow) in self.entering.chunks_exact_mut(size).zip(&self.flows.rising) {
            // From units of the level below's probability to units of this one's.
            scale(if channel[0] > 0.0 { flow / channel[0] } else { 0.0 }, channel);

            if starts_at_once {
                self.copy.copy_from_slice(channel);
                balance.operators.restart.add(1.0 / balance.busy, &self.copy, channel);
            }
        }
    }
}

/// What the equations of one level's states have in common.
struct LevelBalance<'a> {
    rates: &'a Rates,
    operators: &'a Operators,
    process: &'a Arrivals,
    /// `P(j | n)`, `M` and `g` of all states.
    shares: &'a [f64],
    moments: &'a [f64],
    completing: &'a [f64],
    size: usize,

    level: usize,
    first_state: usize,
    is_lowest: bool,
    is_highest: bool,
    busy: f64,
    arrival_speed: f64,
    /// The share of departures that reach the level below.
    falls: f64,
}

impl<'a> LevelBalance<'a> {
    #[inline(always)]
    fn new(
        equations: &'a Equations,
        levels: &'a Levels,
        moments: &'a Moments,
        index: usize,
    ) -> Self {
        let Equations { rates, window, .. } = *equations;
        let level = window.lowest + index;

        Self {
            rates,
            operators: equations.operators(level),
            process: rates.arrivals(level),
            shares: &levels.shares,
            moments: &moments.values,
            completing: &moments.completing,
            size: equations.basis.size(),

            level,
            first_state: index * rates.arrival_phases,
            is_lowest: index == 0,
            is_highest: level == window.highest,
            busy: rates.busy(level) as f64,
            arrival_speed: rates.arrival_speed(level),
            falls: window.falls(level),
        }
    }

    #[inline(always)]
    fn moments(&self, state: usize) -> &'a [f64] {
        &self.moments[state * self.size..][..self.size]
    }

    #[inline(always)]
    fn completing(&self, state: usize) -> &'a [f64] {
        &self.completing[state * self.size..][..self.size]
    }

    /// The terms in the state's own moments: equation (8), and the diagonal of `D0`.
    #[inline(always)]
    fn add_own(&self, phase: usize, sum: &mut [f64]) {
        let Self { rates, operators, level, falls, .. } = *self;
        let moments = self.moments(self.first_state + phase);
        let completing = self.completing(self.first_state + phase);

        let changing = self.arrival_speed * self.process.event_rates[phase];
        add_scaled(-changing - falls * rates.abandoning(level), moments, sum);

        operators.progress.add(rates.service_speed(level), moments, sum);
        add_scaled(-falls * self.busy, completing, sum);
        operators.watched.add(1.0, completing, sum);

        // At an edge of the window, a departure that does not leave the level starts a fresh service.
        if falls < 1.0 {
            operators.restart.add(1.0 - falls, completing, sum);
        }
    }

    /// The rest of `D0`: the arrival phase changes, with no arrival.
    #[inline(always)]
    fn add_phase_changes(&self, phase: usize, inverse_share: f64, sum: &mut [f64]) {
        for inflow in &self.process.inflows[phase] {
            let source = self.first_state + inflow.from;
            let weight = self.arrival_speed * inflow.rate * self.shares[source] * inverse_share;
            add_scaled(weight, self.moments(source), sum);
        }
    }

    /// `D1`: arrivals from the level below, and at the highest level its own, which stay there.
    #[inline(always)]
    fn add_arrivals(&self, phase: usize, inverse_share: f64, carried: &Carried, sum: &mut [f64]) {
        let process_below = self.rates.arrivals(self.level.saturating_sub(1));

        for channel in 0..self.rates.channels {
            let route = channel * self.rates.arrival_phases + phase;
            let weight = process_below.from_channel[route] * inverse_share;
            add_scaled(weight, &carried.entering[channel * self.size..], sum);

            if self.is_highest {
                let weight = self.process.from_channel[route] * inverse_share;
                add_scaled(weight, &carried.leaving[channel * self.size..], sum);
            }
        }
    }

    /// Equation (10). Its `c − E + σ·z` is the number busy, and then `restart`.
    #[inline(always)]
    fn add_departures_from_above(
        &self,
        phase: usize,
        inverse_share: f64,
        flows: &Flows,
        sum: &mut [f64],
    ) {
        let Self { rates, level, .. } = *self;
        let source = self.first_state + rates.arrival_phases + phase;
        let weight = flows.above * self.shares[source] * inverse_share;
        let completing = self.completing(source);

        add_scaled(weight * rates.busy(level + 1) as f64, completing, sum);
        if level >= rates.servers {
            self.operators.restart.add(weight, completing, sum);
            add_scaled(weight * rates.abandoning(level + 1), self.moments(source), sum);
        }
    }
}
