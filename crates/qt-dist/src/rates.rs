//! Checks and walks on the rate matrices of phase-type laws and arrival processes.

use nalgebra::DMatrix;
use rand::{Rng, RngExt};

use crate::error::{Error, LARGEST};
use crate::numeric::{Absorbing, brief};
use crate::phase_type::MAX_PHASES;

/// A `size` by `size` matrix of finite rates, negative only on the diagonal of a `generator`.
pub(crate) fn matrix(
    parameter: &'static str,
    rows: &[impl AsRef<[f64]>],
    size: usize,
    generator: bool,
) -> Result<DMatrix<f64>, Error> {
    let refuse = |problem: String| Err(Error::malformed(parameter, problem));
    if !(1..=MAX_PHASES).contains(&size) {
        return refuse(format!("has {size} phases, but must have from 1 to {MAX_PHASES}"));
    }
    if rows.len() != size {
        return refuse(format!("has {} rows, but needs {size}: one a phase", rows.len()));
    }
    for (i, row) in rows.iter().map(AsRef::as_ref).enumerate() {
        if row.len() != size {
            return refuse(format!("has {} entries in row {}, but needs {size}", row.len(), i + 1));
        }
        for (j, &rate) in row.iter().enumerate() {
            let (allowed, expected) = if generator && i == j {
                (-LARGEST..=-1.0 / LARGEST, "negative: minus the rate of leaving that phase")
            } else {
                (0.0..=LARGEST, "a rate, 0 or more")
            };
            if !allowed.contains(&rate) {
                let place = format!("row {}, column {}", i + 1, j + 1);
                return refuse(format!("has {} at {place}, which must be {expected}", brief(rate)));
            }
        }
    }
    Ok(DMatrix::from_fn(size, size, |i, j| rows[i].as_ref()[j]))
}

/// Extends `marked` to every phase that a marked one leads to.
pub(crate) fn reach(mut marked: Vec<bool>, leads: impl Fn(usize, usize) -> bool) -> Vec<bool> {
    let mut pending: Vec<usize> = (0..marked.len()).filter(|&phase| marked[phase]).collect();
    while let Some(from) = pending.pop() {
        for (to, seen) in marked.iter_mut().enumerate() {
            if !*seen && leads(from, to) {
                *seen = true;
                pending.push(to);
            }
        }
    }
    marked
}

/// The chain with the off-diagonal rates of `generator`, not yet factored.
pub(crate) fn chain(generator: &DMatrix<f64>, exits: &[f64]) -> Absorbing {
    let mut chain = Absorbing::new(exits.len());
    chain.rates.copy_from_slice(generator.transpose().as_slice());
    chain.exits.copy_from_slice(exits);
    chain
}

/// A draw among outcomes with given weights.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Choice {
    /// Each outcome that can occur, after the cumulative share up to and including it.
    outcomes: Vec<(f64, usize)>,
}

impl Choice {
    pub(crate) fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        let mut total = 0.0;
        let mut outcomes = Vec::new();
        for (outcome, weight) in weights.into_iter().enumerate().filter(|entry| entry.1 > 0.0) {
            total += weight;
            outcomes.push((total, outcome));
        }
        outcomes.iter_mut().for_each(|entry| entry.0 /= total);
        Self { outcomes }
    }

    #[inline]
    pub(crate) fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> usize {
        if let [(_, only)] = self.outcomes[..] {
            return only;
        }
        let uniform: f64 = rng.random();
        self.outcomes[self.outcomes.partition_point(|entry| entry.0 <= uniform)].1
    }
}
