//! CSV and its relatives: cells parted by one byte, and held together by quotes.

use std::io;

use csv::{Position, Reader, ReaderBuilder, Terminator};

use super::{Format, Row};
use crate::Error;
use crate::bytes::{Contents, Text};
use crate::limits::MAX_LINE_BYTES;
use crate::message::Problem;

pub(super) struct Delimited<'a> {
    reader: Reader<Text<'a>>,
    separator: u8,
}

impl<'a> Delimited<'a> {
    pub fn new(mut contents: Contents<'a>, separator: u8) -> Self {
        disarm_quotes_in_comments(&mut contents.start);

        let reader = ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .terminator(Terminator::Any(b'\n'))
            .buffer_capacity(Text::BUFFER_BYTES)
            .from_reader(Text::new(contents));
        Self { reader, separator }
    }

    /// The first line of a row that spans several, unless a quote has swallowed other rows.
    #[cold]
    fn first_line(&self, row: &Row, last_line: u64) -> Result<u64, Error> {
        let later_lines: Vec<&[u8]> = row.text().split(|&byte| byte == b'\n').skip(1).collect();
        let earliest = row.cells.position().map_or(0, Position::line);
        let line = last_line.saturating_sub(later_lines.len() as u64).max(earliest);

        // A cell may hold lines of prose, but hardly lines that mostly look like rows.
        let swallowed =
            later_lines.iter().filter(|text| self.is_like_row(text, row.width())).count();
        let has_swallowed_rows = swallowed > 0 && 2 * swallowed >= later_lines.len();
        if has_swallowed_rows || row.text().len() > MAX_LINE_BYTES {
            return Err(Problem::UnclosedQuote { line }.into());
        }
        Ok(line)
    }

    /// Whether a line has the cells of a row, and at least as many digits as cells.
    fn is_like_row(&self, line: &[u8], width: usize) -> bool {
        let cells = 1 + line.iter().filter(|&&byte| byte == self.separator).count();
        let digits = line.iter().filter(|byte| byte.is_ascii_digit()).count();
        cells >= width && digits >= cells
    }
}

/// A stray quote in a comment would swallow the rows after it.
fn disarm_quotes_in_comments(text: &mut [u8]) {
    let lines = text.split_mut(|&byte| byte == b'\n' || byte == b'\r');
    for comment in lines.filter(|line| line.starts_with(b"# ")) {
        for quote in comment.iter_mut().filter(|byte| **byte == b'"') {
            *quote = b'\'';
        }
    }
}

impl Format for Delimited<'_> {
    #[inline]
    fn read_row(&mut self, row: &mut Row) -> Result<bool, Error> {
        let next_line = self.reader.position().line();
        if !self.reader.read_byte_record(&mut row.cells).map_err(io::Error::other)? {
            return Ok(false);
        }

        let last_line = self.reader.position().line() - 1;
        row.line =
            if last_line == next_line { last_line } else { self.first_line(row, last_line)? };
        Ok(true)
    }

    fn separator(&self) -> Option<u8> {
        Some(self.separator)
    }
}
