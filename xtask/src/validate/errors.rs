//! The table of a study's errors: a row for each metric and method.

use std::collections::BTreeMap;
use std::ops::Range;

use super::misses::{METRICS, Miss, covered, misses};
use super::record::{METHODS, Record};
use super::statistics::{greatest, mean, median, share};
use crate::pages::{self, cell, percent};

const HEADER: [&str; 13] = [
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
];

/// The bands in which the published study counts its errors.
const BANDS: [Range<f64>; 4] = [0.0..0.01, 0.01..0.05, 0.05..0.1, 0.1..f64::INFINITY];

/// `published` has, for some metrics, a paper's cells from the mean on.
pub fn table(records: &[Record], published: &BTreeMap<String, Vec<String>>) -> String {
    let mut rows = Vec::new();

    for metric in METRICS {
        if let Some(cells) = published.get(metric) {
            let mut row = vec![format!("`{metric}`"), "the paper".into(), String::new()];
            row.extend_from_slice(cells);
            row.resize(HEADER.len(), String::new());
            rows.push(row);
        }

        for method in METHODS {
            let misses = misses(records, method, metric);
            if !misses.is_empty() {
                rows.push(row(metric, method, &misses));
            }
        }
    }
    pages::table(&HEADER, rows)
}

fn row(metric: &str, method: &str, misses: &[Miss]) -> Vec<String> {
    let raw = || misses.iter().map(|miss| miss.raw);

    let mut shares = vec![mean(raw()), median(raw())];
    for band in BANDS {
        shares.push(share(raw().map(|miss| band.contains(&miss))));
    }
    shares.push(greatest(raw()));
    shares.push(mean(misses.iter().map(Miss::beyond)));
    shares.push(share(misses.iter().map(|miss| miss.raw < miss.noise)));

    let mut row = vec![format!("`{metric}`"), method.into(), misses.len().to_string()];
    row.extend(shares.into_iter().map(|share| cell(share, percent)));
    row.push(covered(misses).map(percent).unwrap_or_default());
    row
}

#[test]
fn a_row_sums_up_the_misses_of_one_method() {
    let records = [10.0, 10.3, 12.0].map(|value| Record::example(0.1, &["closure"], value));
    let text = table(&records, &BTreeMap::new());

    let rows: Vec<&str> = text.lines().skip(2).collect();
    let expected = "| `in_system` | closure | 3 | 7.7% | 3% | 33.3% | 33.3% | 0 | 33.3% \
                    | 20% | 7% | 33.3% | 33.3% |";
    assert_eq!(rows, [expected]);
}
