//! Signs that a sum of series counts some requests twice. None is sure, so each gives only a warning.

use std::collections::HashMap;

use super::message::Doubt;
use super::selection::TOTALS;
use super::series::{LEGEND, Series};

/// The labels that tell apart servers which scrape the same targets.
const REPLICA_LABELS: [&str; 7] = [
    "prometheus_replica",
    "__replica__",
    "replica",
    "receive_replica",
    "rule_replica",
    "vmagent_replica",
    "prometheus",
];

/// The words of a series that was moved in time, to be compared with the present.
#[rustfmt::skip]
const EARLIER_WORDS: [&str; 10] = [
    "last", "ago", "yesterday", "previous", "prev", "prior", "offset", "timeshift", "comparison",
    "baseline",
];

/// A total may miss the sum of its parts by this share, since formatted values keep three digits.
const ROUNDING: f64 = 0.01;

/// Two series that differ only in the server that scraped them.
pub(super) fn of_replicas(series: &[Series]) -> Option<Doubt> {
    let is_of_target = |name: &str| name != LEGEND && !REPLICA_LABELS.contains(&name);
    let mut firsts = HashMap::new();

    series.iter().find_map(|one| {
        let target = Vec::from_iter(one.labels.iter().filter(|(name, _)| is_of_target(name)));
        let first: &Series = firsts.entry(target).or_insert(one);

        let label = REPLICA_LABELS.into_iter().find(|it| first.label(it) != one.label(it))?;
        Some(Doubt::Replicas { label, value: first.label(label).to_owned() })
    })
}

/// A total beside its parts, and an earlier time beside the present.
pub(super) fn of_overlaps(series: &[Series]) -> impl Iterator<Item = Doubt> {
    let total = odd_one(series, is_called_total).or_else(|| sum_of_the_rest(series));
    let total = total.map(|one| Doubt::TotalBesideParts { series: one.title() });
    let earlier = odd_one(series, is_called_earlier);

    total.into_iter().chain(earlier.map(|one| Doubt::EarlierTime { series: one.title() }))
}

/// The first series with a sign, unless all have it.
fn odd_one(series: &[Series], has_sign: fn(&Series) -> bool) -> Option<&Series> {
    series.iter().find(|one| has_sign(one)).filter(|_| !series.iter().all(has_sign))
}

/// A counter's `_total` and a path such as `/users/all` are not such words.
fn is_called_total(series: &Series) -> bool {
    series.labels.values().any(|text| has_word(text, " ():,", &TOTALS[..]) && !is_query(text))
}

fn is_called_earlier(series: &Series) -> bool {
    has_word(series.label(LEGEND), " ():,_", &EARLIER_WORDS)
}

/// In a query, `sum` is a function.
fn is_query(text: &str) -> bool {
    text.contains(['[', '{']) || text.starts_with("sum(") || text.starts_with("sum by")
}

fn has_word(text: &str, separators: &str, list: &[&str]) -> bool {
    let mut words = text.split(|letter| separators.contains(letter));
    words.any(|word| list.iter().any(|listed| word.eq_ignore_ascii_case(listed)))
}

/// The series that equals all the others together, at each time. Of two, it may be an equal pod.
fn sum_of_the_rest(series: &[Series]) -> Option<&Series> {
    let size = |one: &Series| one.known().iter().map(|sample| sample.value).sum::<f64>();
    let sizes = series.iter().map(|one| (size(one), one)).filter(|&(size, _)| size > 0.0);
    let busy: Vec<(f64, &Series)> = sizes.collect();
    let &(_, largest) = busy.iter().max_by(|one, other| one.0.total_cmp(&other.0))?;

    let known = largest.known();
    let mut sums = vec![0.0; known.len()];
    for sample in series.iter().flat_map(Series::known) {
        if let Ok(index) = known.binary_search_by(|own| own.time.total_cmp(&sample.time)) {
            sums[index] += sample.value;
        }
    }

    let mut pairs = known.iter().zip(sums).map(|(own, sum)| (own.value, sum - own.value));
    let is_total = pairs.all(|(own, rest)| (own - rest).abs() <= ROUNDING * own);
    (busy.len() > 2 && is_total).then_some(largest)
}
