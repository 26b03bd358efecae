//! Anderson's acceleration of an iteration on positive rates.
//!
//! Near a fixed point a round is almost linear. So the last few rounds show how a round's move
//! depends on where it starts, and least squares gives the blend of their outputs that moves least.

use qt_dist::numeric::dot;

use crate::vector::mix;

/// How many earlier rounds are remembered.
const MEMORY: usize = 5;

/// A difference is dropped if what is new in it is below this share of the present move.
const LEAST_NOVELTY: f64 = 1e-3;

/// A blended rate stays between these multiples of the round's own output.
const LEAST_FACTOR: f64 = 0.9;
const GREATEST_FACTOR: f64 = 1.1;

/// Works on logarithms, so that every rate stays positive.
#[derive(Default)]
pub(super) struct Mixer {
    last: Option<Outcome>,
    /// Differences between the outcomes of successive rounds, with their moves made orthonormal.
    differences: Vec<Outcome>,
}

/// What a round did to the logarithms of the rates.
#[derive(Clone)]
struct Outcome {
    moves: Vec<f64>,
    outputs: Vec<f64>,
}

impl Mixer {
    /// Replaces `input`, which gave `output`, by the blend of recent outputs that should move least.
    pub fn advance(&mut self, input: &mut [f64], output: &[f64]) {
        // A rate of 0, where arrivals pause, stays 0.
        let log = |rate: f64| if rate > 0.0 { rate.ln() } else { 0.0 };
        let outputs: Vec<f64> = output.iter().map(|&rate| log(rate)).collect();
        let moves = outputs.iter().zip(&*input).map(|(new, &old)| new - log(old)).collect();
        let outcome = Outcome { moves, outputs };

        if let Some(last) = self.last.replace(outcome.clone()) {
            self.remember_difference(last, &outcome);
        }

        let mut blend = outcome.outputs;
        for difference in &self.differences {
            mix(&[-dot(&difference.moves, &outcome.moves)], &difference.outputs, &mut blend);
        }

        for ((input, &output), log) in input.iter_mut().zip(output).zip(blend) {
            *input = log.exp().clamp(LEAST_FACTOR * output, GREATEST_FACTOR * output);
        }
    }

    fn remember_difference(&mut self, last: Outcome, present: &Outcome) {
        if self.differences.len() == MEMORY {
            self.differences.remove(0);
        }

        // Gram and Schmidt: keep only what the remembered differences do not explain.
        let mut difference = last;
        difference.subtract(1.0, present);
        for other in &self.differences {
            difference.subtract(dot(&other.moves, &difference.moves), other);
        }

        let length = difference.length();
        if length > LEAST_NOVELTY * present.length() {
            for entry in difference.moves.iter_mut().chain(&mut difference.outputs) {
                *entry /= length;
            }
            self.differences.push(difference);
        }
    }
}

impl Outcome {
    fn subtract(&mut self, weight: f64, other: &Self) {
        mix(&[-weight], &other.moves, &mut self.moves);
        mix(&[-weight], &other.outputs, &mut self.outputs);
    }

    /// The length of the move.
    fn length(&self) -> f64 {
        dot(&self.moves, &self.moves).sqrt()
    }
}
