//! JSON objects, one a line or all in an array.
//!
//! The columns are the keys of the first objects, with inner ones named as `outer.inner`.

use std::io::BufReader;

use serde_json::Value;

use super::{Format, Row, SAMPLE_ROWS};
use crate::Error;
use crate::bytes::{Contents, Lines};
use crate::limits::MAX_WHOLE_BYTES;
use crate::message::Problem;

/// One of this many first lines must be an object. The others may be titles, or cut short.
const TELLING_LINES: usize = 3;

/// The most columns. Where keys are data, such as names of users, there would be no end to them.
const MAX_COLUMNS: usize = 1000;

/// The keys that lead from an object to one value inside it.
type Path = Vec<String>;

pub(super) fn is_json(start: &[u8]) -> bool {
    let lines = start.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let filled = lines.filter(|line| !line.is_empty() && !line.starts_with(b"#"));
    is_array(start) || filled.take(TELLING_LINES).any(|line| opens_with(line, b'{', b'"'))
}

fn is_array(start: &[u8]) -> bool {
    opens_with(start, b'[', b'{')
}

/// Whether these are the first two bytes that are not blank.
fn opens_with(text: &[u8], first: u8, second: u8) -> bool {
    text.iter().filter(|byte| !byte.is_ascii_whitespace()).take(2).eq(&[first, second])
}

pub(super) struct Objects<'a> {
    lines: Lines<'a>,
    columns: Vec<Path>,
}

impl<'a> Objects<'a> {
    pub fn open(mut contents: Contents<'a>) -> Result<Self, Error> {
        if is_array(&contents.start) {
            contents = Contents::whole(array_as_lines(contents)?);
        }

        let mut columns = Vec::new();
        let lines = contents.start.split(|&byte| byte == b'\n' || byte == b'\r');
        for line in lines.take(SAMPLE_ROWS) {
            gather_columns(&parse(line), &mut Path::new(), &mut columns);
        }
        Ok(Self { lines: Lines::new(contents), columns })
    }
}

fn array_as_lines(contents: Contents) -> Result<Vec<u8>, Error> {
    let reader = BufReader::new(contents.into_limited_reader(MAX_WHOLE_BYTES));
    let objects: Vec<Value> = serde_json::from_reader(reader).map_err(Problem::UnreadableArray)?;
    Ok(objects.iter().flat_map(|object| format!("{object}\n").into_bytes()).collect())
}

/// Null if the line is not JSON.
fn parse(line: &[u8]) -> Value {
    // The strict check takes ASCII a word at a time, and the lossy one only a byte.
    let value = match str::from_utf8(line) {
        Ok(text) => serde_json::from_str(text),
        Err(_) => serde_json::from_str(&String::from_utf8_lossy(line)),
    };
    value.unwrap_or_default()
}

/// Adds a column for each new path to a single value, in a `value` that lies at `path`.
fn gather_columns(value: &Value, path: &mut Path, columns: &mut Vec<Path>) {
    if let Value::Object(entries) = value {
        for (key, inner) in entries {
            path.push(key.clone());
            gather_columns(inner, path, columns);
            path.pop();
        }
        return;
    }

    let is_cell = !value.is_array() && !path.is_empty();
    if is_cell && columns.len() < MAX_COLUMNS && !columns.contains(path) {
        columns.push(path.clone());
    }
}

impl Format for Objects<'_> {
    fn read_row(&mut self, row: &mut Row) -> Result<bool, Error> {
        if !self.lines.advance()? {
            return Ok(false);
        }
        row.line = self.lines.number;
        row.cells.clear();

        let object = parse(&self.lines.line);
        if object.is_object() {
            for path in &self.columns {
                match path.iter().fold(&object, |value, key| &value[key]) {
                    Value::String(text) => row.cells.push_field(text.as_bytes()),
                    Value::Null => row.cells.push_field(b""),
                    other => row.cells.push_field(other.to_string().as_bytes()),
                }
            }
        }

        // A line with none of the columns must not pass for a blank one, and be lost in silence.
        if row.text().is_empty() {
            row.cells.clear();
            row.cells.push_field(self.lines.line.trim_ascii());
        }
        Ok(true)
    }

    fn column_names(&self) -> Option<Vec<String>> {
        Some(self.columns.iter().map(|path| path.join(".")).collect())
    }
}
