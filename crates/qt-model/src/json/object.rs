//! A JSON object, written field by field.

use serde_json::{Map, Value};

/// The version of the results' format.
const SCHEMA: u64 = 1;

#[derive(Default)]
pub(super) struct Object {
    fields: Map<String, Value>,
}

impl Object {
    /// A whole result, which starts with the version of its format.
    pub fn versioned() -> Self {
        Self::default().with("schema", SCHEMA)
    }

    /// A field that is always there; None is written as `null`.
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.fields.insert(name.to_owned(), value.into());
        self
    }

    /// A field that is left out if it has no value.
    pub fn maybe(self, name: &str, value: Option<impl Into<Value>>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    /// A list that is left out if it is empty.
    pub fn listing<T>(self, name: &str, items: &[T], each: impl Fn(&T) -> Object) -> Self {
        self.maybe(name, (!items.is_empty()).then(|| list(items, each)))
    }

    /// The fields of a part of the result, if it has that part.
    pub fn including<T>(self, part: Option<T>, fields: impl FnOnce(Self, T) -> Self) -> Self {
        match part {
            Some(part) => fields(self, part),
            None => self,
        }
    }
}

pub(super) fn list<T>(items: &[T], each: impl Fn(&T) -> Object) -> Value {
    items.iter().map(each).collect()
}

impl From<Object> for Value {
    fn from(object: Object) -> Self {
        Self::Object(object.fields)
    }
}
