//! Poisson probabilities that keep their digits at any size.

use std::f64::consts::TAU;

use statrs::function::gamma::ln_gamma;

/// `ln(mean^count exp(−mean) / count!)`, for any real `count ≥ 0`.
///
/// The saddle-point form (Loader, 2000): its large terms cancel in the algebra, not in the sum.
pub fn log_poisson(count: f64, mean: f64) -> f64 {
    if count == 0.0 {
        return -mean;
    }
    if count < 16.0 || mean == 0.0 {
        return count * mean.ln() - mean - ln_gamma(count + 1.0);
    }
    let square = count.powi(-2);
    let terms = [1.0 / 12.0, 1.0 / 360.0, 1.0 / 1260.0, 1.0 / 1680.0, 1.0 / 1188.0];
    let stirling = terms.iter().rev().fold(0.0, |rest, term| term - square * rest) / count;
    let gap = (count - mean) / (count + mean);
    let deviance = if gap.abs() < 0.1 {
        let odd = (1..9).map(|term| gap.powi(2 * term + 1) / f64::from(2 * term + 1));
        (count - mean) * gap + 2.0 * count * odd.sum::<f64>()
    } else {
        count * (count.ln() - mean.ln()) + mean - count
    };
    -stirling - deviance - (TAU * count).ln() / 2.0
}
