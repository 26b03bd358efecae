//! Small numerical tools that more than one crate needs.

mod absorbing;
mod bisection;
mod poisson;
mod quadrature;
mod reach;
mod root;

pub use absorbing::Absorbing;
pub use bisection::{first_where, try_first_where};
pub use poisson::log_poisson;
pub use quadrature::integrate;
pub use reach::reach;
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
    for weight in weights {
        *weight /= total;
    }
    total
}

/// The index of the largest entry.
pub fn largest(values: impl IntoIterator<Item = f64>) -> usize {
    let best = values.into_iter().enumerate().max_by(|(_, a), (_, b)| a.total_cmp(b));
    best.map_or(0, |(index, _)| index)
}
