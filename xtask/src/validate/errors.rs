//! The tables of a study's errors and costs.

use std::collections::BTreeMap;

use super::measure::{METHODS, Record};
use crate::pages::{percent, seconds, table};

pub const METRICS: [&str; 6] =
    ["in_system", "p_block", "response", "utilization", "wait", "wait_p99"];

/// One method's miss in one case, relative to the reference's value.
pub struct Miss {
    pub raw: f64,
    /// The reference's own half-width.
    noise: f64,
    stated: Option<f64>,
}

impl Miss {
    /// The part that the reference's noise cannot explain.
    pub fn beyond(&self) -> f64 {
        (self.raw - self.noise).max(0.0)
    }
}

/// Blocking counts where it is above 0.01, and waits where the chance of one is above 1e-3.
pub fn miss(record: &Record, method: &str, metric: &str) -> Option<Miss> {
    let (&(exact, noise), &(value, stated)) =
        (record.reference.metrics.get(metric)?, record.methods.get(method)?.metrics.get(metric)?);
    let counts = match metric {
        "p_block" => exact > 0.01,
        "wait" => record.reference.metrics["p_wait"].0 > 1e-3,
        "wait_p99" => record.reference.metrics["p_wait"].0 > 0.02,
        _ => true,
    };
    counts.then(|| Miss {
        raw: (value / exact - 1.0).abs(),
        noise: noise.unwrap_or(0.0) / exact,
        stated: stated.map(|error| error / exact),
    })
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    if count > 0.0 { sum / count } else { 0.0 }
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

/// The share of an approximation's misses that its stated error and the reference's noise cover.
fn covered(misses: &[Miss]) -> Option<f64> {
    let stated: Vec<bool> = misses
        .iter()
        .filter_map(|miss| Some(miss.beyond() <= miss.stated.filter(|&error| error > 0.0)?))
        .collect();
    (!stated.is_empty()).then(|| mean(stated.into_iter().map(f64::from)))
}

/// The default method's figures that a study may set limits on, as `mean_wait` or `worst_p_block`.
pub fn headlines(records: &[Record]) -> BTreeMap<String, f64> {
    let (mut headlines, mut all) = (BTreeMap::new(), Vec::new());
    for metric in METRICS {
        let misses: Vec<Miss> =
            records.iter().filter_map(|record| miss(record, "default", metric)).collect();
        headlines.insert(format!("mean_{metric}"), mean(misses.iter().map(Miss::beyond)));
        headlines
            .insert(format!("worst_{metric}"), misses.iter().map(Miss::beyond).fold(0.0, f64::max));
        let closure: Vec<Miss> =
            records.iter().filter_map(|record| miss(record, "closure, order 2", metric)).collect();
        headlines.insert(format!("order_2_mean_{metric}"), mean(closure.iter().map(Miss::beyond)));
        all.extend(records.iter().filter_map(|record| miss(record, "closure", metric)));
    }
    headlines.insert("uncovered".into(), 1.0 - covered(&all).unwrap_or(1.0));
    headlines.insert(
        "unanswered".into(),
        mean(records.iter().map(|record| f64::from(!record.methods.contains_key("default")))),
    );
    headlines
}

pub fn errors(records: &[Record], published: &BTreeMap<String, Vec<String>>) -> String {
    let mut rows = Vec::new();
    for metric in METRICS {
        let blank = |count| std::iter::repeat_n(String::new(), count);
        rows.extend(published.get(metric).map(|cells| {
            [format!("`{metric}`"), "the paper".into()]
                .into_iter()
                .chain(blank(1))
                .chain(cells.clone())
                .chain(blank(4))
                .collect()
        }));
        for (method, _) in METHODS {
            let misses: Vec<Miss> =
                records.iter().filter_map(|record| miss(record, method, metric)).collect();
            let (raw, share) = (
                || misses.iter().map(|miss| miss.raw),
                |test: &dyn Fn(&Miss) -> bool| {
                    mean(misses.iter().map(|miss| f64::from(test(miss))))
                },
            );
            let bands = [0.0..0.01, 0.01..0.05, 0.05..0.1, 0.1..f64::INFINITY]
                .map(|band| share(&|miss| band.contains(&miss.raw)));
            let shares = [mean(raw()), median(raw())].into_iter().chain(bands).chain([
                raw().fold(0.0, f64::max),
                mean(misses.iter().map(Miss::beyond)),
                share(&|miss| miss.raw < miss.noise),
            ]);
            let cells = [format!("`{metric}`"), method.into(), misses.len().to_string()]
                .into_iter()
                .chain(shares.map(percent));
            rows.extend((!misses.is_empty()).then(|| {
                cells.chain([covered(&misses).map(percent).unwrap_or_default()]).collect()
            }));
        }
    }
    table(
        &[
            "metric",
            "method",
            "cases",
            "mean",
            "median",
            "< 1%",
            "1–5%",
            "5–10%",
            "> 10%",
            "worst",
            "mean beyond noise",
            "within noise",
            "covered",
        ],
        rows,
    )
}

pub fn costs(records: &[Record]) -> String {
    let row = |(method, _): (&str, _)| {
        let answered =
            || records.iter().filter_map(|record| Some((record, record.methods.get(method)?)));
        let gains =
            || answered().map(|(record, own)| record.reference.seconds / own.seconds.max(1e-6));
        let times = || answered().map(|(_, own)| own.seconds);
        let counts = [answered().count(), answered().filter(|(_, own)| own.warned).count()]
            .map(|count| count.to_string());
        let figures = [
            seconds(median(times())),
            seconds(times().fold(0.0, f64::max)),
            format!("{:.0}", mean(gains())),
            format!("{:.0}", median(gains())),
        ];
        [method.to_owned()].into_iter().chain(counts).chain(figures).collect()
    };
    let rounds = || {
        records.iter().filter_map(|record| Some(record.methods.get("fixed point")?.rounds? as f64))
    };
    let within = |most: usize| {
        percent(mean(
            records
                .iter()
                .filter_map(|record| Some(f64::from(record.rounds_to_one_percent? <= most))),
        ))
    };
    let header = [
        "method",
        "answers",
        "with a warning",
        "median time",
        "longest",
        "mean speed-up over the reference",
        "median",
    ];
    format!(
        "{}\nOf {} cases, the default was answered by {}. The fixed point took {:.1} rounds on average (median {}), and was within 1% of its last value after 1, 2 and 3 rounds in {}, {} and {} of cases.\n",
        table(&header, METHODS.map(row)),
        records.len(),
        chosen(records.iter()),
        mean(rounds()),
        median(rounds()),
        within(1),
        within(2),
        within(3)
    )
}

/// How often the default took each method.
pub fn chosen<'a>(records: impl Iterator<Item = &'a Record>) -> String {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    records.for_each(|record| {
        *counts
            .entry(record.methods.get("default").map_or("none", |own| &own.method))
            .or_default() += 1
    });
    counts.iter().map(|(method, count)| format!("{method} {count}")).collect::<Vec<_>>().join(", ")
}
