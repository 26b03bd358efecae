//! How busy each of some like days was, beside the shape that they share.

use super::diary::Day;
use super::means::Weighted;

/// The part of a day that the log lacks counts as an ordinary one, with this weight.
const WEIGHT_OF_UNSEEN: f64 = 0.1;

/// The levels and the shape are found in turn, so many times. Whole days need one.
const ROUNDS: usize = 3;

/// No crowd or level is taken to be less, so that each can be divided by.
pub(super) const TINY: f64 = 1e-9;

#[derive(Debug, Clone, Copy)]
pub(super) struct Level {
    pub factor: f64,
    /// The share of the day's work that lies within the log.
    pub seen: f64,
}

pub(super) fn levels(days: &[&Day]) -> Vec<Level> {
    let mut levels = vec![Level { factor: 1.0, seen: 1.0 }; days.len()];

    for _ in 0..ROUNDS {
        let mut shape = vec![Weighted::default(); days[0].cells.len()];
        for (day, level) in days.iter().zip(&levels) {
            for (total, cell) in shape.iter_mut().zip(&day.cells) {
                *total =
                    total.plus(cell.cover, Weighted { sum: cell.crowd(), weight: level.factor });
            }
        }

        let shape = Vec::from_iter(shape.iter().map(|total| total.mean_or_zero()));
        let whole = shape.iter().sum::<f64>().max(TINY);

        for (day, level) in days.iter().zip(&mut levels) {
            let found: f64 = day.cells.iter().map(|cell| cell.cover * cell.crowd()).sum();
            let usual: f64 = day.cells.iter().zip(&shape).map(|(cell, y)| cell.cover * y).sum();
            let unseen = WEIGHT_OF_UNSEEN * (whole - usual);

            let factor = ((found + unseen) / (usual + unseen)).max(TINY);
            *level = Level { factor, seen: usual / whole };
        }
    }

    // One day is its own shape, and is all that is known of it.
    if let [only] = &mut levels[..] {
        *only = Level { factor: 1.0, seen: 1.0 };
    }
    levels
}
