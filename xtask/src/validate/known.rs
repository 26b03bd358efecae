//! Models whose figures are published, or known exactly.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use qt_model::{Spec, rounded};
use serde::Deserialize;

use crate::pages::table;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Known {
    name: String,
    source: String,
    /// Kendall notation, or a model file in configs.
    model: String,
    #[serde(default)]
    set: BTreeMap<String, toml::Value>,
    /// A metric, `station.metric`, or `value` for a sizing; each with its figure and the most it may be off.
    expect: BTreeMap<String, (f64, f64)>,
}

impl Known {
    fn figures(&self) -> Result<Vec<f64>> {
        let mut spec = Spec::default();
        if Spec::is_kendall(&self.model) {
            spec.set_kendall(&self.model)?;
        } else {
            spec = Spec::read(crate::shell::root().join("configs").join(&self.model))?;
        }
        self.set.iter().try_for_each(|(key, value)| spec.set(key, &value.to_string()))?;
        let answer = if self.expect.contains_key("value") {
            spec.model()?.size()?
        } else {
            spec.model()?.solve()?
        };
        let figure = |name: &String| {
            let of_station = |part: &qt_model::Part| {
                part.metrics
                    .iter()
                    .find(|figure| format!("{}.{}", part.name, figure.metric) == *name)
                    .map(|figure| figure.value)
            };
            let size =
                answer.sizing.as_ref().filter(|_| name == "value").map(|sizing| sizing.value);
            size.or(answer.figure(name).map(|figure| figure.value))
                .or_else(|| answer.stations.iter().find_map(of_station))
                .with_context(|| format!("there is no {name}"))
        };
        self.expect.keys().map(figure).collect()
    }
}

/// The table, and the figures that are off.
pub fn check(all: &[Known]) -> Result<(String, Vec<String>)> {
    let (mut rows, mut failures) = (Vec::new(), Vec::new());
    for known in all {
        let figures = known.figures().with_context(|| known.name.clone())?;
        for ((name, &(expected, within)), value) in known.expect.iter().zip(&figures) {
            failures.extend(
                ((value - expected).abs() > within).then(|| {
                    format!("{}: {name} is {value}, not {expected} ± {within}", known.name)
                }),
            );
        }
        let list = |each: Vec<String>| each.join(", ");
        let (names, expected) = known
            .expect
            .iter()
            .map(|(name, expected)| (format!("`{name}`"), expected.0.to_string()))
            .unzip();
        rows.push(vec![
            known.name.clone(),
            list(names),
            list(expected),
            list(figures.iter().map(|value| rounded(*value, 7)).collect()),
            known.source.clone(),
        ]);
    }
    Ok((table(&["model", "figure", "known", "qt", "source"], rows), failures))
}
