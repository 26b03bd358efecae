//! Answers for programs.

use qt_model::{Error, ErrorKind, Point};
use serde_json::{Map, Value, json};

use crate::output::safe;

/// One row of a CSV table, by column.
pub type Record = Map<String, Value>;

/// One line. The controls that JSON allows as they are would still steer a terminal.
pub fn json(value: &Value) -> String {
    let escape =
        |c: char| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    value.to_string().chars().map(escape).collect::<String>() + "\n"
}

/// `sweep` is the same in all the shards of one sweep, and tells them from those of another.
pub fn sweep_line(
    sweep: &str,
    point: &Point,
    points: usize,
    result: Result<Value, &Error>,
) -> Value {
    let mut line = json!({ "schema": 1, "sweep": sweep, "index": point.index, "points": points, "point": point.values });
    let entries = result.unwrap_or_else(|error| {
        let kind = match error.kind() {
            ErrorKind::Unstable => "unstable",
            ErrorKind::Uncovered => "uncovered",
            ErrorKind::NoAnswer => "no-answer",
            _ => "input",
        };
        json!({ "error": error.to_string(), "error_kind": kind })
    });
    entries.as_object().into_iter().flatten().for_each(|(key, value)| line[key] = value.clone());
    line
}

/// The rows that a JSON result makes: one, or one for each of its levels, methods or intervals.
pub fn records(result: &Value) -> Vec<Record> {
    let mut common = Record::new();
    flatten("", result, &mut common);
    let shared: Record = common
        .clone()
        .into_iter()
        .filter(|(key, _)| key == "time_unit" || result["point"].get(key).is_some())
        .collect();
    let list = ["levels", "methods", "schedule"].iter().find_map(|key| result[key].as_array());
    let row = |item: &Value| {
        // A row's own figures take the place of the whole's.
        let mut row = if item["metrics"].is_object() { shared.clone() } else { common.clone() };
        flatten("", item, &mut row);
        row
    };
    list.map_or_else(|| vec![common.clone()], |items| items.iter().map(row).collect())
}

fn flatten(prefix: &str, object: &Value, record: &mut Record) {
    for (key, value) in object.as_object().into_iter().flatten() {
        match (key.as_str(), value) {
            (
                "schema" | "sweep" | "index" | "points" | "shapes" | "levels" | "methods"
                | "schedule" | "notes" | "explanation" | "model",
                _,
            ) => (),
            ("point", Value::Object(values)) => record.extend(values.clone()),
            ("metrics", Value::Object(metrics)) => {
                for (name, figure) in metrics {
                    for (part, number) in figure.as_object().into_iter().flatten() {
                        record.insert(
                            if part == "value" {
                                format!("{prefix}{name}")
                            } else {
                                format!("{prefix}{name}_{part}")
                            },
                            number.clone(),
                        );
                    }
                }
            }
            ("classes" | "stations", Value::Array(parts)) => {
                for part in parts {
                    flatten(
                        &format!("{prefix}{}.", part["name"].as_str().unwrap_or_default()),
                        &json!({ "metrics": part["metrics"] }),
                        record,
                    );
                }
            }
            ("alternatives", Value::Array(others)) => {
                record.extend(others.iter().map(|other| {
                    (
                        format!("value_by_{}", other["method"].as_str().unwrap_or_default()),
                        other["value"].clone(),
                    )
                }));
            }
            (_, Value::Object(_)) => flatten(&format!("{prefix}{key}."), value, record),
            _ => drop(record.insert(format!("{prefix}{key}"), value.clone())),
        }
    }
}

/// Text that no spreadsheet takes for a formula.
pub fn csv_text(text: &str) -> String {
    format!(
        "{}{}",
        if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" },
        safe(text)
    )
}

pub fn csv(records: &[Record]) -> String {
    let mut columns = Record::new();
    records
        .iter()
        .flat_map(Record::keys)
        .for_each(|key| drop(columns.insert(key.clone(), Value::Null)));
    let cell = |value: Option<&Value>| match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => csv_text(text),
        Some(Value::Array(items)) => {
            csv_text(&items.iter().map(super::plain).collect::<Vec<_>>().join("; "))
        }
        Some(other) => other.to_string(),
    };
    let header: Vec<String> = columns.keys().map(|key| csv_text(key)).collect();
    let rows =
        records.iter().map(|record| columns.keys().map(|key| cell(record.get(key))).collect());
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Rows of one length, written to memory, cannot fail.
    let _ = [header].into_iter().chain(rows).try_for_each(|row| writer.write_record(row));
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
