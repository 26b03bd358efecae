//! Cells in rows and columns, and their form in plain text.

use unicode_width::UnicodeWidthStr;

use crate::text::safe;

/// What stands before each column.
const GAP: &str = "  ";

/// The side of its column that a cell keeps to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// For words.
    Left,
    /// For numbers.
    Right,
}

/// Rows of cells. A row may end early.
#[derive(Debug, Clone)]
pub struct Table {
    pub(crate) rows: Vec<Vec<String>>,
    /// Whether the first row names the columns.
    pub(crate) has_header: bool,
    sides: Vec<Side>,
}

impl Table {
    /// An empty table. The last of the `sides` holds for all further columns.
    pub fn new(sides: &[Side]) -> Self {
        Self { rows: Vec::new(), has_header: false, sides: sides.to_vec() }
    }

    pub(crate) fn headed(sides: &[Side], header: Vec<String>) -> Self {
        Self { rows: vec![header], has_header: true, ..Self::new(sides) }
    }

    /// Adds a row.
    pub fn push(&mut self, row: Vec<String>) {
        self.rows.push(row);
    }

    pub(crate) fn side(&self, column: usize) -> Side {
        self.sides.get(column).or(self.sides.last()).copied().unwrap_or(Side::Left)
    }

    /// The table with its rows as columns.
    pub(crate) fn turned(self) -> Self {
        let cells_of = |column: usize| {
            self.rows.iter().map(|row| row.get(column).cloned().unwrap_or_default()).collect()
        };
        Self { rows: (0..self.widths().len()).map(cells_of).collect(), ..self }
    }

    /// The width of each column's widest cell.
    pub(crate) fn widths(&self) -> Vec<usize> {
        let mut widths = vec![0; self.rows.iter().map(Vec::len).max().unwrap_or(0)];
        for row in &self.rows {
            for (widest, cell) in widths.iter_mut().zip(row) {
                *widest = width(cell).max(*widest);
            }
        }
        widths
    }

    /// The rows in columns, indented.
    pub fn text(&self) -> String {
        let widths = self.widths();
        self.rows.iter().map(|row| line(row, &widths, |column| self.side(column))).collect()
    }
}

/// The places that a cell takes on a terminal.
pub(crate) fn width(cell: &str) -> usize {
    safe(cell).width()
}

/// One row, padded to these widths. A column with nothing in it takes no room.
pub(crate) fn line(row: &[String], widths: &[usize], side: impl Fn(usize) -> Side) -> String {
    let mut line = String::new();
    for (column, (cell, &room)) in row.iter().zip(widths).enumerate() {
        if room == 0 {
            continue;
        }

        let cell = safe(cell);
        let padding = " ".repeat(room.saturating_sub(cell.width()));
        match side(column) {
            Side::Left => line.extend([GAP, &cell, &padding]),
            Side::Right => line.extend([GAP, &padding, &cell]),
        }
    }
    format!("{}\n", line.trim_end())
}
