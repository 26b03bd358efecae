//! How a chosen column is read: its decimal mark and its unit. Each guess leaves a remark.

use std::ops::Range;

use super::Lengths;
use crate::Error;
use crate::axis::Form;
use crate::cell::{Mark, epoch_unit, header_unit};
use crate::message::{Note, Problem, Remarks, Role, Warning};
use crate::table::Head;

/// Numbers that are stamps such as `20240513090000`, from the year 1970 to 2099.
const PACKED_STAMPS: Range<f64> = 1.97e13..2.1e13;

/// Decides about the columns of a log or a forecast, and says what it decided.
pub(crate) struct Chooser<'a> {
    pub head: &'a Head,
    pub remarks: &'a mut Remarks,
}

impl Chooser<'_> {
    /// Says which columns were found for a role, if any were.
    pub fn note_found(&mut self, role: Role, columns: &[usize]) {
        if !columns.is_empty() {
            let columns = columns.iter().map(|&column| self.name(column)).collect();
            self.remarks.note(Note::Found { role, columns });
        }
    }

    /// The error where none of these `candidates` can be taken for a role unasked.
    pub fn cannot_choose(&self, role: Role, candidates: &[usize]) -> Error {
        let problem = if candidates.len() > 1 {
            Problem::SeveralColumnsFit { role, columns: self.head.list(candidates.iter().copied()) }
        } else {
            Problem::NoColumnFits { role, columns: self.head.list(self.head.columns()) }
        };
        problem.into()
    }

    /// The decimal mark of a column, with a warning if it is in doubt.
    pub fn mark(&mut self, column: usize) -> Mark {
        let guess = self.head.guess_mark(column);
        if guess.is_doubtful {
            self.remarks
                .warn(Warning::DoubtfulMark { column: self.name(column), taken: guess.mark });
        }
        guess.mark
    }

    /// A column of lengths of time, in the unit given, or that in its name, or else seconds.
    pub fn lengths(&mut self, role: Role, column: usize, unit: Option<f64>) -> Lengths {
        // `3:09` could as well be hours and minutes.
        let colons = |cell: &[u8]| cell.iter().filter(|&&byte| byte == b':').count();
        if self.head.cells(column).map(colons).max() == Some(1) {
            self.remarks.note(Note::MinutesAndSeconds { column: self.name(column) });
        }

        let mark = self.mark(column);
        let unit = unit.or_else(|| self.unit_in_name(role, column)).unwrap_or(1.0);
        Lengths { column, mark, unit }
    }

    /// How a column of times is written: as stamps, unless most of its cells are plain numbers.
    pub(super) fn form(&mut self, column: usize, unit: Option<f64>) -> Form {
        let Some(median) = self.median(column) else { return Form::Stamps };
        if unit.is_none() && PACKED_STAMPS.contains(&median) {
            return Form::Stamps;
        }

        let unit = unit.unwrap_or_else(|| self.guess_time_unit(column, median));
        let since_1970 = epoch_unit(median) == Some(unit);
        Form::Counts { mark: self.mark(column), unit, since_1970 }
    }

    /// The median of a column's first cells, if most of them are numbers.
    fn median(&self, column: usize) -> Option<f64> {
        let mut numbers = self.head.numbers(column);
        if 2 * numbers.len() <= self.head.cells(column).count() {
            return None;
        }
        numbers.sort_by(f64::total_cmp);
        Some(numbers[numbers.len() / 2])
    }

    fn guess_time_unit(&mut self, column: usize, median: f64) -> f64 {
        if let Some(unit) = self.unit_in_name(Role::Times, column).or(epoch_unit(median)) {
            return unit;
        }
        self.remarks.warn(Warning::TimesTakenAsSeconds { column: self.name(column) });
        1.0
    }

    fn unit_in_name(&mut self, role: Role, column: usize) -> Option<f64> {
        let unit = header_unit(self.head.name(column))?;
        self.remarks.note(Note::UnitFromName { role, column: self.name(column), unit });
        Some(unit)
    }

    fn name(&self, column: usize) -> String {
        self.head.name(column).to_owned()
    }
}
