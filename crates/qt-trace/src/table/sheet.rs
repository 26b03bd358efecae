//! One sheet of a workbook.

use std::io::{Cursor, Read};

use calamine::{Data, Range, Reader};
use csv::ByteRecord;

use super::Rows;
use crate::Error;

pub(super) fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(&[0xd0, 0xcf, 0x11, 0xe0])
}

pub(super) struct Sheet {
    cells: Range<Data>,
    row: usize,
}

impl Sheet {
    pub fn open(source: impl Read, name: Option<&str>) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        if source.take((1 << 28) + 1).read_to_end(&mut bytes)? > 1 << 28 {
            return Err(Error::Invalid(
                "the workbook is larger than 256 MB; save the sheet as CSV".into(),
            ));
        }
        let refuse = |error: calamine::Error| {
            Error::Invalid(format!(
                "the file is not a workbook that can be read ({error}); unpack it, or save it as CSV"
            ))
        };
        let mut book =
            calamine::open_workbook_auto_from_rs(Cursor::new(bytes.as_slice())).map_err(refuse)?;
        let (names, mut filled) = (book.sheet_names(), Vec::new());
        for own in names
            .iter()
            .filter(|own| name.is_none_or(|name| own.trim().eq_ignore_ascii_case(name.trim())))
        {
            filled.push(book.worksheet_range(own).map_err(refuse)?);
        }
        // A sheet with no number and no date is a cover or a note.
        let is_data = |cell: &Data| !matches!(cell, Data::String(text) if !text.starts_with(|c: char| c.is_ascii_digit()));
        filled.retain(|cells| cells.height() > 1 && cells.used_cells().any(|cell| is_data(cell.2)));
        match (filled.pop(), filled.is_empty()) {
            (Some(cells), true) => Ok(Self { cells, row: 0 }),
            _ => Err(Error::Invalid(format!(
                "name a sheet that has rows with --sheet; the sheets are {names:?}"
            ))),
        }
    }
}

impl Rows for Sheet {
    fn next(&mut self, record: &mut ByteRecord) -> Result<Option<u64>, Error> {
        if self.row == self.cells.height() {
            return Ok(None);
        }
        record.clear();
        for cell in &self.cells[self.row] {
            let text = match cell {
                Data::DateTime(time) if time.is_duration() || time.as_f64() < 2.0 => {
                    let millis = (time.as_f64() * 86_400_000.0).round() as i64;
                    format!(
                        "{}:{:02}:{:02}.{:03}",
                        millis / 3_600_000,
                        millis / 60_000 % 60,
                        millis / 1000 % 60,
                        millis % 1000
                    )
                }
                Data::DateTime(time) => match time.to_ymd_hms_milli() {
                    (year, month, day, 0, 0, 0, 0) => format!("{year}-{month:02}-{day:02}"),
                    (year, month, day, hour, minute, second, milli) => {
                        format!(
                            "{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}"
                        )
                    }
                },
                other => other.to_string(),
            };
            record.push_field(text.as_bytes());
        }
        self.row += 1;
        Ok(Some(self.row as u64 + u64::from(self.cells.start().map_or(0, |start| start.0))))
    }
}
