//! Anderson's acceleration of an iteration on positive rates.

use qt_dist::numeric::dot;

use crate::levels::mix;

/// How many earlier rounds are remembered.
const MEMORY: usize = 5;

/// Works on logarithms, so that every rate stays positive.
#[derive(Default)]
pub(crate) struct Mixer {
    /// The last round's move and result.
    last: Option<(Vec<f64>, Vec<f64>)>,
    /// Differences between rounds of the same two, with the first parts made orthonormal.
    differences: Vec<(Vec<f64>, Vec<f64>)>,
}

impl Mixer {
    /// Replaces `input`, which gave `output`, by the blend of recent outputs that should move least.
    pub fn advance(&mut self, input: &mut [f64], output: &[f64]) {
        // A rate of 0, where arrivals pause, stays 0.
        let log = |rate: f64| if rate > 0.0 { rate.ln() } else { 0.0 };
        let mut result: Vec<f64> = output.iter().map(|&rate| log(rate)).collect();
        let moved: Vec<f64> =
            result.iter().zip(&*input).map(|(new, &old)| new - log(old)).collect();
        if let Some((mut moves, mut results)) = self.last.replace((moved.clone(), result.clone())) {
            mix(&[-1.0], &moved, &mut moves);
            mix(&[-1.0], &result, &mut results);
            if self.differences.len() == MEMORY {
                self.differences.remove(0);
            }
            for (other_moves, other_results) in &self.differences {
                let overlap = [-dot(other_moves, &moves)];
                mix(&overlap, other_moves, &mut moves);
                mix(&overlap, other_results, &mut results);
            }
            let length = dot(&moves, &moves).sqrt();
            if length > 1e-3 * dot(&moved, &moved).sqrt() {
                moves.iter_mut().chain(&mut results).for_each(|entry| *entry /= length);
                self.differences.push((moves, results));
            }
        }
        for (moves, results) in &self.differences {
            mix(&[-dot(moves, &moved)], results, &mut result);
        }
        for ((input, &output), log) in input.iter_mut().zip(output).zip(result) {
            *input = log.exp().clamp(0.9 * output, 1.1 * output);
        }
    }
}
