//! A JSON result, flattened into the rows of a table.

use serde_json::{Map, Value};

/// One row of a table, by column.
pub(crate) type Record = Map<String, Value>;

/// The lists whose items each make a row. The first that a result has is taken.
const ROW_LISTS: [&str; 5] = ["levels", "methods", "schedule", "series", "trials"];

/// Fields that are prose, bookkeeping, or too deep for a cell.
const LEFT_OUT: [&str; 11] = [
    "schema",
    "sweep",
    "index",
    "points",
    "shapes",
    "notes",
    "explanation",
    "model",
    "shifts",
    "left_out",
    "hindsight_replicas",
];

/// The starts of the columns that stand last. A program may count columns, so a new one moves none.
const LATER_COLUMNS: [&str; 8] = [
    "value_by_replay",
    "range.",
    "format",
    "check.",
    "ahead",
    "on_duty",
    "shift_cost",
    "clearing.",
];

/// The column that stands behind even those.
pub(crate) const LAST_COLUMN: &str = "headroom";

/// The rows that a result makes: one, or one for each of its levels, methods or intervals.
pub(crate) fn records(result: &Value) -> Vec<Record> {
    let mut whole = Record::new();
    flatten("", result, &mut whole);
    let Some(items) = ROW_LISTS.iter().find_map(|list| result[list].as_array()) else {
        return vec![in_released_order(whole)];
    };

    let mut context = whole.clone();
    context.retain(|column, _| is_context(column, result));

    let row = |item: &Value| {
        // A row's own figures take the place of the whole's.
        let mut row = if item["metrics"].is_object() { context.clone() } else { whole.clone() };
        flatten("", item, &mut row);

        if item["is_best"] == true {
            flatten("held_out.", &result["held_out"], &mut row);
            flatten("check.", &result["check"], &mut row);
        }
        in_released_order(row)
    };
    let mut rows: Vec<Record> = items.iter().map(row).collect();

    // A comparison's range of shapes is that of its reference, which is the first row.
    if let Some(first) = rows.first_mut() {
        flatten("shape_range.", &result["shape_range"], first);
    }
    rows
}

/// Whether a column of the whole stands in every row: the point of a sweep, the unit, and what else a
/// series was asked for.
fn is_context(column: &str, result: &Value) -> bool {
    let is_of_series = result["series"].is_array() && !result["methods"].is_array();
    let is_answer = column.starts_with("clearing.") || ["vary", "value"].contains(&column);

    column == "time_unit" || result["point"].get(column).is_some() || (is_of_series && is_answer)
}

/// What to tell a reader of the CSV, if the result has two lists and so loses one.
pub fn csv_warning(result: &Value) -> Option<String> {
    let mut lists = ROW_LISTS.iter().filter(|&&list| result[list].is_array());
    let kept = lists.next()?;
    let lost =
        lists.next().or(result.get("at").filter(|_| *kept == "series").map(|_| &"instant"))?;
    Some(format!("the CSV has just the {kept}; --format json has room for the {lost} too"))
}

/// Moves the later columns behind the rest.
fn in_released_order(record: Record) -> Record {
    let is_later = |column: &str| LATER_COLUMNS.iter().any(|start| column.starts_with(start));

    let mut cells: Vec<_> = record.into_iter().collect();
    cells.sort_by_key(|(name, _)| (name == LAST_COLUMN, is_later(name)));
    cells.into_iter().collect()
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn flatten(prefix: &str, object: &Value, record: &mut Record) {
    for (key, value) in entries(object) {
        match (key.as_str(), value) {
            (key, _) if LEFT_OUT.contains(&key) || ROW_LISTS.contains(&key) => (),
            ("point", Value::Object(values)) => record.extend(values.clone()),
            ("metrics", Value::Object(_)) => add_metrics(prefix, value, record),
            ("classes" | "stations", Value::Array(parts)) => {
                for part in parts {
                    let name = part["name"].as_str().unwrap_or_default();
                    add_metrics(&format!("{prefix}{name}."), &part["metrics"], record);
                }
            }
            ("alternatives", Value::Array(others)) => {
                for other in others {
                    let method = other["method"].as_str().unwrap_or_default();
                    record.insert(format!("value_by_{method}"), other["value"].clone());
                }
            }
            (_, Value::Object(_)) => flatten(&format!("{prefix}{key}."), value, record),
            _ => {
                record.insert(format!("{prefix}{key}"), value.clone());
            }
        }
    }
}

/// A metric's value goes under its name, and its other fields under names such as `wait_error`.
fn add_metrics(prefix: &str, metrics: &Value, record: &mut Record) {
    for (name, figure) in entries(metrics) {
        for (field, number) in entries(figure) {
            let column = match field.as_str() {
                "value" => format!("{prefix}{name}"),
                _ => format!("{prefix}{name}_{field}"),
            };
            record.insert(column, number.clone());
        }
    }
}
