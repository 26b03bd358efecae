//! Small numerical tools that more than one crate needs.

mod absorbing;
mod poisson;
mod quadrature;
mod root;

pub use absorbing::Absorbing;
pub use poisson::log_poisson;
pub use quadrature::integrate;
pub use root::{crossing, root};

/// A number for a message: at most seven digits, and an exponent only where it is shorter.
pub fn brief(value: f64) -> String {
    let rounded: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// The inner product of two vectors.
#[inline]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// Rescales `weights` to sum to 1, and returns what they summed to.
#[inline]
pub fn normalise(weights: &mut [f64]) -> f64 {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    total
}

/// The index of the largest entry.
pub fn largest(values: impl IntoIterator<Item = f64>) -> usize {
    values.into_iter().enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}
