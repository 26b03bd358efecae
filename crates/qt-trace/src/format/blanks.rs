//! Cells between blanks. Quotes and square brackets hold a cell together, as in a web server's log.

use super::{BLANKS, Format, Row};
use crate::Error;
use crate::bytes::{Contents, Lines};

pub(super) struct BlankSeparated<'a> {
    lines: Lines<'a>,
}

impl<'a> BlankSeparated<'a> {
    pub fn new(contents: Contents<'a>) -> Self {
        Self { lines: Lines::new(contents) }
    }
}

impl Format for BlankSeparated<'_> {
    fn read_row(&mut self, row: &mut Row) -> Result<bool, Error> {
        if !self.lines.advance()? {
            return Ok(false);
        }
        row.line = self.lines.number;
        row.cells.clear();

        let mut rest = self.lines.line.trim_ascii();
        while !rest.is_empty() {
            row.cells.push_field(take_cell(&mut rest));
            rest = rest.trim_ascii_start();
        }
        Ok(true)
    }

    fn separator(&self) -> Option<u8> {
        Some(BLANKS)
    }
}

/// The cell that `rest` starts with, less its quotes or brackets. Moves `rest` past it.
#[inline]
fn take_cell<'a>(rest: &mut &'a [u8]) -> &'a [u8] {
    let text = *rest;
    let closed_at = match text {
        [b'"', ..] => find_unescaped(text, b'"'),
        [b'[', ..] => find_unescaped(text, b']'),
        _ => None,
    };
    if let Some(end) = closed_at {
        *rest = &text[end + 1..];
        return &text[1..end];
    }

    let end = text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len());
    *rest = &text[end..];
    &text[..end]
}

/// The place of the first `closer` after the first byte that has no backslash before it.
#[inline]
fn find_unescaped(text: &[u8], closer: u8) -> Option<usize> {
    (1..text.len()).find(|&index| text[index] == closer && text[index - 1] != b'\\')
}
