//! Gaps whose Erlang law is chosen by a hidden Markov chain.
//!
//! The chain takes one step at each arrival. A state with short gaps that tends to follow itself is
//! a burst. With its states' phases written out, the model is a Markovian arrival process.

use crate::numeric::{Absorbing, dot};
use crate::{Branch, Error, Map};

/// Stands in for a chance of switching that is 0, where that would be divided by.
const LEAST_SWITCHING: f64 = 1e-9;

/// Times are in mean gaps.
#[derive(Debug, Clone)]
pub(super) struct Hidden {
    /// The law of a gap in each state. Its probability is the state's share of the gaps.
    pub states: Vec<Branch>,
    /// The chances of the next gap's state, by rows.
    pub moves: Vec<f64>,
}

impl Hidden {
    /// Independent gaps: the next state does not depend on this one.
    pub fn renewal(states: Vec<Branch>) -> Self {
        let row: Vec<f64> = states.iter().map(|state| state.probability).collect();
        Self { moves: row.repeat(states.len()), states }
    }

    /// With the states' means raised to the power `spread`, and `switching` times as many switches
    /// between them. The mean gap comes out as 1.
    pub fn adjusted(&self, spread: f64, switching: f64) -> Self {
        let moves = self.moves_with(switching);

        let mut shares = vec![0.0; self.states.len()];
        let mut chain = Absorbing::new(self.states.len());
        chain.rates.copy_from_slice(&moves);
        chain.stationary(&mut shares);

        let means: Vec<f64> = self.states.iter().map(|state| state.mean().powf(spread)).collect();
        let mean_gap = dot(&shares, &means);

        let mut states = self.states.clone();
        for (index, state) in states.iter_mut().enumerate() {
            state.probability = shares[index];
            state.rate = state.phases as f64 * mean_gap / means[index];
        }
        Self { states, moves }
    }

    /// The moves with every switch `factor` times as likely, or as near to that as chances can be.
    fn moves_with(&self, factor: f64) -> Vec<f64> {
        let count = self.states.len();
        let switching = (0..count).map(|state| 1.0 - self.moves[state * count + state]);
        let factor = factor.min(1.0 / switching.fold(LEAST_SWITCHING, f64::max));

        let mut moves = self.moves.clone();
        for (from, row) in moves.chunks_mut(count).enumerate() {
            let staying = (1.0 - factor * (1.0 - row[from])).max(0.0);
            for chance in row.iter_mut() {
                *chance *= factor;
            }
            row[from] = staying;
        }
        moves
    }

    /// The phases of all states together.
    pub fn phases(&self) -> usize {
        self.states.iter().map(|state| state.phases).sum()
    }

    /// Each state is a row of phases. The end of its last brings an arrival, and the next state.
    pub fn to_map(&self) -> Result<Map, Error> {
        let mut first_phases = Vec::new();
        let mut size = 0;
        for state in &self.states {
            first_phases.push(size);
            size += state.phases;
        }

        let mut d0 = vec![vec![0.0; size]; size];
        let mut d1 = vec![vec![0.0; size]; size];
        let rows = self.moves.chunks(self.states.len());

        for ((state, &first), moves) in self.states.iter().zip(&first_phases).zip(rows) {
            let last = first + state.phases - 1;
            for phase in first..=last {
                d0[phase][phase] = -state.rate;
                if phase < last {
                    d0[phase][phase + 1] = state.rate;
                }
            }

            for (&next, chance) in first_phases.iter().zip(moves) {
                d1[last][next] = state.rate * chance;
            }
        }
        Map::new(&d0, &d1)
    }
}
