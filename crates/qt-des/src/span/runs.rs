//! How many runs a span gets, and which group adds up which.
//!
//! Runs are dealt to the groups in turn, like cards. Each run has its own seed, and each group takes
//! its runs in order, so no figure depends on the threads.

use qt_dist::parallel;

use super::findings::{Findings, Group};
use super::sheet::Sheets;
use super::stage::Stage;
use crate::events::run_span;
use crate::random::Seed;
use crate::{Error, Length, Warning, Watch};

/// Enough for an interval that is within 4% of the normal law's, and few enough to keep in memory.
const GROUPS: usize = 32;

/// The events in all, where nothing is asked for: a second or two on one core.
const USUAL_WORK: f64 = 3e7;

/// The usual runs are within these. The least still give an interval, and the most one of 0.3% on
/// the share of anything that happens once in a run.
const LEAST_RUNS: usize = 16;
const MOST_USUAL_RUNS: usize = 100_000;

/// The limit on a run to a precision: about a minute.
const WORK_LIMIT: f64 = 1.2e9;

/// It begins with one in this many of the usual runs. Each round then aims this much beyond the runs
/// that seem to be needed, and grows by at most this factor.
const FIRST_ROUND_ONE_IN: usize = 8;
const MARGIN: f64 = 1.2;
const MOST_GROWTH: f64 = 16.0;

/// The threads meet after about this many events, to report progress and look at whether to stop.
const WORK_BETWEEN_MEETINGS: f64 = 8e6;

/// The times at which the backlog cleared are kept of this many runs in each group.
const MOST_CLEARINGS: usize = 1 << 15;

pub(super) struct Runs<'a> {
    stage: &'a Stage<'a>,
    watch: &'a dyn Watch,
    groups: Vec<Group>,
    pub done: usize,
    was_stopped: bool,
}

impl<'a> Runs<'a> {
    pub fn carry_out(stage: &'a Stage<'a>, watch: &'a dyn Watch) -> Result<Self, Error> {
        let mut runs = Self { stage, watch, groups: Vec::new(), done: 0, was_stopped: false };

        if stage.is_determined {
            runs.extend_to(1)?;
        } else if let Some(precision) = runs.precision() {
            runs.reach(precision)?;
        } else if let Some(count) = stage.settings.asked.replications {
            runs.extend_to(count)?;
        } else {
            runs.extend_to(LEAST_RUNS)?;
            runs.extend_to(runs.usual())?;
        }
        Ok(runs)
    }

    pub fn findings(&self) -> Findings<'_> {
        Findings::new(self.stage, &self.groups)
    }

    pub fn was_cut(&self) -> bool {
        self.groups.iter().any(|group| group.was_cut)
    }

    pub fn warning(&self, findings: &Findings) -> Option<Warning> {
        if self.was_stopped {
            Some(Warning::Interrupted)
        } else if self.stage.is_determined {
            None
        } else if self.done == 1 {
            Some(Warning::OneReplication)
        } else {
            self.precision().filter(|&aim| findings.precision() > aim).map(|_| Warning::Imprecise)
        }
    }

    fn precision(&self) -> Option<f64> {
        match self.stage.settings.asked.length? {
            Length::Precision(share) => Some(share),
            Length::Customers(_) => None,
        }
    }

    /// The events of one run: as foreseen, unless the runs so far took far more.
    fn work(&self) -> f64 {
        let foreseen = self.stage.work();
        let in_all: u64 = self.groups.iter().map(|group| group.events).sum();
        let seen = in_all as f64 / self.done.max(1) as f64;

        if seen > 2.0 * foreseen { seen } else { foreseen }
    }

    /// A round number, which reads better.
    fn usual(&self) -> usize {
        let affordable = (USUAL_WORK * self.stage.settings.effort / self.work()) as usize;
        let runs = affordable.clamp(LEAST_RUNS, MOST_USUAL_RUNS);
        let step = 10_usize.pow(runs.ilog10() - 1);

        runs / step * step
    }

    /// Adds rounds of runs until the figures are this precise, or the limit on work is reached.
    fn reach(&mut self, precision: f64) -> Result<(), Error> {
        self.extend_to(LEAST_RUNS)?;
        let first = (self.usual() / FIRST_ROUND_ONE_IN).max(GROUPS);
        self.extend_to(self.stage.settings.asked.replications.unwrap_or(first))?;

        loop {
            let most = (WORK_LIMIT / self.work()) as usize;
            let shortfall = self.findings().precision() / precision;
            if shortfall <= 1.0 || self.done >= most || self.was_stopped {
                return Ok(());
            }

            let growth = (MARGIN * shortfall * shortfall).min(MOST_GROWTH);
            self.extend_to(((growth * self.done as f64) as usize).min(most))?;
        }
    }

    /// Even runs that are stopped at once do a little, so that they have figures to give.
    fn extend_to(&mut self, total: usize) -> Result<(), Error> {
        while self.done < total && !self.was_stopped {
            let affordable = (WORK_BETWEEN_MEETINGS / self.work()) as usize;
            let until = total.min(self.done + affordable.max(1).next_multiple_of(GROUPS));

            let count = until.min(GROUPS).max(self.groups.len());
            self.groups.resize_with(count, || Group::new(Sheets::new(self.stage)));
            self.run_until(until)?;

            self.done = until;
            self.watch.progress(until as u64, total as u64);
            self.was_stopped = self.watch.should_stop();
        }
        Ok(())
    }

    /// Side by side, unless the watch must hear the runs in order.
    fn run_until(&mut self, until: usize) -> Result<(), Error> {
        let Self { stage, watch, done, .. } = *self;

        if stage.lists {
            let groups = &mut self.groups;
            return (done..until)
                .try_for_each(|run| add(&mut groups[run % GROUPS], run, stage, watch));
        }

        let run_own = |(index, group): (usize, &mut Group)| {
            let mut own = (done..until).filter(|run| run % GROUPS == index);
            own.try_for_each(|run| add(group, run, stage, watch))
        };
        parallel::map(self.groups.iter_mut().enumerate(), run_own).into_iter().collect()
    }
}

/// Makes one run, and adds it to its group.
fn add(group: &mut Group, run: usize, stage: &Stage, watch: &dyn Watch) -> Result<(), Error> {
    let seed = Seed { seed: stage.settings.seed, replication: run };
    let ended = run_span(stage, seed, &mut group.sheets)?;

    group.runs += 1;
    group.events += ended.events;
    group.was_cut |= ended.was_cut;

    if stage.span.start_with > 0 && group.clearings.len() < MOST_CLEARINGS {
        group.clearings.push(ended.cleared.unwrap_or(f64::INFINITY));
    }
    if stage.lists {
        watch.list(run, &ended.customers);
    }
    Ok(())
}
