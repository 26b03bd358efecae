//! Users' text made harmless.
//!
//! Titles, names and labels come from files that anyone may have written. Each passes through here
//! on its way to a table, a page or a plot, so that none can steer the terminal that shows it.

use serde_json::Value;

/// Whether a character moves the cursor, breaks the line, or turns the direction of writing.
pub(crate) fn steers(character: char) -> bool {
    let turns = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let breaks = matches!(character, '\u{2028}' | '\u{2029}');
    character.is_control() || turns || breaks
}

/// Text with the characters that could steer a terminal spelled out.
pub fn safe(text: &str) -> String {
    let mut spelled = String::with_capacity(text.len());
    for character in text.chars() {
        if steers(character) {
            spelled.extend(character.escape_default());
        } else {
            spelled.push(character);
        }
    }
    spelled
}

/// The same for text of several lines, which keeps its line feeds.
pub fn safe_lines(text: &str) -> String {
    text.split('\n').map(safe).collect::<Vec<_>>().join("\n")
}

/// A value of a model file without JSON's quotes and braces, as in `uniform, min 0, max 1`.
pub(crate) fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Object(entries) => {
            let entry = |(key, value): (&String, &Value)| {
                if key == "law" { plain(value) } else { format!("{key} {}", plain(value)) }
            };
            entries.iter().map(entry).collect::<Vec<_>>().join(", ")
        }
        Value::Array(items) => {
            format!("[{}]", items.iter().map(plain).collect::<Vec<_>>().join(" "))
        }
        _ => value.to_string(),
    }
}

/// Keys with their values, as in `queue.servers = 8, arrivals.cv = 2`.
pub(crate) fn settings<'a>(entries: impl IntoIterator<Item = (&'a String, &'a Value)>) -> String {
    let each = entries.into_iter().map(|(key, value)| format!("{key} = {}", plain(value)));
    each.collect::<Vec<_>>().join(", ")
}
