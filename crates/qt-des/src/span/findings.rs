//! From the sums of the groups to figures with 95% intervals.
//!
//! A mean is the ratio of two sums over all the runs. A mean of each run's own mean would be wrong,
//! since it gives a quiet day the weight of a busy one. The groups are independent, so the interval
//! comes from how far each group's sum lies from what the ratio gives for its weight.
//!
//! A percentile takes Woodruff's interval: the share of customers beyond it is such a ratio, and the
//! two ends of that share's interval are turned back into times.

use super::sheet::{Ratio, Sheet, Sheets};
use super::stage::Stage;
use super::unseen::Unseen;
use super::{Clearing, Estimates};
use crate::histogram::Histogram;
use crate::interval::Student;
use crate::outcome::precision;
use crate::tally::WHOLE;
use crate::{Estimate, Statistic};

/// The normal law's 97.5% point.
const NORMAL_POINT: f64 = 1.96;

/// A variance below this share of the mean square is taken for rounding.
const LEAST_VARIANCE: f64 = 1e-12;

/// A time this much lower lies below all that are equal to the first.
const JUST_BELOW: f64 = 1.0 - 1e-9;

/// Some runs, added up.
pub(super) struct Group {
    pub sheets: Sheets,
    pub runs: usize,
    pub events: u64,
    /// When each run's backlog cleared; infinite if not within the span.
    pub clearings: Vec<f64>,
    pub was_cut: bool,
}

impl Group {
    pub fn new(sheets: Sheets) -> Self {
        Self { sheets, runs: 0, events: 0, clearings: Vec::new(), was_cut: false }
    }
}

pub(super) struct Findings<'a> {
    stage: &'a Stage<'a>,
    groups: &'a [Group],
    runs: f64,
    /// For each number of groups, from 0.
    students: Vec<Option<Student>>,
}

impl<'a> Findings<'a> {
    pub fn new(stage: &'a Stage<'a>, groups: &'a [Group]) -> Self {
        let runs = groups.iter().map(|group| group.runs as f64).sum();

        Self { stage, groups, runs, students: (0..=groups.len()).map(Student::new).collect() }
    }

    /// All the statistics of one sheet.
    pub fn of(&self, sheet: usize) -> Estimates {
        self.stage.settings.statistics.iter().map(|&it| self.estimate(sheet, it)).collect()
    }

    /// The largest relative half-width among the whole's main figures.
    pub fn precision(&self) -> f64 {
        precision(|statistic| self.estimate(WHOLE, statistic), &self.stage.settings.precise)
    }

    pub fn customers_per_run(&self, sheet: usize) -> f64 {
        self.sheets(sheet).map(|it| it.customers.arrivals() as f64).sum::<f64>() / self.runs
    }

    /// The share of the whole's time at each level, up to the highest that was seen.
    pub fn levels(&self) -> Vec<Estimate> {
        let count = self.groups.iter().map(|it| it.sheets.law.levels.len()).max().unwrap_or(0);

        let level = |level: usize| {
            let own = |group: &Group| Ratio {
                sum: group.sheets.law.levels.get(level).copied().unwrap_or(0.0),
                weight: group.sheets.all[WHOLE].occupancy.time,
            };
            self.pooled(&self.groups.iter().map(own).collect::<Vec<_>>(), Statistic::Exactly(level))
        };
        (0..count).map_while(level).collect()
    }

    /// None if nobody waited at the start.
    pub fn clearing(&self) -> Option<Clearing> {
        let mut times: Vec<f64> =
            self.groups.iter().flat_map(|it| &it.clearings).copied().collect();
        times.sort_by(f64::total_cmp);

        let percentile = |share| self.clearing_time(&times, share);
        (*times.last()? > 0.0).then(|| Clearing { median: percentile(0.5), p95: percentile(0.95) })
    }

    /// The runs that clear by a time are binomial, which gives the ranks of the interval's ends.
    fn clearing_time(&self, sorted: &[f64], share: f64) -> Option<Estimate> {
        let count = sorted.len() as f64;
        let of_rank = |rank: f64| sorted.get((rank.ceil() as usize).max(1) - 1).copied();
        let value = of_rank(share * count).filter(|time| time.is_finite())?;

        let reach = NORMAL_POINT * (count * share * (1.0 - share)).sqrt() + 0.5;
        let low = of_rank(share * count - reach)?;
        let high = of_rank(share * count + reach).filter(|time| time.is_finite());

        let half_width = high.map(|high| (high - value).max(value - low));
        Some(self.unless_determined(Estimate { value, half_width }))
    }

    fn sheets(&self, sheet: usize) -> impl Iterator<Item = &Sheet> {
        self.groups.iter().map(move |group| &group.sheets.all[sheet])
    }

    fn unseen(&self, sheet: usize) -> Unseen<'_> {
        Unseen::new(self.stage, sheet, &Vec::from_iter(self.sheets(sheet)), self.runs)
    }

    fn means(&self, sheet: usize, statistic: Statistic) -> Option<Vec<Ratio>> {
        self.sheets(sheet).map(|it| it.mean(statistic, &self.stage.of_levels)).collect()
    }

    fn unless_determined(&self, estimate: Estimate) -> Estimate {
        if self.stage.is_determined {
            Estimate { half_width: Some(0.0), ..estimate }
        } else {
            estimate
        }
    }

    fn estimate(&self, sheet: usize, statistic: Statistic) -> Option<Estimate> {
        let estimate = match statistic {
            Statistic::WaitQuantile(share) | Statistic::ResponseQuantile(share) => {
                self.percentile(sheet, statistic, share)
            }
            Statistic::InSystemSd => self.deviation(sheet, Statistic::InSystem),
            Statistic::ResponseSd => self.deviation(sheet, Statistic::Response),
            _ => self.mean(sheet, statistic),
        };
        estimate.map(|estimate| self.unless_determined(estimate))
    }
}

/// Each kind of statistic.
impl Findings<'_> {
    fn mean(&self, sheet: usize, statistic: Statistic) -> Option<Estimate> {
        let Some(estimate) = self.pooled(&self.means(sheet, statistic)?, statistic) else {
            // There are no servers to be busy.
            let idle = Estimate { value: 0.0, half_width: Some(0.0) };
            return (statistic == Statistic::Utilization).then_some(idle);
        };

        // The rate of completions at an instant has weights below 0.
        let value = estimate.value.max(0.0);
        let least = self.unseen(sheet).least_error(statistic, value);

        Some(Estimate { value, half_width: estimate.half_width.map(|own| own.max(least)) })
    }

    /// The standard deviation of what `statistic` is the mean of.
    fn deviation(&self, sheet: usize, statistic: Statistic) -> Option<Estimate> {
        let means = self.means(sheet, statistic)?;
        let mean = self.pooled(&means, statistic)?.value;

        let about_the_mean = |(own, first): (&Sheet, &Ratio)| {
            let Ratio { sum, weight } = own.mean_square(statistic);
            Ratio { sum: sum - 2.0 * mean * first.sum + mean * mean * weight, weight }
        };
        let squares: Vec<Ratio> = self.sheets(sheet).zip(&means).map(about_the_mean).collect();
        let Estimate { value: variance, half_width } = self.pooled(&squares, statistic)?;

        if variance <= LEAST_VARIANCE * mean * mean {
            return Some(Estimate { value: 0.0, half_width: half_width.map(|_| 0.0) });
        }
        let value = variance.sqrt();
        let reach = |own: f64| {
            f64::max((variance + own).sqrt() - value, value - (variance - own).max(0.0).sqrt())
        };
        Some(Estimate { value, half_width: half_width.map(reach) })
    }

    fn percentile(&self, sheet: usize, statistic: Statistic, share: f64) -> Option<Estimate> {
        let each: Vec<&Histogram> = self
            .sheets(sheet)
            .map(|it| it.customers.histogram(statistic))
            .collect::<Option<_>>()?;
        if each.iter().all(|own| own.count() == 0) {
            return None;
        }
        if self.stage.is_determined {
            return Some(Estimate { value: each[0].quantile(share), half_width: None });
        }

        let all = Histogram::merged(&each);
        let value = all.quantile(share);

        let doubt_of_share = |time: f64| {
            let beyond =
                |own: &&Histogram| Ratio { sum: own.count_above(time), weight: own.count() as f64 };
            self.pooled(&each.iter().map(beyond).collect::<Vec<_>>(), Statistic::Waits)?.half_width
        };
        let unseen = self.unseen(sheet);
        let least =
            if value > 0.0 { unseen.share } else { unseen.least_error(Statistic::Waits, 0.0) };
        let doubts = doubt_of_share(value).zip(doubt_of_share(value * JUST_BELOW));
        let doubt = doubts.map(|(over, at)| over.max(at).max(least));

        // Where the interval reaches past all that was seen, nothing bounds it.
        let half_width = doubt.filter(|doubt| share + doubt < 1.0).map(|doubt| {
            let low = all.quantile((share - doubt).max(0.0));
            f64::max(all.quantile(share + doubt) - value, value - low) + all.blur(value)
        });
        Some(Estimate { value, half_width })
    }

    /// The ratio of all the sums to all the weights; None if there is no weight.
    fn pooled(&self, groups: &[Ratio], statistic: Statistic) -> Option<Estimate> {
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
}
