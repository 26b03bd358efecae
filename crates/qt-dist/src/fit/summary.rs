//! The first three moments of a sample, in two passes: the mean, and then the spread about it.

use crate::error::{self, Error};

/// A cv up to this is 0. Differences of clock readings carry rounding, which is no spread.
const ROUNDING_CV: f64 = 1e-7;

/// The first three moments of a sample.
///
/// ```
/// // Both times lie 1 from their mean of 2.
/// let summary = qt_dist::fit::Summary::new([1.0, 3.0].into_iter())?;
/// assert_eq!((summary.mean, summary.cv, summary.skewness), (2.0, 0.5, 0.0));
/// # Ok::<(), qt_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of values.
    pub count: usize,
    /// Their mean.
    pub mean: f64,
    /// Their standard deviation over their mean.
    pub cv: f64,
    /// Their third standardised moment; 0 if they are all the same.
    pub skewness: f64,
}

impl Summary {
    /// Of times that are finite and not negative, with a mean above 0.
    pub fn new(times: impl Iterator<Item = f64> + Clone) -> Result<Self, Error> {
        let mut count = 0;
        let mut sum = 0.0;
        for time in times.clone() {
            count += 1;
            sum += error::non_negative("a time", time)?;
        }
        let mean = error::positive("the mean", sum / (count as f64).max(1.0))?;

        let mut squares = 0.0;
        let mut cubes = 0.0;
        for time in times {
            let deviation = time / mean - 1.0;
            squares += deviation * deviation;
            cubes += deviation * deviation * deviation;
        }

        let cv = (squares / count as f64).sqrt();
        if cv > ROUNDING_CV {
            Ok(Self { count, mean, cv, skewness: cubes / count as f64 / cv.powi(3) })
        } else {
            Ok(Self { count, mean, cv: 0.0, skewness: 0.0 })
        }
    }
}
