//! Figures and values as the cells of a table.

use qt_model::{Answer, Figure, Point, Sizing, Vary};
use serde_json::Value;

/// A figure with its error.
pub fn cell(figure: &Figure, timed: bool) -> String {
    match figure.texts(timed) {
        (value, error) if error.is_empty() => value,
        (value, error) => format!("{value} ± {error}"),
    }
}

/// A figure to four digits.
pub fn rough(figure: &Figure, timed: bool) -> String {
    let mut rough = figure.clone();
    rough.error = None;
    rough.texts(timed).0
}

pub fn cell_named(figures: &[Figure], name: &str, timed: bool) -> String {
    figures
        .iter()
        .find(|figure| figure.metric.name() == name)
        .map(|figure| cell(figure, timed))
        .unwrap_or_default()
}

pub fn size_text(sizing: &Sizing, value: Option<f64>, timed: bool) -> String {
    value.map_or("none".into(), |value| {
        if sizing.vary == Vary::ArrivalRate {
            qt_model::rate_text_like(value, sizing.value, timed)
        } else {
            value.to_string()
        }
    })
}

/// The names of all these figures, each once.
pub fn names<'a>(lists: impl Iterator<Item = &'a Vec<Figure>>) -> Vec<String> {
    let mut names = Vec::new();
    for figure in lists.flatten() {
        if !names.iter().any(|name| name == figure.metric.name()) {
            names.push(figure.metric.to_string());
        }
    }
    names
}

/// The metrics asked for. The usual ones are too many to stand side by side, so of those, the
/// targets and the main ones that are not 0.
pub fn main_metrics(answers: &[&Answer]) -> Vec<String> {
    let mut names = names(answers.iter().map(|answer| &answer.metrics));
    if names.starts_with(
        &["in_system", "in_queue", "wait", "response", "throughput", "utilization"]
            .map(String::from),
    ) {
        let targets = || {
            answers
                .iter()
                .take(1)
                .flat_map(|answer| &answer.sizing)
                .flat_map(|sizing| &sizing.targets)
        };
        let shows = |name: &str| {
            answers
                .iter()
                .any(|answer| answer.figure(name).is_some_and(|figure| figure.value > 0.0))
        };
        let is_main = |name: &str| {
            ["in_system", "wait", "p_wait", "p_block", "p_abandon"].contains(&name) && shows(name)
        };
        names.retain(|name| is_main(name) || targets().any(|target| target.metric.name() == name));
    }
    names
}

pub fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Object(entries) => entries
            .iter()
            .map(
                |(key, value)| {
                    if key == "law" { plain(value) } else { format!("{key} {}", plain(value)) }
                },
            )
            .collect::<Vec<_>>()
            .join(", "),
        Value::Array(items) => {
            format!("[{}]", items.iter().map(plain).collect::<Vec<_>>().join(" "))
        }
        _ => value.to_string(),
    }
}

pub fn point(point: &Point) -> String {
    point
        .values
        .iter()
        .map(|(key, value)| format!("{key} = {}", plain(value)))
        .collect::<Vec<_>>()
        .join(", ")
}
