//! Compares output for programs: JSON, and CSV, which is first brought into the same shape.
//!
//! A figure may move within its stated error, and a timing freely. A field may be added, and a
//! column after the last. All else stays.

use serde_json::{Map, Value, json};

use super::compare::{Verdict, differs};
use super::tolerance::{agree, errors_agree};

/// The fields that the `error` beside them is about: a metric's, and a level's.
const FIGURES: [&str; 3] = ["value", "p", "found"];

/// Compares one JSON value a line.
pub fn compare_json(released: &str, current: &str) -> Verdict {
    let lines = |text: &str| -> Result<Value, String> {
        let parse = |line| serde_json::from_str::<Value>(line).map_err(|error| error.to_string());
        text.lines().map(parse).collect()
    };
    compare("line", &lines(released)?, &lines(current)?, &Value::Null)
}

pub fn compare_csv(released: &str, current: &str) -> Verdict {
    let released = Sheet::read(released)?;
    let current = Sheet::read(current)?;

    if !current.header.starts_with(&released.header) {
        return differs("the header", released.header, current.header);
    }
    compare("row", &released.to_json(), &current.to_json(), &Value::Null)
}

struct Sheet {
    header: Vec<String>,
    rows: Vec<csv::StringRecord>,
}

impl Sheet {
    fn read(text: &str) -> Result<Self, String> {
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let header = reader.headers().map_err(|error| error.to_string())?;
        let header = header.iter().map(String::from).collect();
        let rows: Result<_, _> = reader.records().collect();
        Ok(Self { header, rows: rows.map_err(|error| error.to_string())? })
    }

    fn to_json(&self) -> Value {
        self.rows.iter().map(|row| self.row_to_json(row)).collect()
    }

    /// Gathers `wait`, `wait_error` and `wait_difference` into one figure, as JSON has it.
    fn row_to_json(&self, row: &csv::StringRecord) -> Value {
        let is_metric = |name: &str| self.header.contains(&format!("{name}_error"));
        let mut object = json!({});

        for (column, cell) in self.header.iter().zip(row) {
            let cell = cell.parse().map_or_else(|_| cell.into(), Value::Number);
            match column.rsplit_once('_') {
                Some((metric, part @ ("error" | "difference"))) if is_metric(metric) => {
                    object[metric][part] = cell;
                }
                _ if is_metric(column) => object[column]["value"] = cell,
                _ => object[column] = cell,
            }
        }
        object
    }
}

/// `first` is what the release has at the same place in the first item of the enclosing list. In
/// `qt compare`, that is the simulation, from which each `difference` is taken.
fn compare(path: &str, released: &Value, current: &Value, first: &Value) -> Verdict {
    match (released, current) {
        (Value::Object(released), Value::Object(current)) => {
            objects(path, released, current, first)
        }
        (Value::Array(released), Value::Array(current)) => lists(path, released, current),
        _ if released == current => Ok(()),
        _ if released.is_f64() && numbers_agree(released, current, 0.0) => Ok(()),
        _ => differs(path, released.to_string(), current.to_string()),
    }
}

fn lists(path: &str, released: &[Value], current: &[Value]) -> Verdict {
    if released.len() != current.len() {
        return differs(&format!("the length of {path}"), released.len(), current.len());
    }
    for (index, item) in released.iter().enumerate() {
        compare(&format!("{path}[{index}]"), item, &current[index], &released[0])?;
    }
    Ok(())
}

fn objects(
    path: &str,
    released: &Map<String, Value>,
    current: &Map<String, Value>,
    first: &Value,
) -> Verdict {
    let slack = number(released.get("error")) + number(current.get("error"));
    let value = number(released.get("value").or(released.get("p")));

    for (key, old) in released {
        let path = format!("{path}.{key}");
        let Some(new) = current.get(key) else { return Err(format!("{path} is lost")) };

        let is_within_error = match (key.as_str(), old.as_f64(), new.as_f64()) {
            ("seconds", Some(_), Some(_)) => true,
            ("error", Some(old), Some(new)) => errors_agree(old, new, value, 0.0),
            ("difference", Some(old), Some(new)) => {
                agree(1.0 + old, 1.0 + new, ratio_slack(1.0 + old, slack, first))
            }
            (key, ..) => FIGURES.contains(&key) && slack > 0.0 && numbers_agree(old, new, slack),
        };
        if !is_within_error {
            compare(&path, old, new, &first[key])?;
        }
    }
    Ok(())
}

/// How far the ratio of a figure to its reference moves, if the figure moves by `slack`, and the
/// reference by the errors of two runs.
fn ratio_slack(ratio: f64, slack: f64, reference: &Value) -> f64 {
    let value = number(reference.get("value"));
    if value == 0.0 {
        return 0.0;
    }
    (slack + ratio * 2.0 * number(reference.get("error"))) / value
}

fn number(value: Option<&Value>) -> f64 {
    value.and_then(Value::as_f64).unwrap_or(0.0)
}

/// A program with types tells `2.0` from `2`, so both must be floats.
fn numbers_agree(released: &Value, current: &Value, slack: f64) -> bool {
    released.is_f64()
        && current.is_f64()
        && agree(number(Some(released)), number(Some(current)), slack)
}

#[cfg(test)]
mod tests {
    use super::*;

    const JSON: &str = concat!(
        r#"{"method":"closure","servers":2000000,"seconds":0.5,"notes":["a"],"#,
        r#""wait":{"value":2.0,"error":0.01},"exact":{"value":3.0,"error":0.0},"#,
        r#""rough":{"value":4.0,"error":null}}"#,
    );

    const CSV: &str = "method,seconds,wait,wait_error,wait_difference\n\
                       simulation,0.5,2.0,0.01,0.0\n\
                       chain,0.25,2.2,0.0,0.1\n";

    fn edited(text: &str, old: &str, new: &str) -> String {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    }

    #[test]
    fn json_may_gain_fields_and_move_within_its_errors() {
        let edits = [
            ("2.0,", "2.015,"),
            ("0.01}", "0.02}"),
            ("3.0,", "3.0000001,"),
            ("0.5,", "70.0,"),
            (r#""method""#, r#""novel":1,"method""#),
        ];
        for (old, new) in edits {
            assert_eq!(compare_json(JSON, &edited(JSON, old, new)), Ok(()), "{new}");
        }
    }

    #[test]
    fn any_other_change_to_json_is_found() {
        let edits = [
            ("2.0,", "2.03,"),
            ("2.0,", "null,"),
            ("2.0,", r#""2.0","#),
            (r#"2.0,"error":0.01"#, r#"2.5,"error":1.0"#),
            ("0.01}", "0.0}"),
            ("0.01}", "null}"),
            ("3.0,", "3.0001,"),
            ("4.0,", "4.001,"),
            ("2000000", "2000001"),
            ("2000000", "2000000.0"),
            ("closure", "chain"),
            (r#""seconds":0.5,"#, ""),
            (r#"["a"]"#, "[]"),
            (r#"["a"]"#, r#"["a","b"]"#),
            ("null}}", "null}}\n{}"),
            ("null}}", "null}"),
            (JSON, ""),
        ];
        for (old, new) in edits {
            assert!(compare_json(JSON, &edited(JSON, old, new)).is_err(), "{old} as {new}");
        }
    }

    #[test]
    fn csv_may_gain_a_last_column_and_move_within_its_errors() {
        let moved = "method,seconds,wait,wait_error,wait_difference,novel\n\
                     simulation,9.5,2.01,0.012,0.0,a\n\
                     chain,0.125,2.2,0.0,0.0945,b\n";
        assert_eq!(compare_csv(CSV, moved), Ok(()));
    }

    #[test]
    fn any_other_change_to_csv_is_found() {
        let edits = [
            ("2.0,", "2.03,"),
            ("2.2,", "2.201,"),
            ("2.2,", ","),
            ("0.1\n", "0.12\n"),
            ("chain", "closure"),
            ("method,seconds", "seconds,method"),
            ("chain,0.25,2.2,0.0,0.1\n", ""),
            (CSV, ""),
        ];
        for (old, new) in edits {
            assert!(compare_csv(CSV, &edited(CSV, old, new)).is_err(), "{old} as {new}");
        }
    }
}
