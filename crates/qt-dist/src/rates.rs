//! The matrices of rates that phase-type laws and arrival processes are made of.

use nalgebra::DMatrix;

use crate::error::{Error, LARGEST};
use crate::numeric::{Absorbing, brief};
use crate::phase_type::MAX_PHASES;

/// What the diagonal of a matrix holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Diagonal {
    /// Minus the rate of leaving each phase, as in a generator.
    Leaving,
    /// Rates like any other.
    Rates,
}

/// The `size` by `size` matrix with these rows, if each entry is a finite rate of the right sign.
pub(crate) fn matrix(
    parameter: &'static str,
    rows: &[impl AsRef<[f64]>],
    size: usize,
    diagonal: Diagonal,
) -> Result<DMatrix<f64>, Error> {
    let refuse = |problem: String| Err(Error::malformed(parameter, problem));
    if !(1..=MAX_PHASES).contains(&size) {
        return refuse(format!("has {size} phases, but must have from 1 to {MAX_PHASES}"));
    }
    if rows.len() != size {
        return refuse(format!("has {} rows, but needs {size}: one a phase", rows.len()));
    }

    for (from, row) in rows.iter().map(AsRef::as_ref).enumerate() {
        let entries = row.len();
        if entries != size {
            return refuse(format!("has {entries} entries in row {}, but needs {size}", from + 1));
        }

        for (to, &rate) in row.iter().enumerate() {
            let (allowed, expected) = if diagonal == Diagonal::Leaving && from == to {
                (-LARGEST..=-1.0 / LARGEST, "negative: minus the rate of leaving that phase")
            } else {
                (0.0..=LARGEST, "a rate, 0 or more")
            };
            if !allowed.contains(&rate) {
                let place = format!("row {}, column {}", from + 1, to + 1);
                return refuse(format!("has {} at {place}, which must be {expected}", brief(rate)));
            }
        }
    }

    Ok(DMatrix::from_fn(size, size, |from, to| rows[from].as_ref()[to]))
}

/// The rows of a matrix, as the public interface gives them.
pub(crate) fn rows(matrix: &DMatrix<f64>) -> Vec<Vec<f64>> {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}

/// Rescales each row to sum to 1. Left alone, a sum's rounding error doubles with each squaring.
pub(crate) fn normalise_rows(chances: &mut DMatrix<f64>) {
    for mut row in chances.row_iter_mut() {
        row /= row.sum();
    }
}

/// The chain with the off-diagonal rates of `generator`, not yet factored.
pub(crate) fn chain(generator: &DMatrix<f64>, exits: &[f64]) -> Absorbing {
    let mut chain = Absorbing::new(exits.len());
    chain.rates.copy_from_slice(generator.transpose().as_slice());
    chain.exits.copy_from_slice(exits);
    chain
}
