//! From the sums of independent groups of runs to one figure with a 95% interval.
//!
//! A mean is the ratio of two sums over all the runs. A mean of each run's own mean would be wrong,
//! since it gives a quiet day the weight of a busy one. The groups are independent, so the interval
//! comes from how far each group's sum lies from what the ratio gives for its weight.
//!
//! A percentile takes Woodruff's interval: the share of customers beyond it is such a ratio, and the
//! two ends of that share's interval are turned back into times.

use crate::histogram::Histogram;
use crate::interval::Student;
use crate::{Estimate, Statistic};

/// A variance below this share of the mean square is taken for rounding.
const LEAST_VARIANCE: f64 = 1e-12;

/// A time this much lower lies below all that are equal to the first.
const JUST_BELOW: f64 = 1.0 - 1e-9;

/// A mean that is still in two parts, so that it can be added up over groups.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ratio {
    pub sum: f64,
    pub weight: f64,
}

pub(crate) struct Pool {
    /// For each number of groups, from 0.
    students: Vec<Option<Student>>,
}

impl Pool {
    pub fn new(groups: usize) -> Self {
        Self { students: (0..=groups).map(Student::new).collect() }
    }

    /// The ratio of all the sums to all the weights; None if there is no weight.
    pub fn ratio(&self, groups: &[Ratio], statistic: Statistic) -> Option<Estimate> {
        let weight: f64 = groups.iter().map(|group| group.weight).sum();
        if weight <= 0.0 {
            return None;
        }
        let value = groups.iter().map(|group| group.sum).sum::<f64>() / weight;

        let count = groups.iter().filter(|group| group.weight > 0.0).count();
        let squares: f64 = groups.iter().map(|it| (it.sum - value * it.weight).powi(2)).sum();
        let variance = squares / (weight * weight) * count as f64 / (count as f64 - 1.0);

        // The episodes of a service level are its misses, as with the chance of no wait.
        let is_of_the_rest = matches!(statistic, Statistic::ServiceLevel(_));
        let kind = if is_of_the_rest { Statistic::NoWait } else { statistic };

        let half_width = self.students[count].map(|it| it.half_width(variance, value, kind).abs());
        Some(Estimate { value, half_width })
    }

    /// A standard deviation, from each group's mean and mean square.
    pub fn deviation(&self, means: &[Ratio], squares: &[Ratio]) -> Option<Estimate> {
        let mean = self.ratio(means, Statistic::Response)?.value;

        let about_the_mean = |(&Ratio { sum, weight }, first): (&Ratio, &Ratio)| Ratio {
            sum: sum - 2.0 * mean * first.sum + mean * mean * weight,
            weight,
        };
        let squares: Vec<Ratio> = squares.iter().zip(means).map(about_the_mean).collect();
        let Estimate { value: variance, half_width } = self.ratio(&squares, Statistic::Response)?;

        if variance <= LEAST_VARIANCE * mean * mean {
            return Some(Estimate { value: 0.0, half_width: half_width.map(|_| 0.0) });
        }
        let value = variance.sqrt();
        let reach = |own: f64| {
            f64::max((variance + own).sqrt() - value, value - (variance - own).max(0.0).sqrt())
        };
        Some(Estimate { value, half_width: half_width.map(reach) })
    }

    /// The percentile of all the groups' values. `least_doubt` gives, for that value, the least by
    /// which the share beyond it is in doubt.
    pub fn percentile(
        &self,
        each: &[&Histogram],
        share: f64,
        least_doubt: impl FnOnce(f64) -> f64,
    ) -> Option<Estimate> {
        if each.iter().all(|own| own.count() == 0) {
            return None;
        }
        if let [only] = each {
            return Some(Estimate { value: only.quantile(share), half_width: None });
        }

        let all = Histogram::merged(each);
        let value = all.quantile(share);

        let doubt_of_share = |time: f64| {
            let beyond =
                |own: &&Histogram| Ratio { sum: own.count_above(time), weight: own.count() as f64 };
            self.ratio(&each.iter().map(beyond).collect::<Vec<_>>(), Statistic::Waits)?.half_width
        };
        let doubts = doubt_of_share(value).zip(doubt_of_share(value * JUST_BELOW));
        let doubt = doubts.map(|(over, at)| over.max(at).max(least_doubt(value)));

        // Where the interval reaches past all that was seen, nothing bounds it.
        let half_width = doubt.filter(|doubt| share + doubt < 1.0).map(|doubt| {
            let low = all.quantile((share - doubt).max(0.0));
            f64::max(all.quantile(share + doubt) - value, value - low) + all.blur(value)
        });
        Some(Estimate { value, half_width })
    }
}
