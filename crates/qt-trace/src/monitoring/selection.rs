//! Which series count: those that pass `--where`, and of them those that are traffic.

use std::collections::BTreeSet;

use regex::Regex;

use super::doubles;
use super::message::{Doubt, Found, Listed, Refusal};
use super::series::{BOUND, LEGEND, NAME, Series};
use crate::Error;
use crate::condition::OnText;
use crate::message::{Remarks, Warning};

/// The names of a series that is the sum of the others beside it.
pub(super) const TOTALS: [&str; 4] = ["total", "all", "sum", "overall"];

/// The ends of the names of metrics that add up time, bytes or the like, by Prometheus's conventions.
const AMOUNT_ENDS: [&str; 5] = ["_sum", "seconds_total", "_bytes_total", "_seconds", "_bytes"];

/// What to do with a condition on a label that no series has.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unknown {
    Refuse,
    Pass,
}

/// A condition on a label.
struct Matcher {
    label: String,
    test: Test,
}

enum Test {
    Compared(OnText),
    /// `=~` or `!~`. As in PromQL, it must match the whole value.
    Matched {
        pattern: Regex,
        is_wanted: bool,
    },
}

/// The series of a file, by their part in a histogram.
pub(super) struct Families {
    pub buckets: Vec<Series>,
    /// The buckets' `_sum`.
    pub sums: Vec<Series>,
    pub others: Vec<Series>,
}

impl Matcher {
    fn new(text: &str) -> Result<Self, Error> {
        let (label, rest) = text.split_at(text.find(['=', '!', '<', '>']).unwrap_or(text.len()));
        let label = label.trim().to_owned();
        let Some(pattern) = rest.strip_prefix("=~").or(rest.strip_prefix("!~")) else {
            return Ok(Self { label, test: Test::Compared(OnText::new(text)?) });
        };

        let pattern = format!("^(?:{})$", pattern.trim().trim_matches(['"', '\'']));
        let pattern =
            Regex::new(&pattern).map_err(|_| Refusal::Pattern { text: text.to_owned() })?;
        Ok(Self { label, test: Test::Matched { pattern, is_wanted: rest.starts_with('=') } })
    }

    fn admits(&self, value: &str) -> bool {
        match &self.test {
            Test::Compared(condition) => condition.holds(value),
            Test::Matched { pattern, is_wanted } => pattern.is_match(value) == *is_wanted,
        }
    }

    /// Whether a slip of the hand in it would keep every series.
    fn is_negative(&self) -> bool {
        match &self.test {
            Test::Compared(condition) => condition.leaves_out_a_value(),
            Test::Matched { is_wanted, .. } => !is_wanted,
        }
    }
}

/// The series that meet all the conditions.
pub(super) fn keep(
    mut series: Vec<Series>,
    conditions: &[String],
    unknown: Unknown,
    remarks: &mut Remarks,
) -> Result<Vec<Series>, Error> {
    let all = series.len();
    let names: BTreeSet<String> =
        series.iter().flat_map(|one| one.labels.keys().cloned()).collect();

    for text in conditions {
        let matcher = Matcher::new(text)?;
        let alike = || names.iter().find(|name| name.eq_ignore_ascii_case(&matcher.label));
        let label = names.get(&matcher.label).or_else(alike);
        let is_of_traffic = |label: &&String| [NAME, LEGEND].contains(&label.as_str());

        let Some(label) = label.filter(|it| unknown == Unknown::Refuse || !is_of_traffic(it))
        else {
            if unknown == Unknown::Refuse {
                let labels = Listed::of(names.iter().cloned());
                return Err(Refusal::NoLabel { label: matcher.label, labels }.into());
            }
            remarks.note(Found::NotForLatency { condition: text.clone() }.into());
            continue;
        };

        let values = Listed::of(series.iter().map(|one| one.label(label).to_owned()));
        let before = series.len();
        series.retain(|one| matcher.admits(one.label(label)));

        if series.is_empty() {
            return Err(Refusal::NonePasses { condition: text.clone(), values }.into());
        }
        if series.len() == before && matcher.is_negative() {
            remarks.warn(Warning::IdleCondition { condition: text.clone() });
        }
    }

    if series.len() < all {
        remarks.note(Found::Kept { kept: series.len(), all }.into());
    }
    Ok(series)
}

impl Families {
    pub fn of(series: Vec<Series>, remarks: &mut Remarks) -> Result<Self, Refusal> {
        let (quantiles, series): (Vec<_>, Vec<_>) =
            series.into_iter().partition(|one| one.labels.contains_key("quantile"));
        if series.is_empty() {
            return Err(Refusal::Quantiles);
        }
        if let Some(first) = quantiles.first() {
            remarks.warn(Doubt::NoTraffic { column: first.title() }.into());
        }

        let (buckets, mut others): (Vec<_>, Vec<_>) =
            series.into_iter().partition(|one| !one.label(BOUND).is_empty());
        check_one_metric(&buckets)?;

        // A histogram's `_count` repeats its last bucket.
        let stem = buckets.first().and_then(|first| first.label(NAME).strip_suffix("_bucket"));
        let is_own =
            |one: &Series, end| stem.is_some() && one.label(NAME).strip_suffix(end) == stem;
        let sums = others.extract_if(.., |one| is_own(one, "_sum")).collect();
        others.retain(|one| !is_own(one, "_count") && !is_own(one, "_created"));

        Ok(Self { buckets, sums, others })
    }
}

fn check_one_metric(series: &[Series]) -> Result<(), Refusal> {
    let names = series.iter().map(|one| one.label(NAME).to_owned()).filter(|name| !name.is_empty());
    let names = Listed::of(names);

    if names.count() > 1 { Err(Refusal::SeveralMetrics { names }) } else { Ok(()) }
}

/// Whether its metric, or one in its query, is of an amount. Labels and paths do not tell.
fn is_an_amount(series: &Series) -> bool {
    let name = series.words();
    let outside_braces = name.split('}').filter_map(|part| part.split('{').next());
    let words = outside_braces.flat_map(|part| part.split([' ', '(', ')', '[', ',']));

    // A recording rule is called `level:metric:operations`.
    let metrics = words.filter(|word| !word.contains(['/', '=']));
    let mut metrics = metrics.map(|word| word.split(':').nth(1).unwrap_or(word));
    metrics.any(|metric| AMOUNT_ENDS.iter().any(|end| metric.ends_with(end)))
}

/// The series that count requests. If none does, all are kept for a caller who `insists`.
pub(super) fn of_requests(
    series: Vec<Series>,
    insists: bool,
    remarks: &mut Remarks,
) -> Result<Vec<Series>, Refusal> {
    let (amounts, requests): (Vec<_>, Vec<_>) = series.into_iter().partition(is_an_amount);
    let Some(series) = amounts.first().map(Series::title) else { return Ok(requests) };

    if !requests.is_empty() {
        remarks.warn(Doubt::AmountLeftOut { series }.into());
        Ok(requests)
    } else if insists {
        remarks.warn(Doubt::AmountAsTraffic { series }.into());
        Ok(amounts)
    } else {
        Err(Refusal::Amount { series })
    }
}

/// The series to add up. Different metrics are seldom parts of one traffic, and a total never is.
pub(super) fn of_one_metric(
    mut series: Vec<Series>,
    remarks: &mut Remarks,
) -> Result<Vec<Series>, Refusal> {
    check_one_metric(&series)?;

    let total = series.iter().position(|one| TOTALS.contains(&one.words().as_str()));
    if let Some(total) = total.filter(|_| series.len() > 1) {
        series = vec![series.swap_remove(total)];
        remarks.note(Found::OnlyTotal { series: series[0].title() }.into());
    }

    if series.len() > 1 {
        let titles = Listed::first_of(series.iter().map(|one| one.title_among(&series)));
        remarks.note(Found::Summed { titles }.into());
        remarks.warnings.extend(doubles::of_overlaps(&series).map(Into::into));
    }
    Ok(series)
}
