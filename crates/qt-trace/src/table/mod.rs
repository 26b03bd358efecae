//! Any of the formats, as a header and rows of cells.

mod bytes;
mod delimited;
mod head;
mod lines;
mod sheet;

use std::collections::VecDeque;
use std::io::{Cursor, Read};
use std::sync::mpsc;

use csv::ByteRecord;

use crate::error::Rejects;
use crate::{Error, Options};
pub(crate) use head::Head;

/// Rows looked at to tell what the columns are.
const SAMPLE: usize = 300;

/// Rows handed from one thread to the other at a time.
const BATCH: usize = 2048;

/// A row's cells, and its line in the file.
type Row = (u64, ByteRecord);

trait Rows {
    /// Reads the next row and returns its line. A line that is no row gives one cell, its text.
    fn next(&mut self, record: &mut ByteRecord) -> Result<Option<u64>, Error>;
}

/// The rows below the header.
pub(crate) struct Table<'a> {
    sampled: VecDeque<Row>,
    rest: Box<dyn Rows + 'a>,
    /// Rows differ in length by nature, as the lines of a server's log do.
    ragged: bool,
}

/// A cell with no blanks around it; empty if the row is short.
#[inline(always)]
pub(crate) fn cell(record: &ByteRecord, column: usize) -> &[u8] {
    record.get(column).unwrap_or_default().trim_ascii()
}

fn is_comment(record: &ByteRecord) -> bool {
    let first = cell(record, 0);
    // `#17` may be a ticket's number, and `#N/A` a spreadsheet's error.
    first.starts_with(b"#")
        && !(record.len() > 1 && (first.get(1).is_some_and(u8::is_ascii_digit) || first == b"#N/A"))
}

fn is_blank(record: &ByteRecord) -> bool {
    record.as_slice().iter().all(|byte| byte.is_ascii_whitespace() || *byte == 0x1a)
}

impl<'a> Table<'a> {
    /// `named` are columns that the header should have.
    pub fn open(
        source: Box<dyn Read + 'a>,
        options: &Options,
        named: &[&String],
    ) -> Result<(Head, Self), Error> {
        let (start, rest) = bytes::unpack(source)?;
        let (mut keys, mut separator) = (None, b',');
        let encoding = bytes::legacy_encoding(&start);
        let mut rest: Box<dyn Rows + 'a> = if sheet::is_workbook(&start) {
            Box::new(sheet::Sheet::open(Cursor::new(start).chain(rest), options.sheet.as_deref())?)
        } else if start.contains(&0) {
            return Err(Error::Invalid(
                "the file is not text; save it as CSV, JSON Lines or xlsx".into(),
            ));
        } else if lines::is_json(&start) {
            let objects = lines::Objects::open(start, rest)?;
            keys = Some(objects.names());
            Box::new(objects)
        } else {
            separator = options.separator.unwrap_or_else(|| delimited::find_separator(&start));
            match separator {
                b' ' => Box::new(lines::Words::new(start, rest)),
                _ => Box::new(delimited::Delimited::new(start, rest, separator)),
            }
        };
        let (mut sampled, mut record) = (Vec::new(), ByteRecord::new());
        let mut others = 0;
        while sampled.len() - others < SAMPLE
            && let Some(line) = rest.next(&mut record)?
        {
            if !is_blank(&record) && (others < 10_000 || !is_comment(&record)) {
                others += usize::from(is_comment(&record));
                sampled.push((line, record.clone()));
            }
        }
        let mut head = Head::new(&mut sampled, keys, named, encoding, separator)?;
        head.decimal_comma = options.decimal_comma;
        Ok((head, Self { sampled: sampled.into(), rest, ragged: separator == b' ' }))
    }

    /// Calls `visit` with each row and its line, in order, on a second thread: that takes about as
    /// long as reading them does.
    pub fn for_each(
        &mut self,
        head: &Head,
        rejects: &mut Rejects,
        mut visit: impl FnMut(u64, &ByteRecord) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        let ((fill, filled), (empty, emptied)) = (mpsc::channel::<Vec<Row>>(), mpsc::channel());
        std::thread::scope(|scope| {
            let visitor = std::thread::Builder::new().spawn_scoped(scope, move || {
                for batch in filled {
                    batch.iter().try_for_each(|(line, record)| visit(*line, record))?;
                    // The reader hangs up once it has read everything.
                    let _ = empty.send(batch);
                }
                Ok(())
            })?;
            let fresh = std::iter::repeat_with(|| vec![(0, ByteRecord::new()); BATCH]).take(6);
            for mut batch in fresh.chain(emptied) {
                let (mut count, mut bytes) = (0, 0);
                while count < batch.len()
                    && let Some(line) = self.next(&mut batch[count].1, head, rejects)?
                {
                    bytes += batch[count].1.as_slice().len();
                    (batch[count].0, count) = (line, count + 1);
                    // Rows that are very long travel in smaller batches.
                    if bytes > 1 << 22 {
                        batch.truncate(count);
                    }
                }
                let is_last = count < batch.len();
                batch.truncate(count);
                if fill.send(batch).is_err() || is_last {
                    break;
                }
            }
            drop(fill);
            visitor.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    /// Reads the next row that is not blank, a comment or the header again, and returns its line.
    #[inline(always)]
    pub fn next(
        &mut self,
        record: &mut ByteRecord,
        head: &Head,
        rejects: &mut Rejects,
    ) -> Result<Option<u64>, Error> {
        loop {
            let line = match self.sampled.pop_front() {
                Some((line, sampled)) => {
                    *record = sampled;
                    line
                }
                None => match self.rest.next(record)? {
                    Some(line) => line,
                    None => return Ok(None),
                },
            };
            let width = head.names.len();
            if record.len() == width && record.as_slice().first().is_some_and(u8::is_ascii_digit) {
                return Ok(Some(line));
            }
            if is_blank(record) || is_comment(record) || head.is_repeated_by(record) {
                continue;
            }
            if record.len() == 1 && width > 1 {
                rejects.add("it is not a row of the table", line, record.as_slice());
            } else if !self.ragged
                && (width..record.len()).any(|column| !cell(record, column).is_empty())
            {
                rejects.add("it has more cells than the header", line, cell(record, width));
            } else {
                return Ok(Some(line));
            }
        }
    }
}
