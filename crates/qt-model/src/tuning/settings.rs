//! A setting as text: in a sentence, and as the tables of a model file.

use serde_json::Value;

use super::trial::Point;

/// As in `autoscaler.min = 2, autoscaler.keep_alive = "5min"`.
pub(super) fn in_a_line(point: &Point) -> String {
    let each = point.iter().map(|(key, value)| format!("{key} = {}", literal(value)));

    Vec::from_iter(each).join(", ")
}

/// Each table once, in the order of its first key.
pub(super) fn as_tables(point: &Point) -> String {
    let mut tables: Vec<(&str, String)> = Vec::new();

    for (dotted, value) in point {
        let (table, lines) = match (dotted.split_once('.'), value) {
            (Some((table, key)), _) => (table, line(key, value)),
            (None, whole) => {
                (dotted.as_str(), entries(whole).map(|(key, it)| line(key, it)).collect())
            }
        };

        match tables.iter_mut().find(|(name, _)| *name == table) {
            Some((_, earlier)) => *earlier += &lines,
            None => tables.push((table, lines)),
        }
    }
    Vec::from_iter(tables.iter().map(|(name, lines)| format!("[{name}]\n{lines}"))).join("\n")
}

fn line(key: &str, value: &Value) -> String {
    format!("{key} = {}\n", literal(value))
}

fn entries(table: &Value) -> impl Iterator<Item = (&String, &Value)> {
    table.as_object().into_iter().flatten()
}

/// JSON's numbers, switches and strings are TOML's too.
pub(super) fn literal(value: &Value) -> String {
    let is_bare = |key: &str| key.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
    let entry = |(key, value): (&String, &Value)| {
        let key = if is_bare(key) { key.clone() } else { Value::from(key.as_str()).to_string() };
        format!("{key} = {}", literal(value))
    };

    match value {
        Value::Array(items) => {
            format!("[{}]", Vec::from_iter(items.iter().map(literal)).join(", "))
        }
        Value::Object(_) => {
            format!("{{ {} }}", Vec::from_iter(entries(value).map(entry)).join(", "))
        }
        _ => value.to_string(),
    }
}
