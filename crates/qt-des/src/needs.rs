//! What a run must keep beyond the plain sums. Each costs time, and some rule an engine out.

use crate::Statistic;
use crate::histogram::Histogram;

#[derive(Debug, Clone, Default)]
pub(crate) struct Needs {
    /// The time spent with each number present.
    pub levels: bool,
    /// A histogram of the waits.
    pub waits: bool,
    /// A histogram of the response times.
    pub responses: bool,
    /// The sum of each response time over its own service time.
    pub stretch: bool,
    /// The times to compare each wait with.
    pub limits: Vec<f64>,
    /// Some statistic or listing takes single customers.
    pub customers: bool,
    /// The arrivals are recorded.
    pub replay: bool,
    /// For the exact quantiles of a replay: how many of the greatest values to keep.
    pub exact_values: Option<usize>,
    /// How many times the buckets of the histograms are doubled in width.
    pub coarseness: u32,
    /// A tally for each step of the first station's schedule.
    pub by_step: bool,
}

impl Needs {
    /// An empty one, as exact or as coarse as is needed.
    pub fn histogram(&self) -> Histogram {
        self.exact_values.map_or_else(|| Histogram::coarse(self.coarseness), Histogram::exact)
    }

    /// Adds what it takes to measure a statistic.
    pub fn add(&mut self, statistic: Statistic) {
        self.customers |= statistic.is_of_customers();
        self.levels |= statistic.is_of_levels();

        match statistic {
            Statistic::WaitQuantile(_) => self.waits = true,
            Statistic::ResponseQuantile(_) => self.responses = true,
            Statistic::Stretch => self.stretch = true,
            Statistic::WaitOver(limit) | Statistic::ServiceLevel(limit)
                if !self.limits.contains(&limit) =>
            {
                self.limits.push(limit);
            }
            _ => (),
        }
    }
}
