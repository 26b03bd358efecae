//! From the sums of a span's groups to its figures, by the [`Pool`].

use super::sheet::{Sheet, Sheets};
use super::stage::Stage;
use super::unseen::Unseen;
use super::{Clearing, Estimates};
use crate::histogram::Histogram;
use crate::outcome::precision;
use crate::pool::{Pool, Ratio};
use crate::tally::WHOLE;
use crate::{Estimate, Statistic};

/// The normal law's 97.5% point.
const NORMAL_POINT: f64 = 1.96;

/// Some runs, added up.
pub(crate) struct Group {
    pub sheets: Sheets,
    pub runs: usize,
    /// When each run's backlog cleared; infinite if not within the span.
    pub clearings: Vec<f64>,
    pub was_cut: bool,
}

impl Group {
    pub fn new(sheets: Sheets) -> Self {
        Self { sheets, runs: 0, clearings: Vec::new(), was_cut: false }
    }
}

pub(super) struct Findings<'a> {
    stage: &'a Stage<'a>,
    groups: &'a [Group],
    runs: f64,
    pool: Pool,
}

impl<'a> Findings<'a> {
    pub fn new(stage: &'a Stage<'a>, groups: &'a [Group]) -> Self {
        let runs = groups.iter().map(|group| group.runs as f64).sum();

        Self { stage, groups, runs, pool: Pool::new(groups.len()) }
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
            self.pool
                .ratio(&self.groups.iter().map(own).collect::<Vec<_>>(), Statistic::Exactly(level))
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
        let Some(estimate) = self.pool.ratio(&self.means(sheet, statistic)?, statistic) else {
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
        let squares: Vec<Ratio> = self.sheets(sheet).map(|it| it.mean_square(statistic)).collect();

        self.pool.deviation(&self.means(sheet, statistic)?, &squares)
    }

    fn percentile(&self, sheet: usize, statistic: Statistic, share: f64) -> Option<Estimate> {
        let each: Vec<&Histogram> = self
            .sheets(sheet)
            .map(|it| it.customers.histogram(statistic))
            .collect::<Option<_>>()?;

        self.pool.percentile(&each, share, |value| {
            let unseen = self.unseen(sheet);
            if value > 0.0 { unseen.share } else { unseen.least_error(Statistic::Waits, 0.0) }
        })
    }
}
