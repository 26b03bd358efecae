//! The JSON Schema of the model file.

use serde_json::{Map, Value, json};

use super::keys::{Key, ROOT, Shape};

/// The JSON Schema of the model file, for editors.
pub fn schema() -> Value {
    let mut schema = table(ROOT);
    schema["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    schema["title"] = json!("qt model file");
    schema
}

fn table(keys: &[Key]) -> Value {
    let property = |&(name, shape, meaning): &Key| {
        let (scalar, text) =
            (json!({ "type": ["number", "string"] }), json!({ "type": ["string", "number"] }));
        let mut property = match shape {
            Shape::Text => text,
            Shape::Texts => json!({ "type": ["string", "number", "array"], "items": text }),
            Shape::Switch => json!({ "type": "boolean" }),
            Shape::Count => json!({ "type": "integer", "minimum": 0 }),
            Shape::Quantity => scalar,
            Shape::List => json!({ "type": ["array", "number", "string"], "items": scalar }),
            Shape::Matrix => {
                json!({ "type": "array", "items": { "type": "array", "items": scalar } })
            }
            Shape::Any => json!({}),
            Shape::Choice(choices) => json!({ "enum": choices }),
            Shape::Table(inner) => table(inner),
            Shape::Tables(inner) => json!({ "type": "array", "items": table(inner) }),
        };
        property["description"] = json!(meaning);
        (name.to_owned(), property)
    };
    json!({ "type": "object", "properties": keys.iter().map(property).collect::<Map<_, _>>(), "additionalProperties": keys.is_empty() })
}
