//! Keys and values that remember where they were written.

use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::Error;

#[derive(Debug)]
pub(crate) struct File {
    pub name: String,
    pub text: String,
}

#[derive(Debug, Clone, Default)]
pub(crate) enum Place {
    #[default]
    Nowhere,
    File(Arc<File>, usize),
    /// A flag, or another source that wins over the file.
    Flag(Arc<str>),
}

impl Place {
    /// A message with its place before it, and the line in question below.
    pub fn frame(&self, message: &str) -> String {
        match self {
            Self::Nowhere => message.to_owned(),
            Self::Flag(flag) => format!("{flag}: {message}"),
            Self::File(file, offset) => {
                let before = &file.text[..file.text.floor_char_boundary(*offset)];
                let start = before.rfind('\n').map_or(0, |at| at + 1);
                let (line, column) =
                    (before.matches('\n').count() + 1, before[start..].chars().count() + 1);
                let shown: String = file.text[start..]
                    .lines()
                    .next()
                    .unwrap_or_default()
                    .chars()
                    .take(100)
                    .collect();
                format!("{}:{line}:{column}: {message}\n  {line} | {shown}", file.name)
            }
        }
    }

    pub fn is_flag(&self) -> bool {
        matches!(self, Self::Flag(_))
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Value {
    Integer(i64),
    Number(f64),
    Text(String),
    Switch(bool),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
}

#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub value: Value,
    pub place: Place,
}

impl Default for Node {
    fn default() -> Self {
        Self { value: Value::Table(Vec::new()), place: Place::Nowhere }
    }
}

impl Node {
    pub fn parse(file: File) -> Result<Self, Error> {
        let file = Arc::new(file);
        let place = |offset| Place::File(file.clone(), offset);
        let table = DeTable::parse(&file.text).map_err(|error| {
            let hint = if ["number", "quoted"].iter().any(|word| error.message().contains(word)) {
                "; text and values with units go in quotes, as in \"200ms\""
            } else {
                ""
            };
            Error::input(format!("{}{hint}", error.message().trim()))
                .at(&place(error.span().map_or(0, |span| span.start)))
        })?;
        let value = convert(&Spanned::new(0..0, DeValue::Table(table.into_inner())), &place)?.value;
        Ok(Self { value, place: Place::Nowhere })
    }

    /// A value as typed on a command line: TOML if it is that, and else text.
    pub fn typed(text: &str, place: &Place) -> Self {
        let parsed =
            DeValue::parse(text).ok().and_then(|value| convert(&value, &|_| place.clone()).ok());
        parsed.unwrap_or_else(|| Self::text(text, place))
    }

    pub fn text(text: &str, place: &Place) -> Self {
        Self { value: Value::Text(text.to_owned()), place: place.clone() }
    }

    pub fn entries(&self) -> &[(String, Node)] {
        if let Value::Table(entries) = &self.value { entries } else { &[] }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
    }

    pub fn remove(&mut self, unwanted: impl Fn(&str, &Self) -> bool) {
        if let Value::Table(entries) = &mut self.value {
            entries.retain(|(key, node)| !unwanted(key, node));
        }
    }

    /// The entry of a table, which is added if it is missing, or the item of a list with this name.
    pub fn child(&mut self, key: &str, place: &Place) -> Option<&mut Self> {
        match &mut self.value {
            Value::Table(entries) => {
                let at = entries.iter().position(|entry| entry.0 == key).unwrap_or_else(|| {
                    entries
                        .push((key.to_owned(), Self { place: place.clone(), ..Self::default() }));
                    entries.len() - 1
                });
                Some(&mut entries[at].1)
            }
            Value::List(items) => items.iter_mut().find(|item| {
                item.get("name").and_then(Self::scalar).is_some_and(|name| name == key)
            }),
            _ => None,
        }
    }

    /// A single value as text.
    pub fn scalar(&self) -> Option<String> {
        match &self.value {
            Value::Integer(number) => Some(number.to_string()),
            Value::Number(number) => Some(format!("{number:?}")),
            Value::Text(text) => Some(text.clone()),
            Value::Switch(switch) => Some(switch.to_string()),
            Value::List(_) | Value::Table(_) => None,
        }
    }

    /// The value, for a message.
    pub fn shown(&self) -> String {
        match &self.value {
            Value::Text(text) => format!("{:?}", text.chars().take(60).collect::<String>()),
            Value::Number(number) if number.is_nan() => "not a number".into(),
            Value::List(items) => format!("a list of {}", items.len()),
            _ => self.scalar().unwrap_or_else(|| "a table".into()),
        }
    }

    pub fn to_json(&self) -> serde_json::Value {
        match &self.value {
            Value::Integer(number) => (*number).into(),
            Value::Number(number) if number.is_finite() => (*number).into(),
            Value::Switch(switch) => (*switch).into(),
            Value::List(items) => items.iter().map(Self::to_json).collect(),
            Value::Table(entries) => {
                entries.iter().map(|(key, node)| (key.clone(), node.to_json())).collect()
            }
            _ => self.scalar().into(),
        }
    }
}

fn convert(value: &Spanned<DeValue>, place: &dyn Fn(usize) -> Place) -> Result<Node, Error> {
    let own = place(value.span().start);
    let large = || Error::input("this number is too large").at(&own);
    let value = match value.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(number) => Value::Integer(
            i64::from_str_radix(number.as_str(), number.radix()).map_err(|_| large())?,
        ),
        DeValue::Float(number) => Value::Number(number.as_str().parse().map_err(|_| large())?),
        DeValue::Boolean(switch) => Value::Switch(*switch),
        DeValue::Datetime(time) => Value::Text(time.to_string()),
        DeValue::Array(items) => {
            Value::List(items.iter().map(|item| convert(item, place)).collect::<Result<_, _>>()?)
        }
        DeValue::Table(table) => {
            let mut entries: Vec<_> = table.iter().collect();
            entries.sort_by_key(|entry| entry.0.span().start);
            let entry = |(key, value): (&Spanned<toml::de::DeString>, _)| {
                Ok((
                    key.get_ref().to_string(),
                    Node { place: place(key.span().start), ..convert(value, place)? },
                ))
            };
            Value::Table(entries.into_iter().map(entry).collect::<Result<_, Error>>()?)
        }
    };
    Ok(Node { value, place: own })
}
