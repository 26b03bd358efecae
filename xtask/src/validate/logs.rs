//! Real logs: the size by replay, by the fitted model and by Erlang's formula.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use qt_model::Spec;
use serde::Deserialize;

use crate::pages::{seconds, table};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RealLog {
    file: String,
    target: String,
    /// Keys of the `[log]` table.
    keys: BTreeMap<String, String>,
    /// What an independent replay gave.
    servers: f64,
}

/// The table, and what is off: a replay's size, or a fitted size by more than 15%.
pub fn check(logs: &[RealLog], folder: &Path) -> Result<(String, Vec<String>)> {
    let (mut rows, mut failures) = (Vec::new(), Vec::new());
    for log in logs {
        let (mut spec, start) = (Spec::default(), Instant::now());
        spec.set_from("log.path", "--logs", &[&folder.join(&log.file).to_string_lossy()], true)?;
        spec.set("size.targets", &log.target)?;
        log.keys.iter().try_for_each(|(key, value)| spec.set(&format!("log.{key}"), value))?;
        let answer = spec.model()?.size()?;
        let (sizing, took) =
            (answer.sizing.as_ref().context("no size")?, start.elapsed().as_secs_f64());
        let [fitted, erlang] = [sizing.alternatives.first(), sizing.alternatives.last()]
            .map(|other| other.and_then(|other| other.value).unwrap_or(0.0));
        let is_off = sizing.value != log.servers || (fitted / log.servers - 1.0).abs() > 0.15;
        failures.extend(is_off.then(|| {
            format!(
                "{}: replay {} and fit {fitted}, against {}",
                log.file, sizing.value, log.servers
            )
        }));
        let [p_wait, wait] = ["p_wait", "wait"]
            .map(|name| answer.figure(name).map(|figure| figure.texts(true).0).unwrap_or_default());
        rows.push(vec![
            format!("`{}`", log.file),
            sizing.value.to_string(),
            p_wait,
            wait,
            fitted.to_string(),
            erlang.to_string(),
            seconds(took),
        ]);
    }
    Ok((
        table(
            &[
                "log",
                "servers by replay",
                "`p_wait` there",
                "`wait`",
                "by the fitted model",
                "by Erlang C",
                "time for all three",
            ],
            rows,
        ),
        failures,
    ))
}
