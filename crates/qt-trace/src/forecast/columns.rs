//! The columns of a forecast: as they were named, or by their usual names.
//!
//! Volumes and handling times are both plain numbers, so only their names can tell them apart.

use crate::cell::Mark;
use crate::columns::{Chooser, Kind, Lengths};
use crate::format::Row;
use crate::limits::{MAX_SECONDS, MIN_SECONDS};
use crate::message::{Problem, Quoted, Role};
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
        let label = Label::choose(head, &options.time_columns)?;
        let mut free: Vec<usize> = head.columns().collect();
        free.retain(|&column| !label.has(column) && Kind::of(head, column) != Kind::Other);

        let handling_time = match &options.duration_column {
            Some(name) => Some(head.find(name)?),
            None => find_handling_time(chooser, &free)?,
        };
        free.retain(|&column| Some(column) != handling_time);

        let volume = match volume_column {
            Some(name) => head.find(name)?,
            None => find_volume(chooser, &free)?,
        };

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
    fn choose(head: &Head, named: &[String]) -> Result<Self, Error> {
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
        _ => Err(chooser.unsure(Role::HandlingTimes, free)),
    }
}

fn find_volume(chooser: &mut Chooser, free: &[usize]) -> Result<usize, Error> {
    let column = match called(chooser.head, free, VOLUME_WORDS)[..] {
        [only] => only,
        [] if free.len() == 1 => free[0],
        _ => return Err(chooser.unsure(Role::Volumes, free)),
    };
    chooser.note_found(Role::Volumes, &[column]);
    Ok(column)
}

/// Those of `columns` whose names have one of `words` in them.
fn called(head: &Head, columns: &[usize], words: &[&str]) -> Vec<usize> {
    columns.iter().copied().filter(|&column| head.is_called(column, words)).collect()
}
