//! The least error of a figure, for what the runs were too few to see.
//!
//! An event that never came shows no scatter, and one that came once or twice shows too little. So
//! every interval has room for a few more clusters of such events than were seen.

use super::sheet::Sheet;
use super::stage::{Look, Stage};
use crate::interval::{UNSEEN_CLUSTERS, rare_weight};
use crate::tally::ratio;
use crate::{Scope, Statistic};

/// Waiting is rare if it befalls less than this many times the unseen share: some thirty clusters.
const RARE_WAITING: f64 = 10.0;

/// However few the runs, what befalls more than this share is not rare.
const MOST_RARE: f64 = 0.1;

/// Of one sheet.
pub(super) struct Unseen<'a> {
    stage: &'a Stage<'a>,
    /// The share of its customers that a few clusters would have been.
    pub share: f64,
    is_waiting_rare: bool,
    /// Nobody can have come by its end.
    is_surely_empty: bool,
}

impl<'a> Unseen<'a> {
    /// `groups` has this sheet of each group.
    pub fn new(stage: &'a Stage<'a>, sheet: usize, groups: &[&Sheet], runs: f64) -> Self {
        let sum = |part: fn(&Sheet) -> f64| groups.iter().copied().map(part).sum::<f64>();
        let customers = sum(|it| it.customers.arrivals() as f64);

        // The more are present, the more come while their number stays high.
        let present = ratio(sum(|it| it.occupancy.present), sum(|it| it.occupancy.time));
        let cluster = stage.profile.cluster * present.sqrt().max(1.0);

        // A cluster is at most all that one run has. With an uncertain volume, a bad day is just that.
        let is_whole_runs = stage.volume.is_some() || stage.look != Look::Rows;
        let of_a_run = if is_whole_runs { 1.0 } else { (cluster * runs / customers).min(1.0) };
        let share = (UNSEEN_CLUSTERS * of_a_run / runs).min(1.0);

        let row = sheet.checked_sub(1 + stage.system.parts()).map(|row| &stage.rows()[row]);
        let end = row.map_or(stage.end(), |row| row.end);
        let waiting = ratio(sum(|it| it.customers.waited as f64), customers);

        Self {
            stage,
            share,
            is_waiting_rare: customers > 0.0 && waiting < (RARE_WAITING * share).min(MOST_RARE),
            is_surely_empty: stage.span.start_with == 0 && stage.arrivals_until(end) == 0.0,
        }
    }

    pub fn least_error(&self, statistic: Statistic, value: f64) -> f64 {
        self.share * self.weight(statistic, value)
    }

    /// What a rare event in every customer, or all the time, would add to a statistic.
    fn weight(&self, statistic: Statistic, value: f64) -> f64 {
        use Statistic::*;

        let Stage { system, profile, .. } = self.stage;
        let usual = |statistic, value| rare_weight(system, profile, Scope::Whole, statistic, value);

        match statistic {
            _ if self.is_surely_empty && statistic.is_of_time() => 0.0,
            InSystem | Utilization if value == 0.0 => 1.0,
            Throughput if value == 0.0 => ratio(1.0, profile.service_mean),

            Wait | InQueue if self.is_waiting_rare => usual(statistic, 0.0),
            Response if self.is_waiting_rare => usual(Wait, 0.0),
            Slowdown | Stretch if self.is_waiting_rare => usual(Waits, 0.0),
            _ => usual(statistic, value),
        }
    }
}
