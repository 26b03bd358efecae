//! Records as CSV, under one header.

use std::collections::HashSet;

use serde_json::Value;

use super::{LAST_COLUMN, Record, json_line};
use crate::text::{plain, safe};

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

/// The names of a table's columns, each once, in the order in which they were first seen.
#[derive(Debug, Default)]
pub(crate) struct Columns {
    names: Vec<String>,
    known: HashSet<String>,
}

impl Columns {
    pub fn of(records: &[Record]) -> Self {
        let mut columns = Self::default();
        for name in records.iter().flat_map(Record::keys) {
            columns.add(name);
        }
        columns.move_to_the_end(LAST_COLUMN);
        columns
    }

    /// Puts a column behind the others, if there is such a column.
    pub fn move_to_the_end(&mut self, column: &str) {
        self.names.sort_by_key(|name| name == column);
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn has(&self, name: &str) -> bool {
        self.known.contains(name)
    }

    pub fn add(&mut self, name: &str) {
        if !self.has(name) {
            self.known.insert(name.to_owned());
            self.names.push(name.to_owned());
        }
    }

    pub fn header(&self) -> String {
        quoted([self.names.iter().map(|name| csv_text(name)).collect()])
    }

    pub fn rows(&self, records: &[Record]) -> String {
        let row = |record: &Record| self.names.iter().map(|name| cell(record.get(name))).collect();
        quoted(records.iter().map(row))
    }
}

/// Text that no spreadsheet takes for a formula.
pub fn csv_text(text: &str) -> String {
    let guard = if text.trim_start().starts_with(FORMULA_SIGNS) { "'" } else { "" };
    format!("{guard}{}", safe(text))
}

fn cell(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => csv_text(text),
        Some(Value::Array(items)) => {
            csv_text(&items.iter().map(plain).collect::<Vec<_>>().join("; "))
        }
        Some(other @ Value::Object(_)) => json_line(other).trim_end().to_owned(),
        Some(number_or_bool) => number_or_bool.to_string(),
    }
}

fn quoted(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        // Rows of one length, written to memory, cannot fail.
        let _ = writer.write_record(row);
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
