//! What each method cost over a study, and which ones the default took.

use std::collections::BTreeMap;

use super::limits::imprecise;
use super::record::{DEFAULT, FIXED_POINT, METHODS, Record};
use super::statistics::{greatest, mean, median, share};
use crate::pages::{cell, percent, seconds, table};

const HEADER: [&str; 7] = [
    "method",
    "answers",
    "with a warning",
    "median time",
    "longest",
    "mean speed-up over the reference",
    "median",
];

/// A solve counts as at least this long, so that no speed-up is infinite.
const LEAST_SECONDS: f64 = 1e-6;

/// `precision` is what the study asks of its references.
pub fn report(records: &[Record], precision: Option<f64>) -> String {
    let mut text = table(&HEADER, METHODS.map(|method| row(records, method)));

    text +=
        &format!("\nOf {} cases, the default was answered by {}.", records.len(), chosen(records));
    text += &format!(" {}", rounds(records));
    if let Some(share) = imprecise(records, precision) {
        let share = percent(share);
        text += &format!(" The reference's interval stayed wider than asked in {share} of cases.");
    }
    text + "\n"
}

fn row(records: &[Record], method: &str) -> Vec<String> {
    let mut times = Vec::new();
    let mut speed_ups = Vec::new();
    let mut warnings = 0;

    for record in records {
        let Some(own) = record.methods.get(method) else { continue };
        times.push(own.seconds);
        speed_ups.push(record.reference.seconds / own.seconds.max(LEAST_SECONDS));
        warnings += usize::from(own.warned);
    }

    let whole = |number: f64| format!("{number:.0}");
    vec![
        method.to_owned(),
        times.len().to_string(),
        warnings.to_string(),
        cell(median(times.iter().copied()), seconds),
        cell(greatest(times), seconds),
        cell(mean(speed_ups.iter().copied()), whole),
        cell(median(speed_ups), whole),
    ]
}

/// A sentence on how soon the fixed point settles.
fn rounds(records: &[Record]) -> String {
    let answers = records.iter().filter_map(|record| record.methods.get(FIXED_POINT));
    let rounds = answers.filter_map(|answer| answer.rounds).map(|rounds| rounds as f64);
    let mean = cell(mean(rounds.clone()), |mean| format!("{mean:.1}"));
    let median = cell(median(rounds), |median| median.to_string());

    let [first, second, third] = [1, 2, 3].map(|most| {
        let needed = records.iter().filter_map(|record| record.rounds_to_one_percent);
        cell(share(needed.map(|needed| needed <= most)), percent)
    });

    format!(
        "The fixed point took {mean} rounds on average (median {median}), and was within 1% of its \
         last value after 1, 2 and 3 rounds in {first}, {second} and {third} of cases."
    )
}

/// How often the default took each method, as `chain 19, closure 1`.
pub fn chosen<'a>(records: impl IntoIterator<Item = &'a Record>) -> String {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for record in records {
        let method = record.methods.get(DEFAULT).map_or("none", |own| &own.method);
        *counts.entry(method).or_default() += 1;
    }

    let each: Vec<String> =
        counts.iter().map(|(method, count)| format!("{method} {count}")).collect();
    each.join(", ")
}

#[test]
fn a_method_with_no_answer_has_no_cost() {
    let text = report(&[Record::example(0.1, &[DEFAULT], 10.0)], Some(0.005));

    assert!(text.contains("| fixed point | 0 | 0 | – | – | – | – |"), "{text}");
    assert!(text.contains("wider than asked in 100% of cases"), "{text}");
}
