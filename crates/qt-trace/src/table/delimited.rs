//! CSV and its relatives.

use std::collections::HashMap;

use csv::{ByteRecord, Reader, ReaderBuilder, Terminator};

use super::bytes::{MAX_LINE, Source, Text};
use super::{Rows, is_blank, is_comment};
use crate::Error;
use crate::clock::{Clock, DateOrder};
use crate::number::Mark;

/// The separator of a file with one column.
const NONE: u8 = 0x1f;

pub(super) struct Delimited<'a> {
    reader: Reader<Text<'a>>,
    separator: u8,
}

impl<'a> Delimited<'a> {
    pub fn new(mut start: Vec<u8>, rest: Source<'a>, separator: u8) -> Self {
        // A stray quote in a comment would swallow the rows after it.
        for line in start
            .split_mut(|&byte| byte == b'\n' || byte == b'\r')
            .filter(|line| line.starts_with(b"# "))
        {
            line.iter_mut().filter(|byte| **byte == b'"').for_each(|byte| *byte = b'\'');
        }
        let mut builder = ReaderBuilder::new();
        builder
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .terminator(Terminator::Any(b'\n'));
        Self {
            reader: builder.buffer_capacity(1 << 16).from_reader(Text::new(start, rest)),
            separator,
        }
    }

    /// The first line of a row that spans several, unless a quote has swallowed other rows.
    #[cold]
    fn first_line(&self, record: &ByteRecord, last: u64) -> Result<u64, Error> {
        let inner: Vec<&[u8]> = record.as_slice().split(|&byte| byte == b'\n').skip(1).collect();
        let first = last
            .saturating_sub(inner.len() as u64)
            .max(record.position().map_or(0, csv::Position::line));
        let is_row = |line: &&&[u8]| {
            let separators = line.iter().filter(|&&byte| byte == self.separator).count();
            separators + 1 >= record.len()
                && line.iter().filter(|byte| byte.is_ascii_digit()).count() > separators
        };
        if 2 * inner.iter().filter(is_row).count() >= inner.len().max(1)
            || record.as_slice().len() > MAX_LINE
        {
            return Err(Error::Invalid(format!(
                "a quote that opens at line {first} is not closed; close or remove it"
            )));
        }
        Ok(first)
    }
}

impl Rows for Delimited<'_> {
    #[inline]
    fn next(&mut self, record: &mut ByteRecord) -> Result<Option<u64>, Error> {
        let before = self.reader.position().line();
        if !self.reader.read_byte_record(record).map_err(std::io::Error::other)? {
            return Ok(None);
        }
        let last = self.reader.position().line() - 1;
        Ok(Some(if last == before { last } else { self.first_line(record, last)? }))
    }
}

/// The separator that gives most lines the same number of cells.
pub(super) fn find_separator(start: &[u8]) -> u8 {
    let sample = |separator: u8| {
        let (start, none) =
            (start[..start.len().min(1 << 15)].to_vec(), Box::new(std::io::empty()));
        let mut rows: Box<dyn Rows> = match separator {
            b' ' => Box::new(super::lines::Words::new(start, none)),
            _ => Box::new(Delimited::new(start, none, separator)),
        };
        let (mut all, mut record) = (Vec::new(), ByteRecord::new());
        while all.len() < 100
            && let Ok(Some(_)) = rows.next(&mut record)
        {
            if !is_blank(&record) && !is_comment(&record) {
                all.push(record.clone());
            }
        }
        all
    };
    let lines = sample(NONE);
    let whole = |line: &&ByteRecord| {
        let text = line.as_slice().trim_ascii();
        let is_time = |order| Clock::new(order).read(text).is_some_and(|stamp| stamp.day.is_some());
        let comma = lines[0].as_slice().contains(&b',');
        let is_length = |mark: Mark| {
            mark.duration(text, 1.0).is_some()
                && !text
                    .split(|&byte| byte == b' ')
                    .nth(1)
                    .is_some_and(|word| word.first().is_some_and(u8::is_ascii_digit))
        };
        !text.contains(&b',')
            && (is_time(DateOrder::DayFirst)
                || is_time(DateOrder::MonthFirst)
                || is_length(Mark::POINT))
            || !comma && is_length(Mark::COMMA)
    };
    if 2 * lines.iter().filter(whole).count() >= lines.len() {
        return NONE;
    }
    let agreeing = |separator: u8| {
        let mut widths: HashMap<usize, usize> = HashMap::new();
        sample(separator)
            .iter()
            .filter(|row| row.len() > 1)
            .for_each(|row| *widths.entry(row.len()).or_default() += 1);
        // Short rows are common, so they count for something.
        widths.values().sum::<usize>() + widths.into_values().max().unwrap_or(0)
    };
    let scores = [b'\t', b';', b'|', b','].map(|separator| (separator, agreeing(separator)));
    let best = scores.iter().map(|score| score.1).max().unwrap_or(0);
    let is_server_log = lines
        .iter()
        .filter(|line| line.as_slice().windows(3).any(|three| three == b"] \""))
        .count()
        * 2
        > lines.len();
    match scores.into_iter().find(|score| 10 * score.1 >= 9 * best) {
        Some((separator, score))
            if 3 * score >= 2 * lines.len() && (separator != b',' || !is_server_log) =>
        {
            separator
        }
        _ => b' ',
    }
}
