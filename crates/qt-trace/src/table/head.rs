//! The header, and a sample of the rows below it.

use std::borrow::Cow;

use csv::ByteRecord;
use encoding_rs::Encoding;

use super::{Row, cell, is_comment};
use crate::Error;
use crate::clock::{Clock, DateOrder};
use crate::error::quote;
use crate::number::Mark;

pub(crate) struct Head {
    /// Where there is no header, the columns' numbers.
    pub names: Vec<String>,
    pub notes: Vec<String>,
    pub decimal_comma: Option<bool>,
    header: Option<ByteRecord>,
    sample: Vec<ByteRecord>,
    encoding: &'static Encoding,
    separator: u8,
}

/// Which of a row's cells are numbers or times.
fn pattern(record: &ByteRecord) -> Vec<usize> {
    let is_value = |text: &[u8]| {
        let marks = [Mark::POINT, Mark::COMMA];
        marks.iter().any(|mark| mark.duration(text, 1.0).is_some())
            || [DateOrder::DayFirst, DateOrder::MonthFirst]
                .iter()
                .any(|&order| Clock::new(order).read(text).is_some())
    };
    (0..record.len()).filter(|&column| is_value(cell(record, column))).collect()
}

fn fold(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").trim_matches('"').to_lowercase()
}

impl Head {
    /// Takes the header, and the titles above it, off the front of `rows`.
    pub(super) fn new(
        rows: &mut Vec<Row>,
        keys: Option<Vec<String>>,
        named: &[&String],
        encoding: &'static Encoding,
        separator: u8,
    ) -> Result<Self, Error> {
        let mut head = Self {
            names: Vec::new(),
            notes: Vec::new(),
            decimal_comma: None,
            header: None,
            sample: Vec::new(),
            encoding,
            separator,
        };
        if let Some(keys) = keys {
            head.names = keys;
        } else if let Some((at, names)) = head.find_header(rows, named) {
            let titles = rows[..at].iter().filter(|row| !is_comment(&row.1)).count();
            if titles > 0 {
                head.notes.push(format!(
                    "the header is at line {}; the lines above it were taken as titles",
                    rows[at].0
                ));
            }
            (head.names, head.header) = (names, rows.drain(..=at).next_back().map(|row| row.1));
        }
        head.sample =
            rows.iter().filter(|row| !is_comment(&row.1)).map(|row| row.1.clone()).collect();
        let mut widths: Vec<usize> = head.sample.iter().map(ByteRecord::len).collect();
        widths.sort_unstable();
        let width = *widths
            .get(widths.len() / 2)
            .ok_or_else(|| Error::Invalid("the file has no rows".into()))?;
        if head.names.is_empty() {
            head.names.resize(width, String::new());
        }
        for (name, number) in head.names.iter_mut().zip(1..).filter(|(name, _)| name.is_empty()) {
            *name = format!("{number}");
        }
        Ok(head)
    }

    /// The first row with all the `named` columns, or else the fullest row of words above the data.
    fn find_header(&self, rows: &[Row], named: &[&String]) -> Option<(usize, Vec<String>)> {
        let names = |record: &ByteRecord| {
            let mut names: Vec<String> = record
                .iter()
                .map(|name| self.decode(name).trim().trim_matches('"').to_owned())
                .collect();
            if let Some(rest) = names
                .first()
                .and_then(|first| first.strip_prefix('#'))
                .map(|rest| rest.trim().to_owned())
            {
                let label = self.separator == b' ' && (rest.is_empty() || rest.ends_with(':'));
                names.splice(..1, (!label).then_some(rest));
            }
            names
        };
        let wanted: Vec<String> = named
            .iter()
            .filter(|name| name.parse::<usize>().is_err())
            .map(|name| fold(name))
            .collect();
        let has_all = |row: &Row| {
            wanted.iter().all(|name| names(&row.1).iter().any(|own| fold(own) == *name))
        };
        let patterns: Vec<Vec<usize>> = rows
            .iter()
            .map(|row| if is_comment(&row.1) { Vec::new() } else { pattern(&row.1) })
            .collect();
        let usual = patterns
            .iter()
            .filter(|own| !own.is_empty())
            .max_by_key(|own| (patterns.iter().filter(|other| other == own).count(), own.len()));
        let data = patterns.iter().position(|own| Some(own) == usual).unwrap_or(rows.len().min(1));
        let width = rows.get(data).map_or(0, |row| row.1.len());
        let above = || (0..data).filter(|&at| patterns[at].len() < usual.map_or(1, Vec::len));
        let fullness = |&at: &usize| {
            let filled = names(&rows[at].1).iter().filter(|name| !name.is_empty()).count();
            let is_unit =
                |name: &String| name.starts_with(['(', '[', '-']) || crate::seconds(name).is_some();
            // A row of units may stand below the header.
            (
                !is_comment(&rows[at].1),
                filled.min(width),
                !names(&rows[at].1).iter().any(is_unit),
                at,
            )
        };
        let plausible = |&at: &usize| {
            let (count, words) = (names(&rows[at].1).len(), patterns[at].is_empty());
            if is_comment(&rows[at].1) {
                count == width && width > 1
            } else {
                words || 2 * patterns[at].len() < count - 1
            }
        };
        let at = above().rfind(|&at| !wanted.is_empty() && has_all(&rows[at]));
        at.or_else(|| above().filter(plausible).max_by_key(fullness))
            .map(|at| (at, names(&rows[at].1)))
    }

    pub fn decode<'a>(&self, cell: &'a [u8]) -> Cow<'a, str> {
        str::from_utf8(cell)
            .map_or_else(|_| self.encoding.decode_without_bom_handling(cell).0, Cow::Borrowed)
    }

    /// As in files that were joined end to end.
    pub(super) fn is_repeated_by(&self, record: &ByteRecord) -> bool {
        let same = |(a, b): (&[u8], &[u8])| {
            a.trim_ascii() == b.strip_prefix("\u{feff}".as_bytes()).unwrap_or(b).trim_ascii()
        };
        self.header.as_ref().is_some_and(|header| {
            header.len() == record.len() && header.iter().zip(record).all(same)
        })
    }

    /// The first cells of a column that hold something.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &[u8]> {
        let missing = |text: &[u8]| {
            ["", "-", "na", "n/a", "null", "nan"]
                .iter()
                .any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
        };
        self.sample
            .iter()
            .map(move |record| cell(record, column))
            .filter(move |text| !missing(text))
    }

    pub fn mark(&self, column: usize) -> (Mark, bool) {
        // Semicolons part cells where commas mark decimals.
        let found = || Mark::of(self.cells(column), self.separator == b';');
        self.decimal_comma
            .map_or_else(found, |comma| (if comma { Mark::COMMA } else { Mark::POINT }, false))
    }

    /// The column of this name or number.
    pub fn find(&self, name: &str) -> Result<usize, Error> {
        let all = 0..self.names.len();
        let exact: Vec<usize> = all.clone().filter(|&at| self.names[at] == name).collect();
        let close = || all.clone().filter(|&at| fold(&self.names[at]) == fold(name)).collect();
        let numbered =
            name.trim().parse::<usize>().ok().filter(|number| (1..=all.end).contains(number));
        match (if exact.is_empty() { close() } else { exact }, numbered) {
            (matches, _) if matches.len() == 1 => Ok(matches[0]),
            (matches, Some(number)) if matches.is_empty() => Ok(number - 1),
            (matches, _) if matches.is_empty() => Err(Error::Invalid(format!(
                "there is no column {name:?}. The columns are:{}",
                self.list(all)
            ))),
            (matches, _) => Err(Error::Invalid(format!(
                "several columns are called {name:?}; give the number of one:{}",
                self.list(matches.into_iter())
            ))),
        }
    }

    /// One line for each column, with a sample value.
    pub fn list(&self, columns: impl Iterator<Item = usize>) -> String {
        let line = |at: usize| {
            format!(
                "\n  {}. {}, such as {}",
                at + 1,
                quote(self.names[at].as_bytes()),
                quote(self.cells(at).next().unwrap_or_default())
            )
        };
        columns.take(60).map(line).collect()
    }
}
