//! A fleet's stage as something to run many times over.

use std::ops::RangeInclusive;

use super::findings::{Findings, Group};
use super::run::run;
use super::sheet::FleetSheet;
use super::stage::Stage;
use crate::random::Seed;
use crate::runs::Repeatable;
use crate::span::sheet::needs_of_a_row;
use crate::{Discipline, Error, Simulation, Watch};

/// A span has 16 runs at least if they take no more events than this, and two however long they are.
const AFFORDABLE_WORK: f64 = 1e8;
const LEAST_RUNS: RangeInclusive<usize> = 2..=16;

/// Enough for an interval of 1% on the share of anything that happens once in a run.
const MOST_USUAL_RUNS: usize = 10_000;

impl Repeatable for Stage<'_> {
    type Group = Group;

    fn settings(&self) -> &Simulation {
        self.settings
    }

    fn is_determined(&self) -> bool {
        self.is_determined
    }

    fn work(&self) -> f64 {
        self.foreseen_work()
    }

    fn usual_runs(&self) -> RangeInclusive<usize> {
        let affordable = (AFFORDABLE_WORK * self.settings.effort / self.work()) as usize;
        let least = affordable.clamp(*LEAST_RUNS.start(), *LEAST_RUNS.end());

        // Long runs, and replays, are as many as those of a single queue.
        if self.long_run.is_some() {
            self.settings.replications..=self.settings.replications
        } else if self.system.recorded().is_some() {
            let count = least.min(self.settings.replications);
            count..=count
        } else {
            least..=MOST_USUAL_RUNS
        }
    }

    fn empty_group(&self) -> Group {
        let sheet = |needs| FleetSheet::new(needs, &self.of_levels, &self.settings.statistics);
        let rows = self.span.rows.len();
        let of_a_row = needs_of_a_row(&self.needs, rows);

        let mut sheets = vec![sheet(&self.needs)];
        if rows > 1 {
            sheets.resize(1 + rows, sheet(&of_a_row));
        }
        Group { sheets, runaways: 0, was_cut: false, was_stranded: false }
    }

    fn run(&self, seed: Seed, group: &mut Group, _: &dyn Watch) -> Result<u64, Error> {
        let ended = run(self, seed, &mut group.sheets)?;
        let has_run_away =
            self.long_run.as_ref().is_some_and(|it| it.runaway < ended.backlog.into());

        group.runaways += usize::from(has_run_away);
        group.was_cut |= ended.was_cut && self.system.stations[0].discipline == Discipline::Lcfs;
        group.was_stranded |= ended.was_stranded;
        Ok(ended.events)
    }

    fn precision(&self, groups: &[Group]) -> f64 {
        Findings::new(self, groups).precision()
    }
}
