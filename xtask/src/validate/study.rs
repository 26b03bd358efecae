//! A study's file: which cases to run, what to measure them against, and what must hold.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::any_law::{AnyLaw, models};
use super::cases::{Case, Grid, Random};
use super::known::Known;
use super::limits;
use super::logs::RealLog;
use super::through_time::ThroughTime;
use crate::shell;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Study {
    /// The file's name, which also names its results and its section of the docs.
    #[serde(skip)]
    pub name: String,
    grid: Option<Grid>,
    random: Option<Random>,
    pub any_law: Option<AnyLaw>,
    pub through_time: Option<ThroughTime>,
    #[serde(default)]
    pub reference: Reference,
    /// Bounds on the default method's errors. The run fails past one.
    #[serde(default)]
    pub limits: BTreeMap<String, f64>,
    /// Published errors of the fixed point, as rows for the table.
    #[serde(default)]
    pub published: BTreeMap<String, Vec<String>>,
    /// Models with known figures.
    #[serde(default)]
    pub known: Vec<Known>,
    /// Logs to size.
    #[serde(default)]
    pub log: Vec<RealLog>,
    /// Show a map of where the closure can be trusted, in place of the errors and the costs.
    #[serde(default)]
    pub map: bool,
}

/// What the methods are measured against. Its `Debug` text is part of each stored result's key.
#[derive(Debug, Deserialize, Default)]
#[serde(deny_unknown_fields, default)]
pub struct Reference {
    /// Use the exact chain wherever it takes seconds.
    pub chain: bool,
    pub replications: usize,
    /// The least completions in each replication.
    pub completions: f64,
    /// A run whose interval on the number present is wider than this share of it is made longer.
    pub precision: Option<f64>,
    /// The cases with this many servers also get the 99th percentile of the wait.
    pub percentile_servers: usize,
    pub percentile_customers: f64,
}

impl Study {
    pub fn read(file: &Path) -> Result<Self> {
        let text = shell::read(file)?;
        let mut study = Self::parse(&text).with_context(|| file.display().to_string())?;

        study.name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(study)
    }

    /// Refuses a study that would pass without checking what it says.
    fn parse(text: &str) -> Result<Self> {
        let study: Self = toml::from_str(text)?;
        limits::check(&study.limits)?;

        let cases = study.cases()?;
        if cases.is_empty() {
            ensure!(
                study.limits.is_empty(),
                "[limits] has no cases to bound; add [grid] or [random]"
            );
            let has_more =
                !study.known.is_empty() || !study.log.is_empty() || study.through_time.is_some();
            ensure!(has_more, "the study is empty; add [grid], [random], [[known]] or [[log]]");
        } else {
            study.reference.check(&cases)?;
        }
        Ok(study)
    }

    pub fn cases(&self) -> Result<Vec<Case>> {
        let mut cases = Vec::new();
        if let Some(grid) = &self.grid {
            cases.extend(grid.cases()?);
        }
        if let Some(random) = &self.random {
            cases.extend(random.cases()?);
        }
        if let Some(any_law) = &self.any_law {
            let is_alone = cases.is_empty() && self.limits.is_empty();
            ensure!(is_alone, "[any_law] has its own cases and limits; give it a file of its own");
            cases.extend(
                models::draw(any_law.cases, any_law.seed).into_iter().map(Case::of_any_law),
            );
        }
        Ok(cases)
    }
}

impl Reference {
    fn check(&self, cases: &[Case]) -> Result<()> {
        let Self { replications, completions, percentile_servers, percentile_customers, .. } =
            *self;
        let is_count = |count: f64| count.is_finite() && count >= 1.0;

        if let Some(precision) = self.precision {
            ensure!(
                precision > 0.0 && precision < 1.0,
                "reference.precision is {precision}, but must be above 0 and below 1, such as 0.005"
            );
        }

        // A study of small cases may leave all to the chain, and say nothing of a simulation.
        let is_chain_only = self.chain && replications == 0 && percentile_servers == 0;
        ensure!(
            is_chain_only || replications >= 2,
            "reference.replications is {replications}, but an interval needs 2 or more"
        );
        ensure!(
            is_chain_only || is_count(completions),
            "reference.completions is {completions}, but must be a count, such as 4e6"
        );

        if percentile_servers > 0 {
            ensure!(
                cases.iter().any(|case| case.place.servers == percentile_servers),
                "reference.percentile_servers is {percentile_servers}, but no case has that many"
            );
            ensure!(
                is_count(percentile_customers),
                "reference.percentile_customers is {percentile_customers}, but must be a count, \
                 such as 3e6"
            );
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const STUDY: &str = "\
[grid]
family = 'two-moment'
servers = [4]
room = [2]
load = [0.7]
arrival_cv = [2]
service_cv = [2]
[reference]
replications = 3
completions = 2e4
precision = 0.01
[limits]
mean_wait = 0.1
";

    #[test]
    fn a_study_that_would_check_less_than_it_says_is_refused() {
        assert!(Study::parse(STUDY).is_ok());

        let edits = [
            ("precision = 0.01", "precision = 0", "reference.precision is 0"),
            ("precision = 0.01", "precision = -0.01", "reference.precision is -0.01"),
            ("precision = 0.01", "precision = 5", "reference.precision is 5"),
            ("precision = 0.01", "precision = nan", "reference.precision is NaN"),
            ("replications = 3", "replications = 1", "reference.replications is 1"),
            ("completions = 2e4", "", "reference.completions is 0"),
            ("precision = 0.01", "percentile_servers = 5", "no case has that many"),
            ("precision = 0.01", "percentile_servers = 4", "percentile_customers is 0"),
            ("load = [0.7]", "load = []", "[grid] has no cases"),
            ("mean_wait = 0.1", "mean_wiat = 0.1", "mean_wiat is not a limit"),
            ("mean_wait = 0.1", "mean_wait = inf", "must be a finite number"),
            (STUDY, "random = { cases = 0, seed = 1, most_servers = 4 }", "random.cases"),
            (STUDY, "limits.unanswered = 0", "no cases to bound"),
            (STUDY, "", "the study is empty"),
        ];
        for (old, new, expected) in edits {
            let error = Study::parse(&STUDY.replace(old, new)).err().expect(expected);
            assert!(error.to_string().contains(expected), "{error}");
        }
    }

    #[test]
    fn the_studies_of_the_repository_have_their_cases() {
        let counts = [
            ("study", 450),
            ("study-skewed", 450),
            ("trust", 144),
            ("quick", 72),
            ("random", 400),
            ("any-law", 320),
            ("textbook", 0),
            ("logs", 0),
        ];

        for (name, count) in counts {
            let file = shell::root().join(format!("configs/validation/{name}.toml"));
            assert_eq!(Study::read(&file).unwrap().cases().unwrap().len(), count, "{name}");
        }
    }
}
