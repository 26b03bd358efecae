//! One sheet of a workbook. Its numbers and dates are written out as a CSV file would have them.

use std::io::{Cursor, Read};

use calamine::{Data, ExcelDateTime, Range, Reader};

use super::{Format, Row};
use crate::Error;
use crate::bytes::Contents;
use crate::cell::DAY;
use crate::limits::MAX_WHOLE_BYTES;
use crate::message::Problem;

/// A spreadsheet counts days from 1900. Fewer than this many are a time with no date.
const FIRST_DATED_DAY: f64 = 2.0;

pub(super) struct Sheet {
    cells: Range<Data>,
    rows_read: usize,
}

impl Sheet {
    /// The sheet of this name, or else the only one with data.
    pub fn open(contents: Contents, wanted: Option<&str>) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        contents.into_reader().take(MAX_WHOLE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > MAX_WHOLE_BYTES {
            return Err(Problem::LargeWorkbook.into());
        }

        let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes.as_slice()))
            .map_err(Problem::UnreadableWorkbook)?;
        let sheets = book.sheet_names();

        let mut with_data = Vec::new();
        for name in &sheets {
            if wanted.is_none_or(|wanted| name.trim().eq_ignore_ascii_case(wanted.trim())) {
                let cells = book.worksheet_range(name).map_err(Problem::UnreadableWorkbook)?;
                if has_data(&cells) {
                    with_data.push(cells);
                }
            }
        }

        match with_data.pop() {
            Some(cells) if with_data.is_empty() => Ok(Self { cells, rows_read: 0 }),
            _ => Err(Problem::NoSingleSheet { sheets }.into()),
        }
    }
}

/// A sheet with no number and no date is a cover or a note.
fn has_data(cells: &Range<Data>) -> bool {
    let is_data = |cell: &Data| match cell {
        Data::String(text) => text.starts_with(|letter: char| letter.is_ascii_digit()),
        _ => true,
    };
    cells.height() > 1 && cells.used_cells().any(|(_, _, cell)| is_data(cell))
}

impl Format for Sheet {
    fn read_row(&mut self, row: &mut Row) -> Result<bool, Error> {
        if self.rows_read == self.cells.height() {
            return Ok(false);
        }

        row.cells.clear();
        for cell in &self.cells[self.rows_read] {
            row.cells.push_field(cell_text(cell).as_bytes());
        }
        self.rows_read += 1;

        let empty_rows_above = self.cells.start().map_or(0, |(row, _)| row);
        row.line = self.rows_read as u64 + u64::from(empty_rows_above);
        Ok(true)
    }
}

fn cell_text(cell: &Data) -> String {
    match cell {
        Data::DateTime(time) if time.is_duration() || time.as_f64() < FIRST_DATED_DAY => {
            stopwatch_text(time.as_f64())
        }
        Data::DateTime(time) => date_text(time),
        other => other.to_string(),
    }
}

/// `0:03:09.000`.
fn stopwatch_text(days: f64) -> String {
    let millis = (days * (1000 * DAY) as f64).round() as i64;
    let seconds = millis / 1000;
    let minutes = seconds / 60;
    format!("{}:{:02}:{:02}.{:03}", minutes / 60, minutes % 60, seconds % 60, millis % 1000)
}

/// `2024-05-13 09:00:00.000`, or the date alone at midnight.
fn date_text(time: &ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let date = format!("{year}-{month:02}-{day:02}");
    match (hour, minute, second, milli) {
        (0, 0, 0, 0) => date,
        _ => format!("{date} {hour:02}:{minute:02}:{second:02}.{milli:03}"),
    }
}
