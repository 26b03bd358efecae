//! How many runs a span of time gets, and which group adds up which.
//!
//! Runs are dealt to the groups in turn, like cards. Each run has its own seed, and each group takes
//! its runs in order, so no figure depends on the threads.

use std::ops::RangeInclusive;

use qt_dist::parallel;

use crate::random::Seed;
use crate::{Error, Length, Simulation, Warning, Watch};

/// Enough for an interval that is within 4% of the normal law's, and few enough to keep in memory.
const GROUPS: usize = 32;

/// The events in all, where nothing is asked for: a second or two on one core.
const USUAL_WORK: f64 = 3e7;

/// The limit on a run to a precision: about a minute.
const WORK_LIMIT: f64 = 1.2e9;

/// It begins with one in this many of the usual runs. Each round then aims this much beyond the runs
/// that seem to be needed, and grows by at most this factor.
const FIRST_ROUND_ONE_IN: usize = 8;
const MARGIN: f64 = 1.2;
const MOST_GROWTH: f64 = 16.0;

/// The threads meet after about this many events, to report progress and look at whether to stop.
const WORK_BETWEEN_MEETINGS: f64 = 8e6;

/// What can be run again and again from the same start.
pub(crate) trait Repeatable: Sync {
    /// The sums of some runs.
    type Group: Send;

    fn settings(&self) -> &Simulation;

    /// Whether every run would be the same.
    fn is_determined(&self) -> bool;

    /// Whether the watch must hear the runs in order.
    fn lists(&self) -> bool {
        false
    }

    /// About how many events a run takes.
    fn work(&self) -> f64;

    /// The runs are within these, where nothing is asked for.
    fn usual_runs(&self) -> RangeInclusive<usize>;

    fn empty_group(&self) -> Self::Group;

    /// Makes one run, adds it to a group, and returns its events.
    fn run(&self, seed: Seed, group: &mut Self::Group, watch: &dyn Watch) -> Result<u64, Error>;

    /// The largest relative half-width among the main figures of these groups.
    fn precision(&self, groups: &[Self::Group]) -> f64;
}

pub(crate) struct Runs<'a, S: Repeatable> {
    stage: &'a S,
    watch: &'a dyn Watch,
    pub groups: Vec<S::Group>,
    pub done: usize,
    /// Of all the runs so far.
    events: u64,
    was_stopped: bool,
}

impl<'a, S: Repeatable> Runs<'a, S> {
    pub fn carry_out(stage: &'a S, watch: &'a dyn Watch) -> Result<Self, Error> {
        let mut runs =
            Self { stage, watch, groups: Vec::new(), done: 0, events: 0, was_stopped: false };

        if stage.is_determined() {
            runs.extend_to(1)?;
        } else if let Some(precision) = runs.precision() {
            runs.reach(precision)?;
        } else if let Some(count) = stage.settings().asked.replications {
            runs.extend_to(count)?;
        } else {
            runs.extend_to(*stage.usual_runs().start())?;
            runs.extend_to(runs.usual())?;
        }
        Ok(runs)
    }

    pub fn warning(&self) -> Option<Warning> {
        if self.was_stopped {
            Some(Warning::Interrupted)
        } else if self.stage.is_determined() {
            None
        } else if self.done == 1 {
            Some(Warning::OneReplication)
        } else {
            let missed = self.precision().filter(|&aim| self.stage.precision(&self.groups) > aim);
            missed.map(|_| Warning::Imprecise)
        }
    }

    fn precision(&self) -> Option<f64> {
        match self.stage.settings().asked.length? {
            Length::Precision(share) => Some(share),
            Length::Customers(_) => None,
        }
    }

    /// The events of one run: as foreseen, unless the runs so far took far more.
    fn work(&self) -> f64 {
        let foreseen = self.stage.work();
        let seen = self.events as f64 / self.done.max(1) as f64;

        if seen > 2.0 * foreseen { seen } else { foreseen }
    }

    /// A round number, which reads better.
    fn usual(&self) -> usize {
        let affordable = (USUAL_WORK * self.stage.settings().effort / self.work()) as usize;
        let bounds = self.stage.usual_runs();
        let runs = affordable.clamp(*bounds.start(), *bounds.end());
        let step = 10_usize.pow(runs.ilog10().saturating_sub(1));

        runs / step * step
    }

    /// Adds rounds of runs until the figures are this precise, or the limit on work is reached.
    fn reach(&mut self, precision: f64) -> Result<(), Error> {
        self.extend_to(*self.stage.usual_runs().start())?;
        let first = (self.usual() / FIRST_ROUND_ONE_IN).max(GROUPS.min(2 * self.done));
        self.extend_to(self.stage.settings().asked.replications.unwrap_or(first))?;

        loop {
            let most = (WORK_LIMIT / self.work()) as usize;
            let shortfall = self.stage.precision(&self.groups) / precision;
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
            self.groups.resize_with(count, || self.stage.empty_group());
            self.events += self.run_until(until)?;

            self.done = until;
            self.watch.progress(until as u64, total as u64);
            self.was_stopped = self.watch.should_stop();
        }
        Ok(())
    }

    /// Side by side, unless the watch must hear the runs in order. Returns their events.
    fn run_until(&mut self, until: usize) -> Result<u64, Error> {
        let Self { stage, watch, done, .. } = *self;
        let add = |group: &mut S::Group, replication: usize| {
            stage.run(Seed { seed: stage.settings().seed, replication }, group, watch)
        };

        if stage.lists() {
            return (done..until).map(|run| add(&mut self.groups[run % GROUPS], run)).sum();
        }

        let run_own = |(index, group): (usize, &mut S::Group)| -> Result<u64, Error> {
            let own = (done..until).filter(|run| run % GROUPS == index);
            own.map(|run| add(group, run)).sum()
        };
        parallel::map(self.groups.iter_mut().enumerate(), run_own).into_iter().sum()
    }
}
