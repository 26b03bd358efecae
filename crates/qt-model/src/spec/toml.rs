//! TOML text as a tree.

use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::tree::{Entry, Node, Value};
use crate::error::Error;
use crate::error::file::FileProblem;
use crate::place::{File, Place};

/// What ends a value that is not in quotes.
const DELIMITERS: [char; 8] = ['=', ',', '[', ']', '{', '}', '#', '\n'];

pub(super) fn document(file: File) -> Result<Node, Error> {
    let file = Arc::new(file);
    let place = |offset| Place::Line { file: file.clone(), offset };

    let table = DeTable::parse(&file.text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let why = error.message().trim().to_owned();

        let problem = if is_in_bare_word(&file.text, offset) {
            FileProblem::Unquoted { why }
        } else {
            FileProblem::Syntax { why }
        };
        Error::new(problem).at(&place(offset))
    })?;

    Ok(Node::new(entries(table.get_ref(), &place)?, &Place::Nowhere))
}

/// A value as typed on a command line: TOML if it is that, and else text.
pub(crate) fn typed(text: &str, place: &Place) -> Node {
    let node = DeValue::parse(text).ok().and_then(|value| node(&value, &|_| place.clone()).ok());
    node.unwrap_or_else(|| Node::text(text, place))
}

/// Whether a fault lies in a value that would be sound in quotes, as in `mean = 200ms`.
fn is_in_bare_word(text: &str, offset: usize) -> bool {
    let (before, after) = text.split_at(text.floor_char_boundary(offset));
    let start = before.rfind(DELIMITERS).map_or(0, |delimiter| delimiter + 1);
    let end = before.len() + after.find(DELIMITERS).unwrap_or(after.len());
    let word = text[start..end].trim();

    // A value follows `=`, or stands in a list that does. What goes on to `=` is a key.
    let lead = text[..start].trim_end();
    let opens_list = lead.strip_suffix('[').is_some_and(|lead| {
        lead.trim_end_matches(|mark: char| mark == '[' || mark.is_whitespace())
            .ends_with(['=', ','])
    });
    let in_list = !word.is_empty() && (opens_list || lead.ends_with(','));
    let is_value = (lead.ends_with('=') || in_list) && !text[end..].starts_with('=');

    is_value && !word.contains(['"', '\'']) && DeValue::parse(word).is_err()
}

/// `place` gives the place of a byte in the text.
fn node(value: &Spanned<DeValue>, place: &dyn Fn(usize) -> Place) -> Result<Node, Error> {
    let own = place(value.span().start);
    let too_large = || Error::new(FileProblem::NumberTooLarge).at(&own);

    let value = match value.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Datetime(time) => Value::Text(time.to_string()),
        DeValue::Boolean(switch) => Value::Switch(*switch),
        DeValue::Float(number) => Value::Number(number.as_str().parse().map_err(|_| too_large())?),
        DeValue::Integer(number) => {
            let parsed = i64::from_str_radix(number.as_str(), number.radix());
            Value::Integer(parsed.map_err(|_| too_large())?)
        }
        DeValue::Array(items) => {
            Value::List(items.iter().map(|item| node(item, place)).collect::<Result<_, _>>()?)
        }
        DeValue::Table(table) => entries(table, place)?,
    };
    Ok(Node::new(value, &own))
}

/// A table's entries in the order of the text, each at the place of its key.
fn entries(table: &DeTable, place: &dyn Fn(usize) -> Place) -> Result<Value, Error> {
    let mut written: Vec<_> = table.iter().collect();
    written.sort_by_key(|(key, _)| key.span().start);

    let mut entries = Vec::new();
    for (key, value) in written {
        let node = Node { place: place(key.span().start), ..node(value, place)? };
        entries.push(Entry { key: key.get_ref().to_string(), node });
    }
    Ok(Value::Table(entries))
}
