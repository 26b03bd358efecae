//! Finding the header among the first rows.
//!
//! An export may have titles above its header, a row of units below it, or no header at all. Rows
//! of data are told by their pattern: they have numbers and times in the same columns. The header
//! is then the best row of words above the first of them.

use encoding_rs::Encoding;

use super::head::{decode_cell, fold, is_missing};
use crate::cell::{StampReader, header_unit, seconds};
use crate::format::Row;

/// The columns in which a row has a number or a time.
type Pattern = Vec<usize>;

/// How the file writes its names.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    pub encoding: &'static Encoding,
    pub is_blank_separated: bool,
}

/// A row that is, or could be, the header.
pub(super) struct Header {
    /// Its place among the rows that were searched.
    pub index: usize,
    pub names: Vec<String>,
    is_comment: bool,
    /// How many of its cells are numbers or times.
    values: usize,
    /// It has a placeholder for a time, or words that the data has in the same columns.
    is_like_data: bool,
}

/// What makes a row the likelier header, the weightiest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    is_not_comment: bool,
    columns_named: usize,
    is_unlike_data: bool,
    /// A row of units may stand below the header.
    has_no_units: bool,
    /// The nearer the data, the better.
    index: usize,
}

impl Header {
    /// The last row with all the `named` columns, or else the fullest row of words, above the data.
    pub fn find(rows: &[Row], named: &[&str], spelling: Spelling) -> Option<Self> {
        let patterns: Vec<Pattern> = rows.iter().map(pattern).collect();
        let usual = usual_pattern(&patterns);

        // Where no row has a value, the first below the comments can still be a header.
        let first_data = patterns.iter().position(|pattern| Some(pattern) == usual);
        let first_words = rows.iter().position(|row| !row.is_comment());
        let first_data = first_data.unwrap_or(first_words.map_or(0, |index| index + 1));
        let data_values = usual.map_or(1, Vec::len);
        let data_width = rows.get(first_data).map_or(0, Row::width);

        let candidate = |index: usize| Self {
            index,
            names: spelling.names(&rows[index]),
            is_comment: rows[index].is_comment(),
            values: patterns[index].len(),
            is_like_data: is_like_data(&rows[index], &rows[first_data..], &patterns[first_data..]),
        };
        let is_data = |index: usize| {
            usual.is_some_and(|usual| is_partial_data(&rows[index], &patterns[index], usual))
        };
        let candidates = || {
            let above_data = (0..first_data).filter(|&index| !is_data(index));
            above_data.map(candidate).filter(|header| header.values < data_values)
        };

        // A column given by its number says nothing of the header.
        let by_name = named.iter().filter(|name| name.parse::<usize>().is_err());
        let wanted: Vec<String> = by_name.map(|name| fold(name)).collect();
        if !wanted.is_empty()
            && let Some(header) = candidates().rfind(|header| header.has_all(&wanted))
        {
            return Some(header);
        }

        candidates()
            .filter(|header| header.is_plausible(data_width))
            .max_by_key(|header| header.merit(data_width))
    }

    fn has_all(&self, folded_names: &[String]) -> bool {
        folded_names.iter().all(|wanted| self.names.iter().any(|name| fold(name) == *wanted))
    }

    /// A comment must have a name for each column, and any other row must be mostly words.
    fn is_plausible(&self, data_width: usize) -> bool {
        if self.is_comment {
            self.names.len() == data_width && data_width > 1
        } else {
            self.values == 0 || 2 * self.values + 1 < self.names.len()
        }
    }

    fn merit(&self, data_width: usize) -> Merit {
        // A data frame's header leaves its index unnamed.
        let named = self.names.iter().filter(|name| !is_missing(name.as_bytes())).count();
        let lacks_only_index =
            named + 1 == data_width && self.names.first().is_some_and(String::is_empty);
        let filled = named + usize::from(lacks_only_index);

        let is_unit = |name: &String| name.starts_with(['(', '[', '-']) || seconds(name).is_some();
        Merit {
            is_not_comment: !self.is_comment,
            columns_named: filled.min(data_width),
            is_unlike_data: !self.is_like_data,
            has_no_units: !self.names.iter().any(is_unit),
            index: self.index,
        }
    }
}

impl Spelling {
    /// The names that a row would give as the header.
    pub fn names(self, row: &Row) -> Vec<String> {
        let name = |cell| decode_cell(cell, self.encoding).trim().trim_matches('"').to_owned();
        let mut names: Vec<String> = row.cells.iter().map(name).collect();

        if let Some(first) = names.first().and_then(|first| first.strip_prefix('#')) {
            let first = first.trim().to_owned();
            // In `# time took` and `#Fields: time took`, the first word is not a column.
            let is_label = self.is_blank_separated && (first.is_empty() || first.ends_with(':'));
            if is_label {
                names.remove(0);
            } else {
                names[0] = first;
            }
        }
        names
    }
}

fn pattern(row: &Row) -> Pattern {
    if row.is_comment() {
        return Pattern::new();
    }
    (0..row.width()).filter(|&column| row.has_value(column)).collect()
}

/// Whether a row is data with some cells missing: it has values, and only where data has them. Such
/// a header, with a year or a percentile for a name, would have no time among them.
fn is_partial_data(row: &Row, pattern: &Pattern, usual: &Pattern) -> bool {
    let has_time = |&column: &usize| StampReader::read_in_any_order(row.cell(column)).is_some();
    let lacks_the_rest =
        usual.iter().all(|column| pattern.contains(column) || is_missing(row.cell(*column)));

    !pattern.is_empty()
        && pattern.iter().all(|column| usual.contains(column))
        && (lacks_the_rest || pattern.iter().any(has_time))
}

/// Whether a row with no values is still a row of data, as `east,unknown,0000-00-00` is.
fn is_like_data(row: &Row, data: &[Row], patterns: &[Pattern]) -> bool {
    let with_values = || data.iter().zip(patterns).filter(|(_, pattern)| !pattern.is_empty());
    let is_shared = |column: usize| {
        let cell = row.cell(column);
        cell.starts_with(b"0000")
            || (!is_missing(cell) && with_values().any(|(other, _)| other.cell(column) == cell))
    };
    !row.is_comment() && (0..row.width()).any(is_shared)
}

/// The unit of each column, if the first of these rows has units above the numbers of the second.
pub(super) fn units_in(rows: &[Row], spelling: Spelling) -> Option<Vec<Option<f64>>> {
    let [row, next, ..] = rows else { return None };
    let unit = |name: &String| header_unit(name).or_else(|| header_unit(&format!("({name})")));
    let units: Vec<Option<f64>> = spelling.names(row).iter().map(unit).collect();

    let is_above_number = |column: usize| units[column].is_some() && next.has_value(column);
    let has_only_words = !row.is_comment() && pattern(row).is_empty();
    (has_only_words && (0..units.len()).any(is_above_number)).then_some(units)
}

/// The commonest pattern that has any values; in a tie, that with more.
fn usual_pattern(patterns: &[Pattern]) -> Option<&Pattern> {
    let rows_with = |pattern: &Pattern| patterns.iter().filter(|other| *other == pattern).count();
    let with_values = patterns.iter().filter(|pattern| !pattern.is_empty());
    with_values.max_by_key(|pattern| (rows_with(pattern), pattern.len()))
}
