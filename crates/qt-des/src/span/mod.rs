//! A span of time, simulated many times over.
//!
//! A queue that is never steady has no long run to average over. So the same span is run again and
//! again from the same start, and each figure is a ratio of sums over all the runs: the waits of all
//! who came in a row, say, over their number.
//!
//! | part | its one job |
//! |---|---|
//! | [`stage`] | checks the span, and prepares what every run needs |
//! | [`repeat`] | makes one run for [`Runs`], which decides how many there are |
//! | [`sheet`] | holds a group's sums |
//! | [`findings`] | turns the groups' sums into figures with intervals |
//! | [`unseen`] | allows for what the runs were too few to see |

mod findings;
mod repeat;
pub(crate) mod sheet;
pub(crate) mod stage;
mod unseen;

use std::ops::Range;

use self::findings::Findings;
use self::stage::{Look, Stage};
use crate::runs::Runs;
use crate::tally::{WHOLE, tally_of_part};
use crate::{Error, Estimate, Length, Schedule, Simulation, System, Warning, Watch};

/// What to watch of a single queue that starts at time 0.
#[derive(Debug, Clone, Default)]
pub struct Span {
    /// In order, and without overlap. A row's customers are those who arrive in it.
    pub rows: Vec<Range<f64>>,
    /// An instant whose figures take the place of the whole's.
    pub at: Option<f64>,
    /// Those present at time 0, who belong to no row. None balks.
    pub start_with: usize,
    /// The cv of a gamma factor on each run's arrival rate.
    pub volume_cv: f64,
    /// The speed of all who are in service.
    pub service_schedule: Option<Schedule>,
    /// Whether to give the law of the number present.
    pub levels: bool,
}

/// What the user said of the length of a simulation, as opposed to what is usual for a long run.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Asked {
    /// The number of runs.
    pub replications: Option<usize>,
    /// Only a precision has a meaning for a span.
    pub length: Option<Length>,
}

/// One for each of the simulation's statistics, in their order. None where nobody came.
pub type Estimates = Vec<Option<Estimate>>;

/// The figures of a span.
#[derive(Debug, Clone, Default)]
pub struct SpanOutcome {
    /// Of all the rows together, or of the instant.
    pub whole: Estimates,
    /// The same for each class, where there are several.
    pub classes: Vec<Estimates>,
    /// Of each row.
    pub rows: Vec<Estimates>,
    /// The share of the whole's time with each number present, if that was asked for.
    pub levels: Vec<Estimate>,
    /// Of a span that starts with some waiting.
    pub clearing: Option<Clearing>,
    /// The number of runs.
    pub runs: usize,
    /// The mean number of customers measured in each.
    pub customers: f64,
    /// Nothing was left to chance, so one run was enough.
    pub is_determined: bool,
    /// Later arrivals kept some customers waiting until the arrivals had to be stopped.
    pub was_cut: bool,
    /// Reasons to doubt it.
    pub warnings: Vec<Warning>,
}

/// The time until nobody waits, for the first time. Each is None if it lies beyond the end.
#[derive(Debug, Clone, Copy)]
pub struct Clearing {
    /// Half the runs took no longer.
    pub median: Option<Estimate>,
    /// 95% of them did.
    pub p95: Option<Estimate>,
}

impl Span {
    /// Simulates it, and gives the `statistics` of the settings. Their `asked` and `effort` decide the
    /// number of runs.
    pub fn run(
        &self,
        settings: &Simulation,
        system: &System,
        watch: &dyn Watch,
    ) -> Result<SpanOutcome, Error> {
        stage::check(self, settings, system)?;
        let mut outcome = SpanOutcome::default();

        let of_rows = (!self.rows.is_empty()).then_some(Look::Rows);
        let mut latest = f64::NEG_INFINITY;

        for look in of_rows.into_iter().chain(self.at.map(Look::Instant)) {
            let stage = Stage::new(self, look, settings, system, watch)?;
            let runs = Runs::carry_out(&stage, watch)?;
            outcome.take_in(&stage, &runs);

            if stage.end() > latest {
                latest = stage.end();
                outcome.clearing = Findings::new(&stage, &runs.groups).clearing();
            }
        }
        Ok(outcome)
    }
}

impl SpanOutcome {
    /// The figures of an instant replace those of all the rows together.
    fn take_in(&mut self, stage: &Stage, runs: &Runs<Stage>) {
        let findings = Findings::new(stage, &runs.groups);
        let classes = stage.system.parts();
        let of_parts =
            |parts: Range<usize>| parts.map(|it| findings.of(tally_of_part(it))).collect();

        self.whole = findings.of(WHOLE);
        self.classes = of_parts(0..classes);
        self.levels = findings.levels();

        if stage.look == Look::Rows {
            self.rows = of_parts(classes..classes + stage.rows().len());
            self.customers = findings.customers_per_run(WHOLE);
        }

        self.runs = runs.done;
        self.is_determined = stage.is_determined;
        self.was_cut |= runs.groups.iter().any(|group| group.was_cut);
        self.warnings.extend(runs.warning());
        self.warnings.dedup();
    }
}
