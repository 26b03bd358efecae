//! The figures that a study may set limits on, such as `mean_wait` or `worst_p_block`.
//!
//! A limit holds only if its figure was measured. One that no case bears on is a failure.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use super::misses::{METRICS, Miss, covered, misses};
use super::record::{CLOSURE, DEFAULT, ORDER_2, Record};
use super::statistics::{greatest, mean, share};
use super::study::Study;

/// Refuses limits that name no figure, or that any figure would meet.
pub fn check(limits: &BTreeMap<String, f64>) -> Result<()> {
    let figures = headlines(&[], None);

    for (name, most) in limits {
        ensure!(figures.contains_key(name), "{name} is not a limit; they are {:?}", figures.keys());
        ensure!(most.is_finite(), "limits.{name} is {most}, but must be a finite number");
    }
    Ok(())
}

/// A line for each limit that does not hold.
pub fn failures(study: &Study, records: &[Record]) -> Vec<String> {
    let figures = headlines(records, study.reference.precision);
    let mut failures = Vec::new();

    for (limit, &most) in &study.limits {
        let problem = match figures.get(limit).copied().flatten() {
            Some(value) if value <= most => continue,
            Some(value) => format!("is {value:.2e}, past its limit of {most:e}"),
            None => {
                "was measured in no case; add cases in which it counts, or remove its limit".into()
            }
        };
        failures.push(format!("{}: {limit} {problem}", study.name));
    }
    failures
}

/// The share of the references whose interval is wider than the study asks, even after a longer run.
pub fn imprecise(records: &[Record], precision: Option<f64>) -> Option<f64> {
    let asked = precision?;
    let is_precise = |record: &Record| record.reference.precision().is_some_and(|own| own <= asked);
    share(records.iter().map(|record| !is_precise(record)))
}

/// Every figure by its name; None if no case bears on it.
fn headlines(records: &[Record], precision: Option<f64>) -> BTreeMap<String, Option<f64>> {
    let mut figures = BTreeMap::new();
    let mut of_closure = Vec::new();

    for metric in METRICS {
        let of_default = misses(records, DEFAULT, metric);
        figures.insert(format!("mean_{metric}"), mean(of_default.iter().map(Miss::beyond)));
        figures.insert(format!("worst_{metric}"), greatest(of_default.iter().map(Miss::beyond)));

        let of_order_2 = misses(records, ORDER_2, metric);
        figures.insert(format!("order_2_mean_{metric}"), mean(of_order_2.iter().map(Miss::beyond)));

        of_closure.extend(misses(records, CLOSURE, metric));
    }

    let unanswered = records.iter().map(|record| !record.methods.contains_key(DEFAULT));
    figures.insert("unanswered".into(), share(unanswered));
    figures.insert("uncovered".into(), covered(&of_closure).map(|covered| 1.0 - covered));
    figures.insert("imprecise".into(), imprecise(records, precision));
    figures
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::validate::record::METHODS;

    fn holds(limit: &str, records: &[Record]) -> bool {
        let text = format!("reference.precision = 0.005\nlimits.{limit}");
        failures(&toml::from_str(&text).unwrap(), records).is_empty()
    }

    #[test]
    fn a_limit_bounds_the_miss_beyond_the_noise() {
        // Misses of 3% and 0, against a reference that is good to 1% and one that is exact.
        let records = [Record::example(0.1, &METHODS, 10.3), Record::example(0.0, &METHODS, 10.0)];

        for (name, value) in [
            ("mean_in_system", 0.01),
            ("order_2_mean_in_system", 0.01),
            ("worst_in_system", 0.02),
            ("uncovered", 0.5),
            ("imprecise", 0.5),
            ("unanswered", 0.0),
        ] {
            assert!(holds(&format!("{name} = {}", value + 1e-9), &records), "{name}");
            assert!(!holds(&format!("{name} = {}", value - 1e-9), &records), "{name}");
        }
    }

    #[test]
    fn no_limit_holds_on_no_data() {
        let names: Vec<String> = headlines(&[], None).into_keys().collect();
        assert_eq!(names.len(), 21);
        for name in names {
            assert!(!holds(&format!("{name} = 1"), &[]), "{name}");
        }

        let only_default = [Record::example(0.0, &[DEFAULT], 10.0)];
        assert!(holds("mean_in_system = 0", &only_default));
        for name in ["order_2_mean_in_system", "uncovered", "mean_p_block", "worst_wait_p99"] {
            assert!(!holds(&format!("{name} = 1"), &only_default), "{name}");
        }
    }

    #[test]
    fn no_limit_holds_on_a_figure_that_is_not_a_number() {
        let records =
            [Record::example(0.0, &METHODS, f64::NAN), Record::example(0.0, &METHODS, 10.0)];

        for name in ["mean_in_system", "worst_in_system", "uncovered"] {
            assert!(!holds(&format!("{name} = 0.4"), &records), "{name}");
        }
    }
}
