//! Text in which every line ends in a line feed, so that no format need look for another end.
//!
//! The carriage return of a Windows line end stays, and is trimmed with the blanks around a cell.

use std::io::{self, BufRead, BufReader, Read};

use super::{Contents, Reader};
use crate::limits::MAX_LINE_BYTES;
use crate::message::Problem;

/// Text whose lines, even the last, end in a line feed, and are not longer than [`MAX_LINE_BYTES`].
pub(crate) struct Text<'a> {
    source: io::Chain<Reader<'a>, &'static [u8]>,
    /// Lines end in a carriage return alone, as on the old Macintosh.
    has_bare_returns: bool,
    bytes_since_line_end: usize,
}

impl<'a> Text<'a> {
    /// The bytes that a format should ask for at a time.
    pub const BUFFER_BYTES: usize = 64 * 1024;

    pub fn new(contents: Contents<'a>) -> Self {
        let count = |end: u8| contents.start.iter().filter(|&&byte| byte == end).count();
        let returns = count(b'\r');
        let feeds = count(b'\n');

        Self {
            source: contents.into_reader().chain(b"\n".as_slice()),
            // A few line feeds may stand inside the cells of such a file.
            has_bare_returns: feeds == 0 || returns > 2 * feeds + 1,
            bytes_since_line_end: 0,
        }
    }
}

impl Read for Text<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        let bytes = &mut buffer[..count];

        if self.has_bare_returns {
            for byte in bytes.iter_mut().filter(|byte| **byte == b'\r') {
                *byte = b'\n';
            }
        }

        match bytes.iter().rev().position(|&byte| byte == b'\n') {
            Some(after_line_end) => self.bytes_since_line_end = after_line_end,
            None => self.bytes_since_line_end += count,
        }
        if self.bytes_since_line_end > MAX_LINE_BYTES {
            return Err(io::Error::other(Problem::LongLine.to_string()));
        }
        Ok(count)
    }
}

/// Text read a line at a time, into one buffer.
pub(crate) struct Lines<'a> {
    text: BufReader<Text<'a>>,
    /// The line last read, with its end.
    pub line: Vec<u8>,
    /// Its number, from 1.
    pub number: u64,
}

impl<'a> Lines<'a> {
    pub fn new(contents: Contents<'a>) -> Self {
        let text = BufReader::with_capacity(Text::BUFFER_BYTES, Text::new(contents));
        Self { text, line: Vec::new(), number: 0 }
    }

    /// Reads the next line, and says whether there was one.
    pub fn advance(&mut self) -> io::Result<bool> {
        self.line.clear();
        self.number += 1;
        Ok(self.text.read_until(b'\n', &mut self.line)? > 0)
    }
}
