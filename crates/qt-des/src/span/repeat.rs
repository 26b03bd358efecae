//! A stage as something to run many times over.

use std::ops::RangeInclusive;

use super::findings::{Findings, Group};
use super::sheet::Sheets;
use super::stage::Stage;
use crate::events::run_span;
use crate::random::Seed;
use crate::runs::Repeatable;
use crate::{Error, Simulation, Watch};

/// The least still give an interval, and the most one of 0.3% on the share of anything that happens
/// once in a run.
const USUAL_RUNS: RangeInclusive<usize> = 16..=100_000;

/// The times at which the backlog cleared are kept of this many runs in each group.
const MOST_CLEARINGS: usize = 1 << 15;

impl Repeatable for Stage<'_> {
    type Group = Group;

    fn settings(&self) -> &Simulation {
        self.settings
    }

    fn is_determined(&self) -> bool {
        self.is_determined
    }

    fn lists(&self) -> bool {
        self.lists
    }

    fn work(&self) -> f64 {
        self.foreseen_work()
    }

    fn usual_runs(&self) -> RangeInclusive<usize> {
        USUAL_RUNS
    }

    fn empty_group(&self) -> Group {
        Group::new(Sheets::new(self))
    }

    fn run(&self, seed: Seed, group: &mut Group, watch: &dyn Watch) -> Result<u64, Error> {
        let ended = run_span(self, seed, &mut group.sheets)?;

        group.runs += 1;
        group.was_cut |= ended.was_cut;

        if self.span.start_with > 0 && group.clearings.len() < MOST_CLEARINGS {
            group.clearings.push(ended.cleared.unwrap_or(f64::INFINITY));
        }
        if self.lists {
            watch.list(seed.replication, &ended.customers);
        }
        Ok(ended.events)
    }

    fn precision(&self, groups: &[Group]) -> f64 {
        Findings::new(self, groups).precision()
    }
}
