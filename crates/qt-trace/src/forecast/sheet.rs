//! All the rows of a forecast that pass `--where`, held in memory.
//!
//! Its columns are judged by these rows, and not by the first of the file, which may be of another
//! queue, or all closed.

use std::collections::HashSet;

use super::message::{Doubt, Refusal, Values};
use super::words::{is_closed, is_total};
use crate::condition::Condition;
use crate::format::Row;
use crate::limits::{MAX_INTERVALS, MAX_WHOLE_BYTES};
use crate::message::{Note, Problem, Remarks, Warning};
use crate::table::{Head, Table};
use crate::{Error, Options};

/// The rows by which columns are judged: enough to see past a closed weekend.
const JUDGED_ROWS: usize = 1000;

/// The rows that are held: the intervals, and as many totals.
const MAX_ROWS: usize = 2 * MAX_INTERVALS;

/// The values of a column that are remembered, to say what a condition could have kept.
const REMEMBERED_VALUES: usize = 100;

/// What stands here for every word that says "closed". It counts as no value of its column.
const CLOSED: &[u8] = b"-";

pub(super) struct Sheet {
    pub head: Head,
    pub rows: Vec<Row>,
}

/// A condition, and what it has met so far.
struct Filter {
    condition: Condition,
    seen: Vec<String>,
    has_left_out: bool,
    /// The first line that it left out for an empty cell.
    unfilled: Option<u64>,
}

impl Sheet {
    /// Lets the columns be judged by the rows as they now are.
    pub fn resample(&mut self) {
        let rows = &self.rows;
        let filled = |row: &&Row| row.cells.iter().filter(|cell| !is_blank(cell)).count();
        let fullest = rows.iter().map(|row| filled(&row)).max().unwrap_or(0);

        // Closed hours say nothing of a column, so rows that lack no cell are among those of a long sheet.
        let full = rows.iter().filter(|row| filled(row) == fullest);
        let sample = match rows.len() {
            ..=JUDGED_ROWS => rows.clone(),
            _ => rows.iter().take(JUDGED_ROWS).chain(full.take(JUDGED_ROWS)).cloned().collect(),
        };
        self.head.set_sample(sample);
    }

    pub fn read(
        Table { head, mut body }: Table,
        options: &Options,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        let filter = |text: &String| Filter::new(text, &head);
        let mut filters = options.conditions.iter().map(filter).collect::<Result<Vec<_>, _>>()?;

        let mut rows = Rows::default();
        let mut left_out = 0;
        let mut row = Row::default();
        while body.read_row(&mut row)? {
            let mut passes = true;
            for filter in &mut filters {
                passes &= filter.admits(&row, &head);
            }

            if passes {
                rows.push(without_closed(&row, &head))?;
            } else {
                left_out += 1;
            }
        }

        remarks.absorb(body.malformed.remarks);
        if let Some(rejected) = body.malformed.by_reason.into_iter().next() {
            return Err(Problem::MalformedForecast { rejected }.into());
        }
        if rows.all.is_empty() && left_out > 0 {
            let columns = filters.into_iter().map(|filter| filter.into_values(&head)).collect();
            return Err(Refusal::NoRowPasses { columns }.into());
        }

        remarks.notes.extend((left_out > 0).then_some(Note::Filtered { rows: left_out }));
        remarks.warnings.extend(filters.into_iter().filter_map(Filter::into_warning));

        let mut sheet = Self { head, rows: rows.all };
        sheet.resample();
        Ok(sheet)
    }

    pub fn text(&self, row: &Row, column: usize) -> String {
        self.head.decode(row.cell(column)).into_owned()
    }

    /// The texts of a column in the rows by which it is judged, but for the empty ones.
    pub fn texts(&self, column: usize) -> Vec<String> {
        self.head.cells(column).map(|cell| self.head.decode(cell).into_owned()).collect()
    }

    pub fn values(&self, column: usize) -> Values {
        let mut seen = HashSet::new();
        let first_rows = self.rows.iter().filter(|row| seen.insert(row.cell(column)));
        let values = first_rows.map(|row| self.text(row, column)).collect();

        Values { column: self.head.name(column).to_owned(), values }
    }
}

/// Rows, up to the limits on their number and their size.
#[derive(Default)]
pub(super) struct Rows {
    pub all: Vec<Row>,
    bytes: usize,
}

impl Rows {
    pub fn push(&mut self, row: Row) -> Result<(), Error> {
        self.bytes += row.text().len() + row.width() * size_of::<usize>();
        self.all.push(row);

        if self.all.len() > MAX_ROWS {
            Err(Problem::TooManyIntervals.into())
        } else if self.bytes > MAX_WHOLE_BYTES {
            Err(Refusal::Large.into())
        } else {
            Ok(())
        }
    }
}

impl Filter {
    fn new(text: &str, head: &Head) -> Result<Self, Error> {
        Ok(Self {
            condition: Condition::new(text, head)?,
            seen: Vec::new(),
            has_left_out: false,
            unfilled: None,
        })
    }

    fn admits(&mut self, row: &Row, head: &Head) -> bool {
        let value = head.decode(row.cell(self.condition.column));
        if self.seen.len() < REMEMBERED_VALUES && self.seen.iter().all(|seen| *seen != value) {
            self.seen.push(value.into_owned());
        }

        let says_total = |cell| is_total(&head.decode(cell));
        let holds = self.condition.holds(row, head);
        self.has_left_out |= !holds;
        if !holds && row.cell(self.condition.column).is_empty() && !row.cells.iter().any(says_total)
        {
            self.unfilled.get_or_insert(row.line);
        }
        holds
    }

    fn into_values(self, head: &Head) -> Values {
        Values { column: head.name(self.condition.column).to_owned(), values: self.seen }
    }

    fn into_warning(self) -> Option<Warning> {
        if let Some(line) = self.unfilled {
            return Some(Doubt::Unfilled { condition: self.condition.written, line }.into());
        }

        let is_idle = self.condition.leaves_out_a_value() && !self.has_left_out;
        is_idle.then_some(Warning::IdleCondition { condition: self.condition.written })
    }
}

/// Whether a cell is empty, or says "closed".
pub(super) fn is_blank(cell: &[u8]) -> bool {
    cell.is_empty() || cell == CLOSED
}

/// A label such as `Holiday` may stand first in a row, and stays.
fn without_closed(row: &Row, head: &Head) -> Row {
    let kept = |column: usize| match row.cell(column) {
        cell if column > 0 && !cell.is_empty() && is_closed(&head.decode(cell)) => CLOSED,
        cell => cell,
    };
    Row { line: row.line, cells: (0..row.width()).map(kept).collect(), ending: row.ending }
}
