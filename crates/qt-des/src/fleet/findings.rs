//! From the sums of a fleet's groups to its figures, by the [`Pool`].

use super::sheet::FleetSheet;
use super::stage::{Stage, percentile_of};
use super::{FleetOutcome, FleetStatistic};
use crate::histogram::Histogram;
use crate::interval::UNSEEN_CLUSTERS;
use crate::outcome::precision;
use crate::pool::{Pool, Ratio};
use crate::tally::{WHOLE, ratio};
use crate::{Estimate, Estimates, SpanOutcome, Statistic};

/// Some runs, added up.
pub(super) struct Group {
    /// The whole; and then the rows, if there are several.
    pub sheets: Vec<FleetSheet>,
    pub runaways: usize,
    pub was_cut: bool,
    pub was_stranded: bool,
}

pub(super) struct Findings<'a> {
    stage: &'a Stage<'a>,
    groups: &'a [Group],
    pool: Pool,
}

impl<'a> Findings<'a> {
    pub fn new(stage: &'a Stage<'a>, groups: &'a [Group]) -> Self {
        Self { stage, groups, pool: Pool::new(groups.len()) }
    }

    pub fn outcome(&self) -> FleetOutcome {
        let Self { stage, groups, .. } = self;
        let runs = self.sum(WHOLE, |it| it.runs);

        let whole = self.of(WHOLE);
        let rows = match stage.span.rows.len() {
            _ if stage.long_run.is_some() => Vec::new(),
            1 => vec![whole.clone()],
            count => (1..=count).map(|sheet| self.of(sheet)).collect(),
        };

        FleetOutcome {
            figures: SpanOutcome {
                whole,
                rows,
                runs: runs as usize,
                customers: self.sum(WHOLE, |it| it.requests as f64) / runs,
                is_determined: stage.is_determined,
                was_cut: groups.iter().any(|group| group.was_cut),
                warnings: stage.long_run.iter().filter_map(|it| it.warning).collect(),
                ..SpanOutcome::default()
            },
            warm_up: stage.long_run.as_ref().map_or(0, |it| it.warm_up),
            runaways: groups.iter().map(|group| group.runaways).sum(),
            was_stranded: groups.iter().any(|group| group.was_stranded),
        }
    }

    /// The largest relative half-width among the whole's main figures.
    pub fn precision(&self) -> f64 {
        precision(|statistic| self.estimate(WHOLE, statistic), &self.stage.settings.precise)
    }

    fn of(&self, sheet: usize) -> Estimates {
        self.stage.settings.statistics.iter().map(|&it| self.estimate(sheet, it)).collect()
    }

    fn sheets(&self, sheet: usize) -> impl Iterator<Item = &FleetSheet> {
        self.groups.iter().map(move |group| &group.sheets[sheet])
    }

    fn sum(&self, sheet: usize, part: fn(&FleetSheet) -> f64) -> f64 {
        self.sheets(sheet).map(part).sum()
    }

    fn means(&self, sheet: usize, statistic: Statistic) -> Option<Vec<Ratio>> {
        self.sheets(sheet).map(|it| it.mean(statistic, &self.stage.of_levels)).collect()
    }

    fn estimate(&self, sheet: usize, statistic: Statistic) -> Option<Estimate> {
        let deviation = |of_mean| {
            let squares =
                Vec::from_iter(self.sheets(sheet).map(|it| it.queue.mean_square(of_mean)));
            self.pool.deviation(&self.means(sheet, of_mean)?, &squares)
        };

        let estimate = match (statistic, percentile_of(statistic)) {
            (_, Some(share)) => self.percentile(sheet, statistic, share),
            (Statistic::InSystemSd, _) => deviation(Statistic::InSystem),
            (Statistic::ResponseSd, _) => deviation(Statistic::Response),
            _ => self.mean(sheet, statistic),
        }?;

        let half_width = if self.stage.is_determined { Some(0.0) } else { estimate.half_width };
        Some(Estimate { half_width, ..estimate })
    }

    fn percentile(&self, sheet: usize, statistic: Statistic, share: f64) -> Option<Estimate> {
        let each: Vec<&Histogram> =
            self.sheets(sheet).map(|it| it.histogram(statistic)).collect::<Option<_>>()?;

        self.pool.percentile(&each, share, |_| self.unseen_share(sheet))
    }

    fn mean(&self, sheet: usize, statistic: Statistic) -> Option<Estimate> {
        let Some(estimate) = self.pool.ratio(&self.means(sheet, statistic)?, statistic) else {
            // There are no replicas to be busy.
            let idle = Estimate { value: 0.0, half_width: Some(0.0) };
            return (statistic == Statistic::Utilization).then_some(idle);
        };

        // Sums over time carry rounding, which must not make a full fleet more than full.
        let most = if statistic == Statistic::Utilization { 1.0 } else { f64::INFINITY };
        let value = estimate.value.min(most);

        let least = self.unseen_share(sheet) * self.weight_of_the_unseen(statistic, value);
        Some(Estimate { value, half_width: estimate.half_width.map(|own| own.max(least)) })
    }

    /// The share of a sheet's attempts that a few clusters of rare events would have been. The more are
    /// present, the more come while their number stays high; but a cluster is at most one whole run.
    fn unseen_share(&self, sheet: usize) -> f64 {
        let runs = self.sum(sheet, |it| it.runs);
        let attempts = self.sum(sheet, |it| it.queue.customers.arrivals() as f64);
        let time = self.sum(sheet, |it| it.queue.occupancy.time);
        let present = ratio(self.sum(sheet, |it| it.queue.occupancy.present), time);

        let cluster = self.stage.profile.cluster * present.sqrt().max(1.0);
        (UNSEEN_CLUSTERS * (cluster / attempts).min(1.0 / runs)).min(1.0)
    }

    /// What a rare event in every attempt would add to a statistic; 0 if it cannot happen.
    fn weight_of_the_unseen(&self, statistic: Statistic, value: f64) -> f64 {
        use Statistic::*;

        let Stage { fleet, system, profile, .. } = self.stage;
        let can_block = fleet.room.is_some();
        let can_abandon = system.abandons() || fleet.client.is_some_and(|it| it.cancels);

        match statistic {
            Waits | NoWait | WaitOver(_) | ServiceLevel(_) => 1.0,
            Block => f64::from(can_block),
            Abandon => f64::from(can_abandon),
            Wait if value == 0.0 => profile.service_mean,

            Fleet(FleetStatistic::Cold) => f64::from(fleet.autoscaler.is_some()),
            Fleet(FleetStatistic::Fail) => {
                f64::from(can_block || can_abandon || fleet.client.is_some())
            }
            _ => 0.0,
        }
    }
}
