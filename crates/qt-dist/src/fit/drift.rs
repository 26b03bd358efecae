//! How the durations of requests drift over a log, beyond what chance would do.

use super::Summary;
use crate::numeric::dot;

/// A drift is real if neighbouring stretches are correlated by this many standard errors.
const STANDARD_ERRORS: f64 = 3.0;

/// The mean duration in each `stretch` of requests, over the mean of all: as much of its movement
/// as is more than chance. So it is 1 throughout for independent durations.
pub(super) fn drift(
    durations: impl Iterator<Item = f64>,
    summary: &Summary,
    stretch: usize,
) -> Vec<f64> {
    let mut deviations = vec![0.0; summary.count.div_ceil(stretch)];
    for (index, duration) in durations.enumerate() {
        deviations[index / stretch] += (duration / summary.mean - 1.0) / stretch as f64;
    }

    // Chance in one stretch says nothing of the next, but a drift does.
    let stretches = deviations.len() as f64;
    let squares = dot(&deviations, &deviations);
    let neighbour_products = dot(&deviations, &deviations[1..]);
    let is_real = neighbour_products > STANDARD_ERRORS * squares / stretches.sqrt();

    let squares_by_chance = summary.cv.powi(2) * stretches / stretch as f64;
    let kept = if is_real { (1.0 - squares_by_chance / squares).max(0.0) } else { 0.0 };
    deviations.iter().map(|deviation| 1.0 + kept * deviation).collect()
}
