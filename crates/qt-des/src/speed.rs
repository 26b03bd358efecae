//! Speeds that follow the number present: servers that slow under load, or customers put off by it.

use std::ops::RangeInclusive;

use crate::error::{Error, require};

/// A speed above 0 stays within these, so that a time divided by it is finite.
const SPEEDS: RangeInclusive<f64> = 1e-30..=1e30;

/// A speed that follows the number present: linear between the points given, and flat outside.
///
/// ```
/// use qt_des::Speed;
///
/// // Full speed with up to 2 present, and half speed from 6.
/// let speed = Speed::new(vec![(2, 1.0), (6, 0.5)])?;
/// assert_eq!([0, 4, 100].map(|level| speed.at(level)), [1.0, 0.75, 0.5]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Speed(Vec<(usize, f64)>);

impl Speed {
    /// From rising numbers present, each with its speed. The first speed must be above 0.
    pub fn new(points: Vec<(usize, f64)>) -> Result<Self, Error> {
        require!(
            points.is_sorted_by(|(level, _), (next, _)| level < next),
            "the levels of a speed must rise"
        );
        require!(
            points.first().is_some_and(|&(_, speed)| speed > 0.0),
            "the first speed must be above 0"
        );

        for &(_, speed) in &points {
            require!(
                speed == 0.0 || SPEEDS.contains(&speed),
                "a speed is {speed}, but must be 0 or more"
            );
        }
        Ok(Self(points))
    }

    /// The points that it was made from.
    pub fn points(&self) -> &[(usize, f64)] {
        let Self(points) = self;
        points
    }

    /// The speed with `level` present.
    pub fn at(&self, level: usize) -> f64 {
        let points = self.points();
        let passed = points.partition_point(|&(own, _)| own <= level);
        let (low, low_speed) = points[passed.saturating_sub(1)];
        let (high, high_speed) = points[passed.min(points.len() - 1)];

        // Outside the points, both are the nearest one.
        if low == high {
            return low_speed;
        }

        let along = (level - low) as f64 / (high - low) as f64;
        low_speed + (high_speed - low_speed) * along
    }

    /// Whether it is 0 at some level.
    pub fn stops(&self) -> bool {
        self.points().iter().any(|&(_, speed)| speed == 0.0)
    }

    pub(crate) fn fastest(&self) -> f64 {
        self.points().iter().map(|&(_, speed)| speed).fold(0.0, f64::max)
    }
}
