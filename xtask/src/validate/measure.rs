//! One case by every method, and by its reference.

use std::collections::BTreeMap;

use anyhow::Result;
use cpu_time::ThreadTime;
use qt_model::{Error, Spec};
use qt_phph::{Budget, Chain, FixedPoint, Queue};
use serde::{Deserialize, Serialize};

use super::study::{Case, Place, Reference};

/// Each method's name, and the keys that choose it.
pub const METHODS: [(&str, &[(&str, &str)]); 5] = [
    ("fixed point", &[("solver.method", "fixed-point")]),
    ("closure, order 1", &[("solver.order", "1")]),
    ("closure, order 2", &[("solver.order", "2")]),
    ("closure", &[("solver.method", "closure")]),
    ("default", &[]),
];

const MOST_LENGTHENING: f64 = 60.0;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Record {
    /// Stands for the model and the settings, so that a changed study is not mixed with an old one.
    pub key: String,
    pub place: Place,
    pub reference: Measured,
    /// A method that gave no answer is left out.
    pub methods: BTreeMap<String, Measured>,
    /// The first round of the fixed point from which the number present is within 1% of its last.
    pub rounds_to_one_percent: Option<usize>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Measured {
    pub method: String,
    pub order: Option<usize>,
    pub rounds: Option<usize>,
    pub warned: bool,
    /// Processor time on one thread.
    pub seconds: f64,
    /// Each value with its stated error.
    pub metrics: BTreeMap<String, (f64, Option<f64>)>,
}

/// FNV-1a, which is the same in every version of the compiler.
pub fn key(index: usize, case: &Case, reference: &Reference) -> String {
    let text = format!("{}{reference:?}", case.model());
    format!(
        "{index}-{:016x}",
        text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| (hash ^ u64::from(byte))
            .wrapping_mul(0x100_0000_01b3))
    )
}

fn answer(spec: &Spec, keys: &[(&str, &str)]) -> Result<Measured, Error> {
    let (mut spec, clock) = (spec.clone(), ThreadTime::now());
    keys.iter().try_for_each(|(key, value)| spec.set(key, value))?;
    let answer = spec.model()?.solve()?;
    let metrics = answer
        .metrics
        .iter()
        .map(|figure| (figure.metric.to_string(), (figure.value, figure.error)))
        .collect();
    let (method, warned) = (answer.method.to_string(), !answer.warnings.is_empty());
    Ok(Measured {
        method,
        order: answer.order,
        rounds: answer.rounds,
        warned,
        seconds: clock.elapsed().as_secs_f64(),
        metrics,
    })
}

/// How many times longer a run must be for its interval to come within `precision`, if it is not there.
/// Only the run's own interval decides, never a method's distance from it.
fn lengthening((value, interval): (f64, Option<f64>), precision: Option<f64>) -> Option<f64> {
    let excess = interval? / (value * precision?);
    // Twice the need, since an interval from few replications is itself uncertain.
    (excess > 1.0).then(|| (2.0 * excess * excess).min(MOST_LENGTHENING))
}

/// Runs on a pool of one thread, so that its clock sees all the work. A `kept` reference is not run again.
pub fn measure(
    index: usize,
    case: &Case,
    settings: &Reference,
    kept: Option<&Measured>,
) -> Result<Record> {
    let spec = Spec::parse(&case.model(), "the case")?;
    let mut methods: BTreeMap<String, Measured> = METHODS
        .iter()
        .filter_map(|(name, keys)| Some((name.to_string(), answer(&spec, keys).ok()?)))
        .collect();
    let queue = Queue::new(case.gaps.clone(), case.service.clone(), case.place.servers)?;
    let queue =
        case.place.capacity.map_or(Ok(queue.clone()), |capacity| queue.with_capacity(capacity))?;
    // The seed is not the default one, which `auto` may have used.
    let (seed, replications) = ((1000 + index).to_string(), settings.replications.to_string());
    let simulate = |customers: f64, more: &[(&str, &str)]| {
        let keys = [
            ("solver.method", "simulation"),
            ("simulation.seed", &seed),
            ("simulation.replications", &replications),
            ("simulation.customers", &customers.ceil().to_string()),
        ];
        answer(&spec, &[&keys, more].concat())
    };
    let blocked = methods.get("default").map_or(0.5, |default| default.metrics["p_block"].0);
    let mut reference = if let Some(kept) = kept {
        kept.clone()
    } else if settings.chain
        && Chain::default().with_budget(Budget::new(3e10, 1e9)).solve(&queue).is_ok()
    {
        answer(&spec, &[("solver.method", "chain")])?
    } else {
        let customers = 1.002 * settings.completions / (1.0 - blocked);
        let first = simulate(customers, &[])?;
        match lengthening(first.metrics["in_system"], settings.precision) {
            // Speed-ups are over a run of the stated length.
            Some(factor) => {
                Measured { seconds: first.seconds, ..simulate(factor * customers, &[])? }
            }
            None => first,
        }
    };
    if case.place.servers == settings.percentile_servers {
        let metric = ("output.metrics", "wait_p99");
        if kept.is_none() {
            reference.metrics.extend(simulate(settings.percentile_customers, &[metric])?.metrics);
        }
        for (name, keys) in METHODS {
            if let (Some(own), Ok(more)) =
                (methods.get_mut(name), answer(&spec, &[keys, &[metric]].concat()))
            {
                own.metrics.extend(more.metrics);
            }
        }
    }
    let mut path = Vec::new();
    let last = FixedPoint::default()
        .solve_reporting(&queue, |round| path.push(round.arrival_side))
        .ok()
        .map(|solution| solution.figures().in_system);
    let rounds_to_one_percent = last.map(|last| {
        path.iter().rposition(|value| (value / last - 1.0).abs() > 0.01).map_or(1, |at| at + 2)
    });
    Ok(Record {
        key: key(index, case, settings),
        place: case.place.clone(),
        reference,
        methods,
        rounds_to_one_percent,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_wide_interval_lengthens_a_run() {
        assert_eq!(lengthening((128.0, Some(0.5)), Some(1.0 / 128.0)), None);
        assert_eq!(lengthening((128.0, Some(2.0)), Some(1.0 / 128.0)), Some(8.0));
        assert_eq!(lengthening((128.0, Some(64.0)), Some(1.0 / 128.0)), Some(MOST_LENGTHENING));
        assert_eq!(lengthening((128.0, Some(64.0)), None), None);
    }
}
