//! The pass over the rows.

mod cut;
mod readings;

use super::details::DetailReader;
use crate::columns::{Columns, Waits, habits};
use crate::condition::Condition;
use crate::format::{Ending, Row};
use crate::limits::MAX_ROWS;
use crate::message::{DetailProblem, Problem, Quoted, Reason, Warning};
use crate::table::Head;
use crate::{DetailsRead, Error, Options};
use cut::Verdict;
pub(super) use readings::Readings;

/// The pass over one file.
pub(super) struct Pass<'a> {
    head: &'a Head,
    columns: Columns,
    conditions: Vec<Condition>,
    readings: &'a mut Readings,
    /// None for a plain log.
    details: Option<&'a mut DetailReader>,
    /// The rows that failed a condition.
    pub unmatched_rows: u64,
}

impl<'a> Pass<'a> {
    pub fn new(
        head: &'a Head,
        columns: Columns,
        options: &Options,
        readings: &'a mut Readings,
        details: &'a mut DetailReader,
    ) -> Result<Self, Error> {
        let conditions = options.conditions.iter().map(|text| Condition::new(text, head));
        let conditions: Vec<Condition> = conditions.collect::<Result<_, _>>()?;
        for condition in conditions.iter().filter(|condition| !condition.leaves_out_a_value()) {
            readings.idle_conditions.retain(|text| *text != condition.written);
        }

        if options.stamped_at_end && columns.durations.is_none() {
            return Err(Problem::CompletionsWithoutDurations.into());
        }
        if columns.has_ends() && columns.times().is_none() {
            return Err(Problem::EndsWithoutStarts.into());
        }
        let has_starts = matches!(columns.details.waits, Some(Waits::Starts { .. }));
        if has_starts && (columns.times().is_none() || options.stamped_at_end) {
            return Err(DetailProblem::StartsWithoutArrivals.into());
        }

        if let Some(times) = columns.times() {
            let habits = habits(head, times.date_column, times.column);
            for reading in readings.all() {
                reading.axis.expect(habits);
            }
        }

        let beside_tokens = DetailsRead { tokens: false, ..columns.details.read() };
        let details = (beside_tokens != DetailsRead::default()).then_some(details);
        Ok(Self { head, columns, conditions, readings, details, unmatched_rows: 0 })
    }

    #[inline(always)]
    pub fn visit(&mut self, row: &Row) -> Result<(), Error> {
        if row.ending != Ending::Usual && self.rejects_as_cut(row) {
            return Ok(());
        }
        if !self.conditions.is_empty() && !self.meets_conditions(row) {
            self.unmatched_rows += 1;
            self.readings.pass_over(row, &self.columns);
            return Ok(());
        }

        let detail = match &mut self.details {
            Some(reader) => Some(reader.read(row, &self.columns.details, self.head)?),
            None => None,
        };
        self.readings.add(row, &self.columns, detail.as_ref());

        if self.readings.rows().requests.len() > MAX_ROWS {
            return Err(Problem::TooManyRows.into());
        }
        Ok(())
    }

    /// Each is tried, so that one which never leaves out a row can be told.
    fn meets_conditions(&mut self, row: &Row) -> bool {
        let mut meets_all = true;
        for condition in self.conditions.iter().filter(|condition| !condition.holds(row, self.head))
        {
            self.readings.idle_conditions.retain(|text| *text != condition.written);
            meets_all = false;
        }
        meets_all
    }

    /// Says whether a last row is left out for having been cut short.
    #[cold]
    fn rejects_as_cut(&mut self, row: &Row) -> bool {
        let verdict = cut::judge(row, self.head, &self.columns.used());
        let cell = row.cell(row.width().saturating_sub(1));

        for reading in self.readings.all() {
            match verdict {
                Verdict::Whole => (),
                Verdict::Doubtful => {
                    let doubt = Warning::MayBeCut { line: row.line, cell: Quoted::new(cell) };
                    reading.rejects.remarks.warn(doubt);
                }
                Verdict::Cut => reading.rejects.add(Reason::CutShort, row.line, cell),
            }
        }
        matches!(verdict, Verdict::Cut)
    }
}
