//! The JSON Schema of the model file. It takes every spelling that the parser takes.

use serde_json::{Map, Value, json};

use super::keys::key::{Key, Role, Syntax};
use super::keys::law::{self, FAMILIES};
use super::keys::root;
use crate::vocabulary::names::{SEPARATORS, Vocabulary, letters};

/// The JSON Schema of the model file, for editors.
///
/// ```
/// let schema = qt_model::schema();
///
/// assert!(schema["properties"]["queue"]["properties"]["servers"].is_object());
/// ```
pub fn schema() -> Value {
    let mut schema = table(root::KEYS, None);
    schema["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    schema["title"] = json!("qt model file");
    schema
}

/// `role` is set in the table of a law.
fn table(keys: &[Key], role: Option<Role>) -> Value {
    let mut properties = Map::new();

    for key in keys.iter().filter(|key| role.is_none_or(|role| key.serves(role))) {
        let mut property = value(key.syntax, role);
        property["description"] = json!(key.meaning);
        properties.insert(key.name.to_owned(), property);
    }
    json!({ "type": "object", "properties": properties, "additionalProperties": false })
}

fn value(syntax: Syntax, role: Option<Role>) -> Value {
    let text = json!({ "type": ["string", "number", "boolean"] });
    let quantity = json!({ "type": ["number", "string"] });
    let list = json!({ "type": ["array", "number", "string"], "items": quantity });

    match syntax {
        Syntax::Text => text,
        Syntax::Texts => json!({ "type": ["string", "number", "boolean", "array"], "items": text }),
        Syntax::Switch => json!({ "type": ["boolean", "string"], "pattern": "^(true|false)$" }),
        Syntax::Count => json!({ "type": ["integer", "string"], "minimum": 0 }),
        Syntax::Quantity => quantity,
        Syntax::List => list,
        Syntax::Matrix => json!({ "type": ["array", "number", "string"], "items": list }),

        Syntax::Choice(words) => choice(&words.names(), &words.aliases()),
        Syntax::Family => choice(&families(role), &FAMILIES.aliases()),

        Syntax::Law(role) => table(law::KEYS, Some(role)),
        Syntax::TimeOrLaw => {
            let mut either = table(law::KEYS, Some(Role::Time));
            either["type"] = json!(["object", "number", "string"]);
            either
        }

        Syntax::CountOr(keys) => {
            let mut either = table(keys, None);
            either["type"] = json!(["object", "integer", "string"]);
            either
        }

        Syntax::ListOr(keys) => {
            let mut either = table(keys, None);
            either["type"] = json!(["object", "array", "number", "string"]);
            either["items"] = quantity;
            either
        }

        Syntax::Table(keys) => table(keys, None),
        Syntax::Tables(keys) => {
            // One table alone is a list of one.
            let mut either = table(keys, None);
            either["items"] = either.clone();
            either["type"] = json!(["array", "object"]);
            either
        }
        Syntax::Open => json!({ "type": "object", "properties": {}, "additionalProperties": true }),
    }
}

fn families(role: Option<Role>) -> Vec<&'static str> {
    let rows = FAMILIES.rows.iter();
    rows.filter(|row| role.is_none_or(|role| row.value.serves(role))).map(|row| row.name).collect()
}

/// Editors offer the names, and accept any spelling of them or of their aliases.
fn choice(names: &[&str], aliases: &[&str]) -> Value {
    let spellings: Vec<String> = names.iter().chain(aliases).map(|word| spellings(word)).collect();
    let pattern = format!("^{}({})$", separators(), spellings.join("|"));

    json!({ "anyOf": [{ "enum": names }, { "type": "string", "pattern": pattern }] })
}

/// A pattern for a word in any case, with any separators. The schema's patterns have no flag for case.
fn spellings(word: &str) -> String {
    let either_case = |letter: char| format!("[{letter}{}]", letter.to_ascii_uppercase());
    letters(word).chars().map(|letter| either_case(letter) + &separators()).collect()
}

fn separators() -> String {
    format!("[{}]*", String::from_iter(SEPARATORS))
}
