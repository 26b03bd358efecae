//! Gaps whose Erlang law is chosen by a hidden Markov chain, and their fit by Baum and Welch's EM.

use super::mixture::{Components, SEED, branches_of};
use super::sample::FLOOR;
use crate::numeric::{Absorbing, dot, normalise};
use crate::{Branch, Error, Map};

/// Times are in mean gaps.
#[derive(Debug, Clone)]
pub(super) struct Hidden {
    /// The law of a gap in each state. Its probability is the state's share of the gaps.
    pub states: Vec<Branch>,
    /// The chances of the next gap's state, by rows.
    pub moves: Vec<f64>,
}

/// The mean gaps of successive blocks of arrivals, with their logarithms.
pub(super) struct Blocks {
    pub size: usize,
    means: Vec<(f64, f64)>,
}

impl Blocks {
    /// At most about `most` blocks, in stretches spread evenly over the `count` gaps.
    pub fn new(gaps: impl Iterator<Item = f64>, count: usize, size: usize, most: usize) -> Self {
        let (mut means, mut sum) = (Vec::new(), 0.0);
        let (stretch, stride) = (most / 8, (count / size).div_ceil(most));
        for (index, gap) in
            gaps.enumerate().filter(|(index, _)| (index / size / stretch).is_multiple_of(stride))
        {
            sum += gap;
            if (index + 1).is_multiple_of(size) {
                let mean = (std::mem::take(&mut sum) / size as f64).max(FLOOR);
                means.push((mean, mean.ln()));
            }
        }
        Self { size, means }
    }

    pub fn len(&self) -> usize {
        self.means.len()
    }
}

impl Hidden {
    /// Independent gaps.
    pub fn renewal(states: Vec<Branch>) -> Self {
        Self {
            moves: states
                .iter()
                .flat_map(|_| states.iter().map(|state| state.probability))
                .collect(),
            states,
        }
    }

    /// States that stand for levels of the rate over `reach` blocks, improved by EM. In a block of
    /// several gaps the arrivals are taken as Poisson, so only changes slower than that are fitted.
    pub fn fit(blocks: &Blocks, count: usize, reach: usize, most_phases: usize) -> Self {
        let (mut sums, mut moves) = first_guess(blocks, count, reach);
        let longest = if blocks.size == 1 { most_phases } else { 1 };
        let (mut weights, mut forward) =
            (vec![0.0; blocks.len() * count], vec![0.0; blocks.len() * count]);
        let mut before = f64::MIN;
        for round in 0..80 {
            let sum_of_block = |state: Branch| Branch {
                probability: 1.0,
                phases: state.phases * blocks.size,
                rate: state.rate * blocks.size as f64,
            };
            let components = Components::new(
                &branches_of(&sums, longest, most_phases)
                    .into_iter()
                    .map(sum_of_block)
                    .collect::<Vec<_>>(),
            );
            let (mut likelihood, mut ahead) = (0.0, vec![1.0 / count as f64; count]);
            for ((&(mean, log), weights), forward) in
                blocks.means.iter().zip(weights.chunks_mut(count)).zip(forward.chunks_mut(count))
            {
                likelihood += components.weigh(mean, log, weights);
                forward
                    .iter_mut()
                    .zip(ahead.iter().zip(&*weights))
                    .for_each(|(chance, (ahead, weight))| *chance = ahead * weight);
                let total = normalise(forward);
                likelihood += total.ln();
                weights.iter_mut().for_each(|weight| *weight /= total);
                ahead.fill(0.0);
                for (chance, row) in forward.iter().zip(moves.chunks(count)) {
                    ahead.iter_mut().zip(row).for_each(|(ahead, next)| *ahead += chance * next);
                }
            }
            // `later` is the chance of all that follows, given the next block's state.
            let (mut counts, mut later, mut behind) =
                (vec![0.0; count * count], vec![0.0; count], vec![1.0; count]);
            sums.fill(SEED);
            for ((&(mean, log), weights), forward) in
                blocks.means.iter().zip(weights.chunks(count)).zip(forward.chunks(count)).rev()
            {
                for state in 0..count {
                    counts[state * count..]
                        .iter_mut()
                        .zip(&later)
                        .for_each(|(sum, later)| *sum += forward[state] * later);
                    let (share, sums) = (forward[state] * behind[state], &mut sums[state]);
                    *sums = [sums[0] + share, sums[1] + share * mean, sums[2] + share * log];
                }
                later
                    .iter_mut()
                    .zip(weights.iter().zip(&behind))
                    .for_each(|(later, (weight, behind))| *later = weight * behind);
                behind
                    .iter_mut()
                    .zip(moves.chunks(count))
                    .for_each(|(behind, row)| *behind = dot(row, &later));
            }
            // A trace of every move keeps all states in one class, as a steady state needs.
            moves
                .iter_mut()
                .zip(counts)
                .for_each(|(chance, count)| *chance = *chance * count + 1e-3);
            moves.chunks_mut(count).for_each(|row| _ = normalise(row));
            if likelihood - std::mem::replace(&mut before, likelihood)
                < 3e-6 * (round * blocks.len()) as f64
            {
                break;
            }
        }
        Self { states: branches_of(&sums, longest, most_phases), moves }
            .adjusted(1.0, 1.0 / blocks.size as f64)
    }

    /// With the states' means raised to the power `spread`, and switching `pace` times as often.
    /// The mean gap comes out as 1.
    pub fn adjusted(&self, spread: f64, pace: f64) -> Self {
        let (count, mut other) = (self.states.len(), self.clone());
        let leaving = |(state, row): (usize, &[f64])| 1.0 - row[state];
        let pace =
            pace.min(1.0 / self.moves.chunks(count).enumerate().map(leaving).fold(1e-9, f64::max));
        for (at, chance) in other.moves.iter_mut().enumerate() {
            *chance = if at / count == at % count {
                (1.0 - pace * (1.0 - *chance)).max(0.0)
            } else {
                pace * *chance
            };
        }
        let (mut chain, mut shares) = (Absorbing::new(count), vec![0.0; count]);
        chain.rates.copy_from_slice(&other.moves);
        chain.stationary(&mut shares);
        let means: Vec<f64> = self
            .states
            .iter()
            .map(|state| (state.phases as f64 / state.rate).powf(spread))
            .collect();
        for (at, state) in other.states.iter_mut().enumerate() {
            (state.probability, state.rate) =
                (shares[at], state.phases as f64 * dot(&shares, &means) / means[at]);
        }
        other
    }

    pub fn phases(&self) -> usize {
        self.states.iter().map(|state| state.phases).sum()
    }

    pub fn to_map(&self) -> Result<Map, Error> {
        let size = self.phases();
        let (mut d0, mut d1) = (vec![vec![0.0; size]; size], vec![vec![0.0; size]; size]);
        let firsts: Vec<usize> = self
            .states
            .iter()
            .scan(0, |first, state| Some(std::mem::replace(first, *first + state.phases)))
            .collect();
        for ((state, &first), moves) in
            self.states.iter().zip(&firsts).zip(self.moves.chunks(firsts.len()))
        {
            let last = first + state.phases - 1;
            (first..=last).for_each(|phase| d0[phase][phase] = -state.rate);
            (first..last).for_each(|phase| d0[phase][phase + 1] = state.rate);
            firsts
                .iter()
                .zip(moves)
                .for_each(|(&next, chance)| d1[last][next] = state.rate * chance);
        }
        Map::new(&d0, &d1)
    }
}

/// Sorts the blocks into states by the mean gap around them, with narrower slices at both ends.
fn first_guess(blocks: &Blocks, count: usize, reach: usize) -> (Vec<[f64; 3]>, Vec<f64>) {
    let around = |at: usize| {
        let near =
            &blocks.means[at.saturating_sub(reach / 2)..(at + reach.div_ceil(2)).min(blocks.len())];
        near.iter().map(|block| block.0).sum::<f64>() / near.len() as f64
    };
    let mut order: Vec<(f64, usize)> = (0..blocks.len()).map(|at| (around(at), at)).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut labels, mut sums, mut moves) =
        (vec![0; blocks.len()], vec![SEED; count], vec![0.1; count * count]);
    for (rank, &(_, at)) in order.iter().enumerate() {
        let place =
            (1.0 - 2.0 * (rank as f64 + 0.5) / order.len() as f64).acos() / std::f64::consts::PI;
        labels[at] = ((place * count as f64) as usize).min(count - 1);
        let (sums, (mean, log)) = (&mut sums[labels[at]], blocks.means[at]);
        // The spread is overstated, so that every state starts as an exponential law.
        *sums = [sums[0] + 1.0, sums[1] + mean, sums[2] + log - 1.0];
    }
    labels.windows(2).for_each(|pair| moves[pair[0] * count + pair[1]] += 1.0);
    moves.chunks_mut(count).for_each(|row| _ = normalise(row));
    (sums, moves)
}
