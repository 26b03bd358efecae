//! What is known of the columns before the rows are read: their names, and a sample of their cells.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::Error;
use crate::cell::{DateOrder, MICRO_SIGN, Mark, MarkGuess, header_unit, words};
use crate::format::Row;
use crate::message::{ColumnList, ListedColumn, Problem, Quoted};

/// What programs write, in any case, where they have no value.
const MISSING: [&str; 11] =
    ["", "-", "na", "n/a", "null", "nan", "none", "nat", "<na>", "#n/a", "\\n"];

/// The most columns that a message lists: about a screenful.
const MAX_LISTED: usize = 60;

/// The top of a table, as `head` would show it. The header is only the row that gave the names.
pub(crate) struct Head {
    /// Where there is no header, the columns' numbers.
    pub(super) names: Vec<String>,
    /// The units in a row below the header, if there is one.
    pub(super) units: Vec<Option<f64>>,
    /// The columns that a program's own format has chosen, and explains in its own note.
    pub(super) explained: Vec<String>,
    /// The first rows below the header, with no comments.
    pub(super) sample: Vec<Row>,
    /// The code page of cells that are not UTF-8.
    pub(super) encoding: &'static Encoding,
    /// The order of dates, if the caller said.
    pub date_order: Option<DateOrder>,
    /// Whether the decimal mark is a comma, if the caller said.
    pub(super) decimal_comma: Option<bool>,
    /// Whether to take a comma for the decimal mark where the cells do not show which it is.
    pub(super) comma_is_likely: bool,
}

impl Head {
    /// Has the columns judged by these rows.
    pub fn set_sample(&mut self, sample: Vec<Row>) {
        self.sample = sample;
    }

    /// Leaves some of the columns, and adds new ones after them.
    pub fn rearrange(&mut self, kept: &[usize], added: Vec<String>) {
        self.names = kept.iter().map(|&column| self.name(column).to_owned()).chain(added).collect();
        self.units = kept.iter().map(|&column| *self.units.get(column)?).collect();
    }

    pub fn width(&self) -> usize {
        self.names.len()
    }

    pub fn columns(&self) -> Range<usize> {
        0..self.width()
    }

    pub fn name(&self, column: usize) -> &str {
        &self.names[column]
    }

    /// The unit that the header gives a column. Beside a `latency_max`, `latency_min` has none.
    pub fn unit(&self, column: usize) -> Option<f64> {
        let has_word = |name: &String, word| words(name).last().is_some_and(|last| last == word);
        let name = &self.names[column];
        let is_minimum = has_word(name, "min")
            && !name.ends_with([')', ']'])
            && self.names.iter().any(|other| has_word(other, "max"));

        header_unit(name).filter(|_| !is_minimum).or_else(|| *self.units.get(column)?)
    }

    /// Whether the file's format says what the column is, so that nothing of it is a guess.
    pub fn is_explained(&self, column: usize) -> bool {
        self.explained.iter().any(|name| fold(name) == fold(&self.names[column]))
    }

    /// Whether one of these, in lower case, is anywhere in the name: "count" is in "Country".
    pub fn is_called(&self, column: usize, words: &[&str]) -> bool {
        let name = self.names[column].to_lowercase();
        words.iter().any(|word| name.contains(word))
    }

    /// The column of this name, or of one like it, or else of this number.
    pub fn find(&self, name: &str) -> Result<usize, Error> {
        let mut matches: Vec<usize> =
            self.columns().filter(|&column| self.names[column] == name).collect();
        if matches.is_empty() {
            matches
                .extend(self.columns().filter(|&column| fold(&self.names[column]) == fold(name)));
        }
        if matches.is_empty()
            && let Ok(number) = name.trim().parse::<usize>()
            && (1..=self.width()).contains(&number)
        {
            return Ok(number - 1);
        }

        let name = name.to_owned();
        match matches[..] {
            [only] => Ok(only),
            [] => Err(Problem::NoSuchColumn { name, columns: self.list(self.columns()) }.into()),
            _ => Err(Problem::SharedName { name, columns: self.list(matches) }.into()),
        }
    }

    /// The first cells of a column that hold something.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &[u8]> {
        let cells = self.sample.iter().map(move |row| row.cell(column));
        cells.filter(|cell| !is_missing(cell))
    }

    /// Those of them that come before a line.
    pub fn cells_above(&self, column: usize, line: u64) -> impl Iterator<Item = &[u8]> {
        let rows = self.sample.iter().filter(move |row| row.line < line);
        rows.map(move |row| row.cell(column)).filter(|cell| !is_missing(cell))
    }

    /// The first rows.
    pub fn rows(&self) -> &[Row] {
        &self.sample
    }

    /// The first cells that are numbers.
    pub fn numbers(&self, column: usize) -> Vec<f64> {
        let mark = self.guess_mark(column).mark;
        self.cells(column).filter_map(|cell| mark.number(cell)).collect()
    }

    /// The decimal mark that was given, or else the one that the column shows.
    pub fn guess_mark(&self, column: usize) -> MarkGuess {
        match self.decimal_comma {
            Some(true) => MarkGuess { mark: Mark::Comma, is_doubtful: false },
            Some(false) => MarkGuess { mark: Mark::Point, is_doubtful: false },
            None => MarkGuess::from_cells(self.cells(column), self.comma_is_likely),
        }
    }

    pub fn decode<'a>(&self, cell: &'a [u8]) -> Cow<'a, str> {
        decode_cell(cell, self.encoding)
    }

    /// These columns for a message, each with a sample value.
    pub fn list(&self, columns: impl IntoIterator<Item = usize>) -> ColumnList {
        let listed = |column: usize| ListedColumn {
            number: column + 1,
            name: Quoted::new(self.names[column].as_bytes()),
            example: Quoted::new(self.cells(column).next().unwrap_or_default()),
        };
        ColumnList { columns: columns.into_iter().take(MAX_LISTED).map(listed).collect() }
    }
}

pub(crate) fn is_missing(cell: &[u8]) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
}

/// A cell as UTF-8 if it is that, or else in the file's legacy code page.
pub(super) fn decode_cell<'a>(cell: &'a [u8], legacy: &'static Encoding) -> Cow<'a, str> {
    if let Ok(text) = str::from_utf8(cell) {
        return Cow::Borrowed(text);
    }

    // One `µs` is too little to tell a code page by.
    let is_micro = |place: usize| matches!(cell[place..], [MICRO_SIGN, b's' | b'S', ..]);
    let has_only_micro = (0..cell.len()).all(|place| cell[place].is_ascii() || is_micro(place));
    let legacy = if has_only_micro { WINDOWS_1252 } else { legacy };

    let (text, _) = legacy.decode_without_bom_handling(cell);
    text
}

/// A name without what a user would not think to match: its case, its spacing and its quotes.
pub(super) fn fold(name: &str) -> String {
    let words: Vec<&str> = name.split_whitespace().collect();
    words.join(" ").trim_matches('"').to_lowercase()
}
