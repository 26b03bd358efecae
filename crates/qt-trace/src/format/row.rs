//! One row of cells, whatever the format.

use csv::ByteRecord;

/// The byte with which DOS ends a file.
const END_OF_FILE: u8 = 0x1a;

/// A row is filled again and again, so that reading allocates nothing for it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    /// The line of the file on which the row starts, from 1.
    pub line: u64,
    pub cells: ByteRecord,
}

impl Row {
    /// A cell with no blanks around it; empty if the row is short.
    #[inline(always)]
    pub fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(column).unwrap_or_default().trim_ascii()
    }

    /// The number of cells.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// All the cells, end to end.
    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        self.cells.as_slice()
    }

    #[inline(always)]
    pub fn is_comment(&self) -> bool {
        match self.cell(0) {
            // `#17` may be a ticket's number, and `#N/A` a spreadsheet's error.
            [b'#', b'0'..=b'9', ..] | b"#N/A" => self.width() == 1,
            first => first.starts_with(b"#"),
        }
    }

    pub fn is_blank(&self) -> bool {
        self.text().iter().all(|&byte| byte.is_ascii_whitespace() || byte == END_OF_FILE)
    }
}
