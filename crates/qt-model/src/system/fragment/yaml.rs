//! Tables and lists as YAML in block style.

use serde_json::Value;

/// YAML 1.1, which Kubernetes reads, takes these for other things than text.
const RESERVED: [&str; 9] = ["true", "false", "null", "yes", "no", "on", "off", "y", "n"];

pub(super) fn lines(value: &Value) -> Vec<String> {
    match value {
        Value::Object(entries) if !entries.is_empty() => {
            entries.iter().flat_map(|(key, value)| entry(&text(key), value)).collect()
        }
        Value::Array(items) if !items.is_empty() => items.iter().flat_map(item).collect(),
        Value::String(own) => vec![text(own)],
        other => vec![other.to_string()],
    }
}

fn entry(key: &str, value: &Value) -> Vec<String> {
    let is_block = match value {
        Value::Object(entries) => !entries.is_empty(),
        Value::Array(items) => !items.is_empty(),
        _ => false,
    };
    if !is_block {
        return vec![format!("{key}: {}", lines(value).concat())];
    }

    let inner = lines(value).into_iter().map(|line| format!("  {line}"));
    std::iter::once(format!("{key}:")).chain(inner).collect()
}

fn item(value: &Value) -> Vec<String> {
    let marks = std::iter::once("- ").chain(std::iter::repeat("  "));

    marks.zip(lines(value)).map(|(mark, line)| format!("{mark}{line}")).collect()
}

/// A plain word stands as it is. Anything else is quoted, with no control code left in it.
pub(super) fn text(own: &str) -> String {
    let is_word = own.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && own.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_./".contains(letter))
        && !RESERVED.iter().any(|word| own.eq_ignore_ascii_case(word));
    if is_word {
        return own.to_owned();
    }

    let escaped = |letter: char| match letter.is_control() {
        true => format!("\\u{:04x}", u32::from(letter)),
        false => letter.to_string(),
    };
    Value::from(own).to_string().chars().map(escaped).collect()
}
