//! The roots of a polynomial between 0 and 1. Its coefficients start with the constant.
//!
//! Between two turning points there is at most one root, and the turning points are the roots of
//! the derivative. So the search recurses down to a straight line.

use crate::numeric::root;

/// A root up to this is 0 but for rounding.
const LEAST_ROOT: f64 = 1e-14;

/// By Horner's rule.
pub(super) fn evaluate(polynomial: &[f64], x: f64) -> f64 {
    polynomial.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The simple roots of the polynomial's derivative, strictly between 0 and 1, rising.
pub(super) fn turning_points(polynomial: &[f64]) -> Vec<f64> {
    if polynomial.len() < 3 {
        return Vec::new();
    }

    let derivative: Vec<f64> =
        (1..polynomial.len()).map(|power| power as f64 * polynomial[power]).collect();
    roots_between(|x| evaluate(&derivative, x), turning_points(&derivative))
}

/// The simple roots strictly between 0 and 1, rising, of a function that turns only at `turns`.
pub(super) fn roots_between(f: impl Fn(f64) -> f64, turns: Vec<f64>) -> Vec<f64> {
    let mut roots = Vec::new();
    let mut from = 0.0;
    let mut at_from = f(from);

    for to in turns.into_iter().chain([1.0]) {
        let at_to = f(to);
        if at_from * at_to < 0.0 {
            roots.push(root(&f, (from, at_from), (to, at_to), 0.0));
        }

        from = to;
        at_from = at_to;
    }

    roots.retain(|&x| x > LEAST_ROOT && x < 1.0);
    roots
}
