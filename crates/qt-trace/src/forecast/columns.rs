//! The columns of a forecast: as they were named, or by their usual names.
//!
//! Volumes and handling times are both plain numbers, so only their names can tell them apart. A
//! column whose cells mostly cannot be read is never taken unasked. If it may have been meant for a
//! role, a warning says that it was left out.

use crate::cell::Mark;
use crate::columns::{Chooser, Kind, Lengths};
use crate::format::Row;
use crate::limits::{MAX_SECONDS, MIN_SECONDS};
use crate::message::{Problem, Quoted, Role, Warning};
use crate::table::Head;
use crate::{Error, Options};

const INTERVAL_WORDS: &[&str] = &["interval", "period", "start", "slot"];
const HANDLING_WORDS: &[&str] = &["aht", "handl", "duration", "service", "talk"];
const VOLUME_WORDS: &[&str] =
    &["volume", "calls", "count", "contacts", "arrivals", "requests", "offered"];

/// Every volume is below this, so that a load made from it stays finite.
const MAX_VOLUME: f64 = 1e15;

pub(super) struct Columns {
    label: Label,
    volume: usize,
    volume_mark: Mark,
    handling_time: Option<Lengths>,
}

/// The columns that say which interval a row is.
struct Label {
    date: Option<usize>,
    time: usize,
}

impl Columns {
    pub fn choose(
        chooser: &mut Chooser,
        options: &Options,
        volume_column: Option<&str>,
    ) -> Result<Self, Error> {
        let head = chooser.head;
        let label = Label::choose(chooser, &options.time_columns)?;
        let others = head.columns().filter(|&column| !label.has(column));
        let (mut unreadable, mut free): (Vec<usize>, Vec<usize>) =
            others.partition(|&column| Kind::of(head, column) == Kind::Other);

        let handling_time = match &options.duration_column {
            Some(name) => Some(head.find(name)?),
            None => find_handling_time(chooser, &free)?,
        };
        free.retain(|&column| Some(column) != handling_time);

        let volume = match volume_column {
            Some(name) => head.find(name)?,
            None => find_volume(chooser, &free)?,
        };

        unreadable.retain(|&column| column != volume && Some(column) != handling_time);
        if volume_column.is_none() {
            warn_of_lost_volumes(chooser, &unreadable, volume);
        }
        if options.duration_column.is_none() {
            warn_of_lost_handling_times(chooser, &unreadable, handling_time.is_some());
        }

        let volume_mark = chooser.mark(volume);
        let handling_time = handling_time
            .map(|column| chooser.lengths(Role::HandlingTimes, column, options.duration_unit));
        Ok(Self { label, volume, volume_mark, handling_time })
    }

    pub fn date<'a>(&self, row: &'a Row) -> Option<&'a [u8]> {
        self.label.date.map(|column| row.cell(column))
    }

    pub fn time<'a>(&self, row: &'a Row) -> &'a [u8] {
        row.cell(self.label.time)
    }

    /// The interval as the table writes it.
    pub fn label(&self, row: &Row, head: &Head) -> String {
        let time = head.decode(self.time(row));
        match self.date(row) {
            Some(date) => format!("{} {time}", head.decode(date)),
            None => time.into_owned(),
        }
    }

    pub fn volume(&self, row: &Row) -> Result<f64, Error> {
        let cell = row.cell(self.volume);
        match self.volume_mark.number(cell) {
            Some(volume) if (0.0..MAX_VOLUME).contains(&volume) => Ok(volume),
            _ => Err(Problem::Volume { line: row.line, cell: Quoted::new(cell) }.into()),
        }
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

impl Label {
    fn choose(chooser: &mut Chooser, named: &[String]) -> Result<Self, Error> {
        for name in named.iter().skip(2) {
            chooser.remarks.warn(Warning::ExtraTimeColumn { column: name.clone() });
        }

        let head = chooser.head;
        Ok(match named {
            [] => Self::find(head),
            [time] => Self { date: None, time: head.find(time)? },
            [date, time, ..] => Self { date: Some(head.find(date)?), time: head.find(time)? },
        })
    }

    /// A date and a time that start the table, or the column with a usual name, or else the first.
    fn find(head: &Head) -> Self {
        if head.width() > 2
            && Kind::of(head, 0) == Kind::Date
            && Kind::of(head, 1) == Kind::TimeOfDay
        {
            return Self { date: Some(0), time: 1 };
        }
        let called = head.columns().find(|&column| head.is_called(column, INTERVAL_WORDS));
        Self { date: None, time: called.unwrap_or(0) }
    }

    fn has(&self, column: usize) -> bool {
        self.time == column || self.date == Some(column)
    }
}

/// None where the one free column is needed for the volumes.
fn find_handling_time(chooser: &mut Chooser, free: &[usize]) -> Result<Option<usize>, Error> {
    match called(chooser.head, free, HANDLING_WORDS)[..] {
        [only] => {
            chooser.note_found(Role::HandlingTimes, &[only]);
            Ok(Some(only))
        }
        [] if free.len() <= 1 => Ok(None),
        _ => Err(chooser.cannot_choose(Role::HandlingTimes, free)),
    }
}

fn find_volume(chooser: &mut Chooser, free: &[usize]) -> Result<usize, Error> {
    let column = match called(chooser.head, free, VOLUME_WORDS)[..] {
        [only] => only,
        [] if free.len() == 1 => free[0],
        _ => return Err(chooser.cannot_choose(Role::Volumes, free)),
    };
    chooser.note_found(Role::Volumes, &[column]);
    Ok(column)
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
