//! The figures of some time.

use std::sync::Arc;

use crate::measure::{Estimate, Measure, Wanted};
use crate::queue::Queue;
use crate::reading::Reading;
use crate::sums::Sums;

/// Halving the spacing of the days takes away three quarters of their error at least, so a third of the
/// change is left at most.
const LEFT_AFTER_HALVING: f64 = 1.0 / 3.0;

/// The figures of a stretch of time, of several together, or of an instant.
///
/// ```
/// use qt_transient::{Measure, Queue, Service, Steps};
///
/// let queue = Queue::new(Steps::constant(2.0)?, Service::exponential(1.0)?, Steps::constant(3.0)?);
/// let mut walk = queue.walk(0, &[Measure::InSystem])?;
/// let mean = |row: &qt_transient::Row| row.get(Measure::InSystem).unwrap().value;
///
/// let (first, second) = (walk.row(1.0)?, walk.row(2.0)?);
/// let mut both = first.clone();
/// both.add(&second);
/// assert!((mean(&both) - (mean(&first) + mean(&second)) / 2.0).abs() < 1e-12);
/// # Ok::<(), qt_transient::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Row {
    pub(crate) queue: Arc<Queue>,
    pub(crate) wanted: Arc<Wanted>,
    pub(crate) sums: Sums,
    /// Under an uncertain volume, the sums of every other day.
    pub(crate) fewer_days: Option<Sums>,
    pub(crate) horizon: f64,
}

impl Row {
    /// Takes in another row of the same walk.
    pub fn add(&mut self, other: &Self) {
        self.sums.add(1.0, &other.sums);
        self.horizon = self.horizon.max(other.horizon);

        if let Some((own, other)) = self.fewer_days.as_mut().zip(other.fewer_days.as_ref()) {
            own.add(1.0, other);
        }
    }

    /// None if the walk was not asked for it, or if it is of customers and none can come.
    pub fn get(&self, measure: Measure) -> Option<Estimate> {
        let is_level = matches!(measure, Measure::AtLeast(_) | Measure::Exactly(_));
        if !(self.wanted.measures.contains(&measure) || (is_level && self.wanted.levels)) {
            return None;
        }

        let read = |sums| Reading { sums, queue: &self.queue, wanted: &self.wanted }.get(measure);
        let mut estimate = read(&self.sums)?;
        if let Some(rough) = self.fewer_days.as_ref().and_then(read) {
            estimate.error += LEFT_AFTER_HALVING * (estimate.value - rough.value).abs();
        }
        Some(estimate)
    }

    /// The numbers present that have any chance, if a measure of their law was asked for.
    #[doc(hidden)]
    pub fn levels(&self) -> std::ops::Range<usize> {
        self.sums.levels.columns()
    }

    /// No change of the servers after this time moves a figure.
    #[doc(hidden)]
    pub fn horizon(&self) -> f64 {
        self.horizon
    }
}
