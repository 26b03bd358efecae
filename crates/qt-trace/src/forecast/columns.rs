//! The columns of a forecast: as they were named, or by their usual names.
//!
//! Volumes and handling times are both plain numbers, so only their names can tell them apart. A
//! column whose cells mostly cannot be read is never taken unasked. If it may have been meant for a
//! role, a warning says that it was left out.

use super::message::{Found, Refusal};
use super::sheet::is_blank;
use crate::cell::Mark;
use crate::columns::{Chooser, HANDLING_WORDS, Kind, Lengths, SURE_HANDLING_WORDS, VOLUME_WORDS};
use crate::format::Row;
use crate::limits::{MAX_SECONDS, MAX_VOLUME, MIN_SECONDS};
use crate::message::{Note, Problem, Quoted, Role, Warning};
use crate::table::Head;
use crate::{Error, Options};

/// Of several columns of calls, the one to plan for; and not those answered, or last year's.
const SURE_VOLUME_WORDS: &[&str] =
    &["offered", "forecast", "fcst", "expected", "predicted", "inbound", "incoming"];

/// With one of these, a name is not that of a mean handling time: `service level`.
const NO_HANDLING_WORDS: &[&str] = &["level", "total handl", "total_handl", "%"];

/// Nor with one of the first, as in `handled`, unless it has one of the second, as `Target AHT` does.
const UNSURE_WORDS: &[&str] = &["target", "handled"];
const TIME_WORDS: &[&str] = &["aht", "time", "duration"];

pub(super) struct Columns {
    volume: Counts,
    handling_time: Option<Lengths>,
    staff: Option<Counts>,
}

#[derive(Clone, Copy)]
struct Counts {
    column: usize,
    mark: Mark,
}

impl Columns {
    /// Among the `others` than the label's. The `volume` column may be known already.
    pub fn choose(
        chooser: &mut Chooser,
        options: &Options,
        mut others: Vec<usize>,
        volume: Option<usize>,
    ) -> Result<Self, Error> {
        let head = chooser.head;
        let staff = options.staff_column.as_ref().map(|name| head.find(name)).transpose()?;
        others.retain(|&column| ![staff, volume].contains(&Some(column)));

        let (mut unreadable, mut free): (Vec<usize>, Vec<usize>) =
            others.iter().partition(|&&column| Kind::of(head, column) == Kind::Other);

        let handling_time = match &options.duration_column {
            Some(name) => Some(head.find(name)?),
            None => find_handling_time(chooser, &free)?,
        };
        free.retain(|&column| Some(column) != handling_time);

        let is_volume_known = volume.is_some();
        let volume = volume.map_or_else(|| find_volume(chooser, &free), Ok)?;
        if handling_time.is_none() && free.iter().any(|&column| column != volume) {
            chooser.remarks.note(Found::NoHandlingTimes.into());
        }

        unreadable.retain(|&column| Some(column) != handling_time);
        if !is_volume_known {
            warn_of_lost_volumes(chooser, &unreadable, volume);
        }
        if options.duration_column.is_none() {
            warn_of_lost_handling_times(chooser, &unreadable, handling_time.is_some());
        }

        let mut counts = |column| Counts { column, mark: chooser.mark(column) };
        let volume = counts(volume);
        let staff = staff.map(counts);
        let handling_time = handling_time
            .map(|column| chooser.lengths(Role::HandlingTimes, column, options.duration_unit));
        Ok(Self { volume, handling_time, staff })
    }

    pub fn has(&self, column: usize) -> bool {
        self.volume.column == column
            || self.handling_time.is_some_and(|lengths| lengths.column == column)
            || self.staff.is_some_and(|staff| staff.column == column)
    }

    pub fn volume_cell<'a>(&self, row: &'a Row) -> &'a [u8] {
        row.cell(self.volume.column)
    }

    pub fn lacks_staff(&self, row: &Row) -> bool {
        self.staff.is_some_and(|staff| row.cell(staff.column).is_empty())
    }

    pub fn volume(&self, row: &Row) -> Result<f64, Error> {
        self.volume.read(row).map_err(|cell| Problem::Volume { line: row.line, cell }.into())
    }

    /// None if no such column was named.
    pub fn staff(&self, row: &Row) -> Result<Option<f64>, Error> {
        let staff = self.staff.map(|staff| staff.read(row)).transpose();
        staff.map_err(|cell| Refusal::Staff { line: row.line, cell }.into())
    }

    /// None if the table has no such column.
    pub fn handling_time(&self, row: &Row) -> Result<Option<f64>, Error> {
        let Some(lengths) = self.handling_time else { return Ok(None) };
        match lengths.seconds(row) {
            Some(time) if (MIN_SECONDS..MAX_SECONDS).contains(&time) => Ok(Some(time)),
            _ => {
                let cell = Quoted::new(row.cell(lengths.column));
                Err(Problem::HandlingTime { line: row.line, cell }.into())
            }
        }
    }
}

impl Counts {
    /// An empty cell is 0. The error is the cell.
    fn read(self, row: &Row) -> Result<f64, Quoted> {
        let cell = row.cell(self.column);
        let count = if is_blank(cell) { Some(0.0) } else { self.mark.number(cell) };
        count.filter(|count| (0.0..MAX_VOLUME).contains(count)).ok_or_else(|| Quoted::new(cell))
    }
}

/// None where no column is named so.
fn find_handling_time(chooser: &mut Chooser, free: &[usize]) -> Result<Option<usize>, Error> {
    let head = chooser.head;
    let mut named = called(head, free, HANDLING_WORDS);
    named.retain(|&column| {
        let is_unsure = head.is_called(column, UNSURE_WORDS) && !head.is_called(column, TIME_WORDS);
        !is_unsure && !head.is_called(column, NO_HANDLING_WORDS)
    });

    if named.is_empty() {
        return Ok(None);
    }
    let ranks = [SURE_HANDLING_WORDS, SURE_VOLUME_WORDS];
    the_surest(chooser, Role::HandlingTimes, named, &ranks).map(Some)
}

fn find_volume(chooser: &mut Chooser, free: &[usize]) -> Result<usize, Error> {
    let named = [VOLUME_WORDS, SURE_VOLUME_WORDS].map(|words| called(chooser.head, free, words));
    let candidates = named.into_iter().find(|named| !named.is_empty());

    match candidates.unwrap_or_else(|| free.to_vec()) {
        none if none.is_empty() => Err(chooser.cannot_choose(Role::Volumes, &none)),
        candidates => the_surest(chooser, Role::Volumes, candidates, &[SURE_VOLUME_WORDS]),
    }
}

/// The only one of the `candidates`, or the only one that is left once each list of words has
/// narrowed them.
fn the_surest(
    chooser: &mut Chooser,
    role: Role,
    candidates: Vec<usize>,
    ranks: &[&[&str]],
) -> Result<usize, Error> {
    if let [only] = candidates[..] {
        chooser.note_found(role, &[only]);
        return Ok(only);
    }

    let mut left = candidates;
    for words in ranks {
        left = Some(called(chooser.head, &left, words))
            .filter(|surer| !surer.is_empty())
            .unwrap_or(left);
    }

    let [only] = left[..] else { return Err(chooser.cannot_choose(role, &left)) };
    chooser.remarks.note(Note::ChosenByName { role, column: chooser.head.name(only).to_owned() });
    Ok(only)
}

/// Warns of each `unreadable` column that is called as volumes are, unless the `chosen` one is too.
fn warn_of_lost_volumes(chooser: &mut Chooser, unreadable: &[usize], chosen: usize) {
    if chooser.head.is_called(chosen, VOLUME_WORDS) {
        return;
    }
    for column in called(chooser.head, unreadable, VOLUME_WORDS) {
        warn_of_unreadable(chooser, Role::Volumes, column);
    }
}

/// Warns of each `unreadable` column that could be the handling times, by its name or by a cell.
/// Where another `was_found` it takes both signs, since a column called "Service" may hold names.
fn warn_of_lost_handling_times(chooser: &mut Chooser, unreadable: &[usize], was_found: bool) {
    let head = chooser.head;
    for &column in unreadable {
        let mark = head.guess_mark(column).mark;
        let has_name = head.is_called(column, HANDLING_WORDS);
        let has_length = head.cells(column).any(|cell| mark.duration(cell, 1.0).is_some());

        let is_suspect = if was_found { has_name && has_length } else { has_name || has_length };
        if is_suspect {
            warn_of_unreadable(chooser, Role::HandlingTimes, column);
        }
    }
}

fn warn_of_unreadable(chooser: &mut Chooser, role: Role, column: usize) {
    let head = chooser.head;
    let mark = head.guess_mark(column).mark;
    let bad_cell = head.cells(column).find(|cell| mark.duration(cell, 1.0).is_none());

    chooser.remarks.warn(Warning::UnreadableColumn {
        role,
        column: head.name(column).to_owned(),
        bad_cell: bad_cell.map(Quoted::new),
    });
}

/// Those of `columns` whose names have one of `words` in them.
fn called(head: &Head, columns: &[usize], words: &[&str]) -> Vec<usize> {
    columns.iter().copied().filter(|&column| head.is_called(column, words)).collect()
}
