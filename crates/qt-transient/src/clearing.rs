//! How long until a backlog clears?

use crate::curve::Curve;
use crate::measure::Estimate;
use crate::percentile::crossing;

/// The relative error of a time from the curves, and from a sum over days.
const ERROR: f64 = 1e-4;
const ERROR_OF_DAYS: f64 = 5e-3;

/// The law of the time until nobody waits.
#[derive(Debug, Clone)]
pub struct Clearing {
    pub(crate) start: f64,
    pub(crate) longest: f64,
    pub(crate) days: Vec<OnDay>,
}

#[derive(Debug, Clone)]
pub(crate) struct OnDay {
    pub weight: f64,
    /// The chance that some have waited all along.
    pub curve: Curve,
}

impl Clearing {
    /// The time by which it has cleared on this share of days; None if that was not reached.
    pub fn time(&self, share: f64) -> Option<Estimate> {
        let left = |time: f64| -> f64 {
            self.days.iter().map(|day| day.weight * day.curve.at(self.start + time)).sum()
        };

        // A curve is 0 from its last knot on, whether or not it has cleared by then.
        let longest = self.longest * (1.0 - ERROR);
        if longest == 0.0 || left(longest) > 1.0 - share {
            return None;
        }

        let value = crossing(left, 1.0 - share, longest);
        let error = if self.days.len() > 1 { ERROR_OF_DAYS } else { ERROR };
        Some(Estimate { value, error: error * value })
    }
}
