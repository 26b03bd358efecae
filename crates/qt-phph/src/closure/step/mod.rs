//! One Newton step: the linearised balance, equation (18) of the derivation, solved level by level.
//!
//! The unknown `v` of a state is the change of its moments over its probability. A level depends on
//! the one below only through `α`, the mean change that arrivals carry through each channel:
//! equation (20). So the step takes two sweeps, and never solves more than one level at once.
//!
//! 1. From the top down, [`system`] writes and solves a level's equation (21), and [`gains`] turns
//!    the result into the level's gains: `v(n) = G(n) [α(n − 1); 1]`, equation (22).
//! 2. From the bottom up, each level's gains give its `v`, and that gives the next `α`.

mod gains;
mod system;

use fearless_simd::{Simd, dispatch};
use qt_dist::numeric::dot;

use super::equations::{Equations, Flows, Guess};
use crate::matrix::{Matrix, padded};
use crate::rates::Rates;
use crate::vector::add_scaled;

/// A smaller flow through a channel counts as none, so that its inverse is finite.
const LEAST_FLOW: f64 = 1e-290;

/// The space for the steps of one set of equations.
pub(super) struct Stepper {
    /// The unknowns of one state.
    size: usize,
    /// The entries of `α`: `size` for each channel.
    carried: usize,

    /// Equation (21) of the present level, as the columns `[B | α(n), 1 | α(n − 1)]`. Where the
    /// arrival phases are acyclic, `B` is only each state's block against itself.
    system: Matrix,
    /// The column of `system` at which `α(n)` starts: what leaves for the level above.
    leaving_column: usize,
    /// The column of `system` at which `α(n − 1)` starts: what enters from the level below.
    entering_column: usize,

    /// Equation (20) of the present level, as the columns `[α(n) | α(n − 1), 1]`.
    channels: Matrix,
    /// One row of that while it is summed, as the columns `[α(n), 1 | α(n − 1)]`.
    channel_row: Vec<f64>,
    /// Each arrival phase's share of the flow through each channel, by phase and then channel.
    weights: Vec<f64>,

    /// The derivative of `g` by the moments, for each state of the present level.
    completions: Matrix,
    /// The change of `g` in one state, as a function of `[α; 1]`.
    completed: Matrix,
    /// What departures bring down from the level above, as a function of `[α; 1]`.
    falling: Matrix,
    flows: Flows,

    /// `G` of every state of every level.
    gains: Matrix,
}

/// The level that a sweep has reached.
#[derive(Clone, Copy)]
struct Level<'a> {
    equations: &'a Equations<'a>,
    rates: &'a Rates,
    guess: &'a Guess,
    /// Its place in the window.
    index: usize,
    /// `n`, the number present.
    number: usize,
}

impl<'a> Level<'a> {
    #[inline(always)]
    fn new(equations: &'a Equations, guess: &'a Guess, index: usize) -> Self {
        let number = equations.window.lowest + index;
        Self { equations, rates: equations.rates, guess, index, number }
    }

    /// The place of this level's first state among all states.
    #[inline(always)]
    fn first_state(&self) -> usize {
        self.index * self.rates.arrival_phases
    }

    /// `P(j | n)` for this level's arrival phases, followed by those of the levels above.
    #[inline(always)]
    fn shares(&self) -> &'a [f64] {
        &self.guess.levels.shares[self.first_state()..]
    }
}

impl Stepper {
    pub fn new(equations: &Equations) -> Self {
        let rates = equations.rates;
        let size = equations.basis.size();
        let rows = rates.arrival_phases * size;
        let carried = rates.channels * size;

        let affine_width = padded(carried + 1);
        let leaving_column = padded(if rates.acyclic { size } else { rows });
        let entering_column = leaving_column + affine_width;

        Self {
            size,
            carried,
            system: Matrix::new(rows, entering_column + carried),
            leaving_column,
            entering_column,
            channels: Matrix::new(carried, padded(carried) + affine_width),
            channel_row: vec![0.0; affine_width + padded(carried)],
            weights: vec![0.0; rates.arrival_phases * rates.channels],
            completions: Matrix::new(rows, size),
            completed: Matrix::new(size, affine_width),
            falling: Matrix::new(rows, affine_width),
            flows: Flows::new(rates.channels),
            gains: Matrix::new(equations.window.len() * rows, affine_width),
        }
    }

    /// The change of every cumulant. Singular equations give changes that are not finite.
    pub fn step(&mut self, equations: &Equations, guess: &Guess) -> Vec<f64> {
        dispatch!(fearless_simd::Level::new(), simd => self.sweep_down(simd, equations, guess));
        self.sweep_up(equations, guess)
    }

    /// Finds the gains of every level.
    #[inline(always)]
    fn sweep_down<S: Simd>(&mut self, simd: S, equations: &Equations, guess: &Guess) {
        for index in (0..equations.window.len()).rev() {
            let level = Level::new(equations, guess, index);
            equations.flows(&guess.levels, index, &mut self.flows);

            self.solve_system(simd, level);
            self.solve_channels(simd, level);
            self.store_gains(simd, level);
            if index > 0 {
                self.pass_down(simd, level);
            }
        }
    }

    /// Applies the gains, and turns each change of moments into a change of cumulants.
    fn sweep_up(&mut self, equations: &Equations, guess: &Guess) -> Vec<f64> {
        let Self { size, carried, .. } = *self;
        let basis = equations.basis;
        let mut changes = vec![0.0; guess.cumulants.len()];
        let mut moment_change = vec![0.0; size];
        let mut entering = vec![0.0; carried + 1];
        let mut leaving = vec![0.0; carried + 1];

        for index in 0..equations.window.len() {
            let level = Level::new(equations, guess, index);
            self.weigh_phases(level);
            entering[carried] = 1.0;
            leaving.fill(0.0);

            let weights_by_phase = self.weights.chunks_exact(level.rates.channels);
            for (state, weights) in (level.first_state()..).zip(weights_by_phase) {
                // Equation (22), and the state's part of equation (20).
                for (row, change) in (state * size..).zip(&mut moment_change) {
                    *change = dot(&self.gains[row][..=carried], &entering[..=carried]);
                }
                for (&weight, channel) in weights.iter().zip(leaving.chunks_exact_mut(size)) {
                    add_scaled(weight, &moment_change, channel);
                }

                // `δK = exp(−K) v`. Its constant term is the change of the state's probability,
                // which is dropped: the next guess finds the probabilities exactly.
                let solved = equations.solved_terms(index, guess.levels.shares[state]);
                let inverse = &guess.inverses[state * basis.full_size()..];
                basis.multiply(inverse, &moment_change, &mut changes[state * size..][..solved]);
                changes[state * size] = 0.0;
            }
            std::mem::swap(&mut entering, &mut leaving);
        }
        changes
    }

    /// Finds the weights of equation (20), and returns the channel with the greatest flow.
    #[inline(always)]
    fn weigh_phases(&mut self, level: Level) -> usize {
        let Rates { arrival_phases, channels, .. } = *level.rates;
        let to_channel = &level.rates.arrivals(level.number).to_channel;
        let shares = &level.shares()[..arrival_phases];

        let mut busiest = 0;
        let mut greatest_flow = 0.0;
        for channel in 0..channels {
            let flow = |phase: usize| shares[phase] * to_channel[phase * channels + channel];
            let total: f64 = (0..arrival_phases).map(flow).sum();

            let scale = if total > LEAST_FLOW { 1.0 / total } else { 0.0 };
            for phase in 0..arrival_phases {
                self.weights[phase * channels + channel] = flow(phase) * scale;
            }

            if total > greatest_flow {
                busiest = channel;
                greatest_flow = total;
            }
        }
        busiest
    }
}
