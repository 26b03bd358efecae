//! Poisson probabilities that keep their digits at any size.

use std::f64::consts::TAU;

use statrs::function::gamma::ln_gamma;

/// The sizes of the first terms of Stirling's series, `1/(12 n) − 1/(360 n³) + …`.
const STIRLING: [f64; 5] = [1.0 / 12.0, 1.0 / 360.0, 1.0 / 1260.0, 1.0 / 1680.0, 1.0 / 1188.0];

/// From this count on, those terms give all the digits.
const LEAST_STIRLING_COUNT: f64 = 16.0;

/// Where count and mean differ by less than this share of their sum, the deviance is a series.
const CLOSE: f64 = 0.1;

/// The terms of that series. Each is at most a hundredth of the one before.
const DEVIANCE_TERMS: i32 = 8;

/// `ln(mean^count exp(−mean) / count!)`, for any real `count ≥ 0`.
///
/// The saddle-point form (Loader, 2000): its large terms cancel in the algebra, not in the sum.
pub fn log_poisson(count: f64, mean: f64) -> f64 {
    if count == 0.0 {
        return -mean;
    }
    if count < LEAST_STIRLING_COUNT || mean == 0.0 {
        return count * mean.ln() - mean - ln_gamma(count + 1.0);
    }

    -stirling_error(count) - deviance(count, mean) - (TAU * count).ln() / 2.0
}

/// `ln n!` less Stirling's approximation to it.
fn stirling_error(count: f64) -> f64 {
    let inverse_square = count.powi(-2);
    STIRLING.iter().rev().fold(0.0, |rest, term| term - inverse_square * rest) / count
}

/// `count ln(count / mean) + mean − count`, whose terms nearly cancel where the two are close.
fn deviance(count: f64, mean: f64) -> f64 {
    let gap = (count - mean) / (count + mean);
    if gap.abs() < CLOSE {
        let term = |index: i32| gap.powi(2 * index + 1) / f64::from(2 * index + 1);
        let series: f64 = (1..DEVIANCE_TERMS + 1).map(term).sum();
        (count - mean) * gap + 2.0 * count * series
    } else {
        count * (count.ln() - mean.ln()) + mean - count
    }
}
