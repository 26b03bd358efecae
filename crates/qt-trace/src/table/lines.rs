//! Formats read a line at a time: JSON objects, and words between blanks.

use std::io::{BufRead, BufReader, Cursor, Read};

use csv::ByteRecord;
use serde_json::Value;

use super::Rows;
use super::bytes::{Source, Text};
use crate::Error;

struct Lines<'a> {
    text: BufReader<Text<'a>>,
    line: Vec<u8>,
    number: u64,
}

impl<'a> Lines<'a> {
    fn new(start: Vec<u8>, rest: Source<'a>) -> Self {
        Self {
            text: BufReader::with_capacity(1 << 16, Text::new(start, rest)),
            line: Vec::new(),
            number: 0,
        }
    }

    fn advance(&mut self) -> Result<bool, Error> {
        self.line.clear();
        self.number += 1;
        Ok(self.text.read_until(b'\n', &mut self.line)? > 0)
    }
}

/// Cells between blanks. Quotes and square brackets hold a cell together, as in a web server's log.
pub(super) struct Words<'a>(Lines<'a>);

impl<'a> Words<'a> {
    pub fn new(start: Vec<u8>, rest: Source<'a>) -> Self {
        Self(Lines::new(start, rest))
    }
}

impl Rows for Words<'_> {
    fn next(&mut self, record: &mut ByteRecord) -> Result<Option<u64>, Error> {
        if !self.0.advance()? {
            return Ok(None);
        }
        record.clear();
        let mut rest = self.0.line.trim_ascii();
        while let Some((&first, inner)) = rest.split_first() {
            let close =
                |end: u8| (0..inner.len()).find(|&at| inner[at] == end && rest[at] != b'\\');
            let closed = match first {
                b'"' => close(b'"'),
                b'[' => close(b']'),
                _ => None,
            };
            let end = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
            let (word, after) =
                closed.map_or(rest.split_at(end), |end| (&inner[..end], &inner[end + 1..]));
            record.push_field(word);
            rest = after.trim_ascii_start();
        }
        Ok(Some(self.0.number))
    }
}

pub(super) fn is_json(start: &[u8]) -> bool {
    let lines =
        start.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    let is_object = |line: &[u8]| {
        line.strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii().starts_with(b"\""))
    };
    is_array(start) || lines.filter(|line| !line.starts_with(b"#")).take(3).any(is_object)
}

fn is_array(start: &[u8]) -> bool {
    start
        .trim_ascii_start()
        .strip_prefix(b"[")
        .is_some_and(|rest| rest.trim_ascii_start().starts_with(b"{"))
}

/// One object a line. The columns are the keys of the first lines, with inner ones as `outer.inner`.
pub(super) struct Objects<'a> {
    lines: Lines<'a>,
    paths: Vec<Vec<String>>,
}

impl<'a> Objects<'a> {
    pub fn open(mut start: Vec<u8>, mut rest: Source<'a>) -> Result<Self, Error> {
        if is_array(&start) {
            let all: Vec<Value> = serde_json::from_reader(BufReader::new(
                Cursor::new(start).chain(rest.take(1 << 28)),
            ))
            .map_err(|error| {
                Error::Invalid(format!(
                    "the JSON array cannot be read: {error}; JSON Lines may be of any size"
                ))
            })?;
            (start, rest) = (
                all.iter().flat_map(|row| format!("{row}\n").into_bytes()).collect(),
                Box::new(std::io::empty()),
            );
        }
        let mut paths = Vec::new();
        for line in start.split(|&byte| byte == b'\n' || byte == b'\r').take(super::SAMPLE) {
            gather(&parse(line), &mut Vec::new(), &mut paths);
        }
        Ok(Self { lines: Lines::new(start, rest), paths })
    }

    pub fn names(&self) -> Vec<String> {
        self.paths.iter().map(|path| path.join(".")).collect()
    }
}

fn parse(line: &[u8]) -> Value {
    serde_json::from_str(&String::from_utf8_lossy(line)).unwrap_or_default()
}

fn gather(value: &Value, path: &mut Vec<String>, paths: &mut Vec<Vec<String>>) {
    match value {
        Value::Object(entries) => {
            for (key, inner) in entries {
                path.push(key.clone());
                gather(inner, path, paths);
                path.pop();
            }
        }
        Value::Array(_) => (),
        _ if path.is_empty() || paths.len() >= 1000 || paths.contains(path) => (),
        _ => paths.push(path.clone()),
    }
}

impl Rows for Objects<'_> {
    fn next(&mut self, record: &mut ByteRecord) -> Result<Option<u64>, Error> {
        if !self.lines.advance()? {
            return Ok(None);
        }
        record.clear();
        let object = parse(&self.lines.line);
        for path in self.paths.iter().filter(|_| object.is_object()) {
            match path.iter().fold(&object, |value, key| &value[key]) {
                Value::String(text) => record.push_field(text.as_bytes()),
                Value::Null => record.push_field(b""),
                other => record.push_field(other.to_string().as_bytes()),
            }
        }
        if record.as_slice().is_empty() {
            record.clear();
            record.push_field(self.lines.line.trim_ascii());
        }
        Ok(Some(self.lines.number))
    }
}
