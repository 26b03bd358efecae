//! Models whose figures are published, or known exactly.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use qt_model::{Answer, Spec, rounded};
use serde::Deserialize;

use super::Checked;
use crate::pages::table;
use crate::shell;

/// The name under which a sizing's result is expected.
const SIZE: &str = "value";

/// The digits shown of qt's figures.
const DIGITS: usize = 7;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Known {
    name: String,
    source: String,
    /// Kendall notation, or a model file in configs.
    model: String,
    #[serde(default)]
    set: BTreeMap<String, toml::Value>,
    /// By a metric, `station.metric`, or `value` for a sizing.
    expect: BTreeMap<String, Expected>,
}

/// Written as a pair.
#[derive(Deserialize)]
struct Expected {
    value: f64,
    /// The most that qt may be off.
    within: f64,
}

impl Expected {
    fn is_met_by(&self, value: f64) -> bool {
        self.within.is_finite() && (value - self.value).abs() <= self.within
    }
}

impl Known {
    fn answer(&self) -> Result<Answer> {
        let mut spec = Spec::default();
        if Spec::is_kendall(&self.model) {
            spec.set_kendall(&self.model)?;
        } else {
            spec = Spec::read(shell::root().join("configs").join(&self.model))?;
        }
        for (key, value) in &self.set {
            spec.set(key, &value.to_string())?;
        }

        let model = spec.model()?;
        Ok(if self.expect.contains_key(SIZE) { model.size()? } else { model.solve()? })
    }

    /// Its row of the table. Adds the figures that are off to `failures`.
    fn row(&self, failures: &mut Vec<String>) -> Result<Vec<String>> {
        ensure!(!self.expect.is_empty(), "`expect` is empty; give it a figure");
        let answer = self.answer()?;

        let mut names = Vec::new();
        let mut known = Vec::new();
        let mut found = Vec::new();
        for (name, expected) in &self.expect {
            let value = figure(&answer, name).with_context(|| format!("there is no {name}"))?;
            if !expected.is_met_by(value) {
                let Expected { value: wanted, within } = expected;
                failures.push(format!("{}: {name} is {value}, not {wanted} ± {within}", self.name));
            }

            names.push(format!("`{name}`"));
            known.push(expected.value.to_string());
            found.push(rounded(value, DIGITS));
        }

        Ok(vec![
            self.name.clone(),
            names.join(", "),
            known.join(", "),
            found.join(", "),
            self.source.clone(),
        ])
    }
}

fn figure(answer: &Answer, name: &str) -> Option<f64> {
    if name == SIZE {
        return Some(answer.sizing.as_ref()?.value);
    }
    if let Some(figure) = answer.figure(name) {
        return Some(figure.value);
    }

    for station in &answer.stations {
        for figure in &station.metrics {
            if format!("{}.{}", station.name, figure.metric) == name {
                return Some(figure.value);
            }
        }
    }
    None
}

pub fn check(models: &[Known]) -> Result<Checked> {
    let mut rows = Vec::new();
    let mut failures = Vec::new();

    for known in models {
        rows.push(known.row(&mut failures).with_context(|| known.name.clone())?);
    }
    Ok(Checked { table: table(&["model", "figure", "known", "qt", "source"], rows), failures })
}

#[test]
fn only_a_figure_within_its_bound_passes() {
    // M/M/1 at load ½ has 1 present.
    let failures = |expect: &str| {
        let text = format!(
            "name = 'M/M/1'\nsource = 'formula'\nmodel = 'M/M/1'\n\
             set = {{ 'arrivals.rate' = 0.5, 'service.mean' = 1 }}\nexpect = {{ {expect} }}"
        );
        check(&[toml::from_str(&text).unwrap()]).ok().map(|checked| checked.failures.len())
    };

    assert_eq!(failures("in_system = [1, 1e-9]"), Some(0));
    for bound in ["[1.1, 0.01]", "[nan, 0.01]", "[1.1, nan]", "[1.1, inf]"] {
        assert_eq!(failures(&format!("in_system = {bound}")), Some(1), "{bound}");
    }
    assert_eq!(failures("in_sistem = [1, 1e-9]"), None);
    assert_eq!(failures(""), None);
}
