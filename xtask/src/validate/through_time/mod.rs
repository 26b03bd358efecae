//! The study through time: the solver on random days, against long simulations, interval by interval.
//! It takes minutes, and so stores nothing.

mod days;

use anyhow::{Context, Result};
use qt_model::{Dimension, ErrorKind, Figure, Spec};
use serde::Deserialize;

use self::days::{Day, INTERVALS};
use super::Checked;
use super::measure::{FIRST_SEED, with};
use super::statistics::{greatest, median, quantile, share};
use crate::pages::{cell, percent, table};

/// The last is left out where services are interrupted.
const METRICS: [&str; 7] =
    ["p_wait", "service_level", "p_abandon", "wait", "in_system", "response", "wait_p90"];

/// The limit on the worst error is for these, which come first.
const BOUNDED: usize = 2;

/// A figure of the wait counts in an interval where more than this share wait.
const LEAST_P_WAIT: f64 = 0.2;

/// The simulation's interval is widened by this much for the worst case, which is of hundreds.
const FOR_THE_WORST: f64 = 1.75;

/// A small queue's days are short, and this many of them are enough.
const MOST_RUNS: f64 = 2e5;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ThroughTime {
    cases: usize,
    seed: u64,
    /// In the simulation of each.
    customers: f64,
    limits: Limits,
}

/// The run fails past one.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Limits {
    /// The error of `p_wait` or the service level in any interval, beyond the simulation's noise.
    worst_share: f64,
    /// The share of a metric's figures that their ± and the noise together do not cover.
    uncovered: f64,
}

/// Of one figure of one interval: absolute for a share, and else relative.
struct Miss {
    metric: usize,
    group: &'static str,
    error: f64,
    noise: f64,
    stated: f64,
}

/// The days of each row of the second table.
const GROUPS: [&str; 5] =
    ["exponential", "cv below 0.3", "cv 0.3 to 1", "cv 1 to 2", "not exponential, and interrupted"];

impl ThroughTime {
    pub fn check(&self) -> Result<Checked> {
        let mut misses = Vec::new();
        let mut declined = 0;
        for (index, day) in days::draw(self.cases, self.seed).iter().enumerate() {
            eprintln!("through time: day {} of {}", index + 1, self.cases);
            match self.measure(day, index).with_context(|| day.model_file.clone())? {
                Some(of_day) => misses.extend(of_day),
                None => declined += 1,
            }
        }

        let of_metric = |metric: usize| misses.iter().filter(move |miss| miss.metric == metric);
        let of_group = |group: &'static str| {
            misses.iter().filter(move |miss| miss.metric < BOUNDED && miss.group == group)
        };

        let mut failures = Vec::new();
        for (metric, name) in METRICS.iter().enumerate() {
            let uncovered = share(of_metric(metric).map(|miss| !miss.is_covered()));
            if uncovered.is_none_or(|uncovered| uncovered > self.limits.uncovered) {
                failures.push(format!(
                    "through time: {} of {name} are not covered",
                    cell(uncovered, percent)
                ));
            }
        }
        for group in GROUPS {
            let worst = greatest(of_group(group).map(Miss::beyond_noise));
            if worst.is_some_and(|worst| worst > self.limits.worst_share) {
                failures.push(format!(
                    "through time: with {group}, a share is {} off",
                    cell(worst, percent)
                ));
            }
        }

        let by_metric = METRICS
            .iter()
            .enumerate()
            .map(|(metric, name)| row(&format!("`{name}`"), of_metric(metric)));
        let by_group = GROUPS.map(|group| row(group, of_group(group)));
        let header = |first| {
            [
                first,
                "figures",
                "median error",
                "95% within",
                "worst beyond noise",
                "median ±",
                "covered",
            ]
        };

        let table = table(&header("metric"), by_metric)
            + "\n"
            + &table(&header("`p_wait` and service level"), by_group);
        let table = format!(
            "{table}\nThe solver left {declined} of the {} days to simulation.\n",
            self.cases
        );
        Ok(Checked { table, failures })
    }

    /// None if the solver leaves the day to simulation.
    fn measure(&self, day: &Day, index: usize) -> Result<Option<Vec<Miss>>> {
        let mut names = METRICS
            .map(|name| if name == "service_level" { &day.service_level } else { name })
            .to_vec();
        if day.interrupts {
            names.pop();
        }

        let spec = Spec::parse(&day.model_file, "")?;
        let spec = with(&spec, "output.metrics", &format!("{names:?}"))?;
        let solved = match with(&spec, "solver.method", "transient")?.model()?.solve() {
            Err(why) if why.kind() == ErrorKind::Uncovered => return Ok(None),
            result => result?,
        };

        let runs = (self.customers / day.arrivals).min(MOST_RUNS).ceil();
        let spec = with(&spec, "simulation.replications", &runs.to_string())?;
        let simulated = with(&spec, "simulation.seed", &(FIRST_SEED + index).to_string())?
            .model()?
            .simulate()?;

        let mut misses = Vec::new();
        for interval in 0..INTERVALS {
            let figure = |answer: &qt_model::Answer, name: &str| -> Result<Figure> {
                let figure = answer.series.get(interval).and_then(|row| row.figure(name));
                figure.cloned().with_context(|| format!("interval {interval} has no {name}"))
            };
            let many_wait = figure(&simulated, "p_wait")?.value > LEAST_P_WAIT;

            for (metric, name) in names.iter().enumerate() {
                let truth = figure(&simulated, name)?;
                if truth.value > 0.0 && (many_wait || !name.starts_with("wait")) {
                    misses.push(Miss::new(metric, day, &figure(&solved, name)?, &truth));
                }
            }
        }
        Ok(Some(misses))
    }
}

impl Miss {
    fn new(metric: usize, day: &Day, solved: &Figure, truth: &Figure) -> Self {
        let scale = if truth.metric.dimension() == Dimension::Share { 1.0 } else { truth.value };
        let group = match day.cv {
            1.0 => 0,
            _ if day.interrupts => 4,
            ..0.3 => 1,
            ..1.0 => 2,
            _ => 3,
        };

        Self {
            metric,
            group: GROUPS[group],
            error: (solved.value - truth.value).abs() / scale,
            noise: truth.error.unwrap_or(0.0) / scale,
            stated: solved.error.unwrap_or(f64::INFINITY) / scale,
        }
    }

    fn is_covered(&self) -> bool {
        self.error <= self.stated + self.noise
    }

    fn beyond_noise(&self) -> f64 {
        (self.error - FOR_THE_WORST * self.noise).max(0.0)
    }
}

fn row<'a>(name: &str, misses: impl Iterator<Item = &'a Miss>) -> Vec<String> {
    let misses: Vec<&Miss> = misses.collect();
    let errors = || misses.iter().map(|miss| miss.error);

    let figures = [
        median(errors()),
        quantile(errors(), 0.95),
        greatest(misses.iter().map(|miss| miss.beyond_noise())),
        median(misses.iter().map(|miss| miss.stated)),
        share(misses.iter().map(|miss| miss.is_covered())),
    ];
    let head = [name.to_owned(), misses.len().to_string()];
    head.into_iter().chain(figures.map(|figure| cell(figure, percent))).collect()
}
