//! The law of latency that a histogram's buckets give, over all its times and labels.

use super::buckets::{Buckets, Counts, Group};
use super::meaning::Guess;
use super::message::{Doubt, Found, Refusal, UnitBy};
use super::series::{Series, Source};
use crate::Options;
use crate::calendar::Calendar;
use crate::message::Remarks;
use crate::options::Values;

/// The words for units in the names of metrics.
#[rustfmt::skip]
const UNITS: [(&str, f64); 9] = [
    ("seconds", 1.0), ("secs", 1.0), ("milliseconds", 1e-3), ("millis", 1e-3), ("ms", 1e-3),
    ("microseconds", 1e-6), ("us", 1e-6), ("nanoseconds", 1e-9), ("minutes", 60.0),
];

/// The words of histograms that are of no time.
const OTHER_UNITS: [&str; 3] = ["bytes", "size", "tokens"];

/// The usual bounds in milliseconds, as Envoy's and OpenTelemetry's, begin at the first of these or
/// above it, and reach the second.
const LEAST_IN_MILLISECONDS: f64 = 0.5;
const REACH_IN_MILLISECONDS: f64 = 1000.0;

/// How many requests took no longer than each of some times.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Histogram {
    /// In seconds. They rise, and the last is infinite.
    pub bounds: Vec<f64>,
    /// Cumulative. Only their ratios have a meaning.
    pub counts: Vec<f64>,
    /// In seconds, if the file has the histogram's `_sum`.
    pub mean: Option<f64>,
    /// What was found or decided while reading.
    pub notes: Vec<String>,
    /// Guesses that may be wrong.
    pub warnings: Vec<String>,
}

/// How the values of many times become one count.
#[derive(Clone, Copy)]
struct Adder<'a> {
    is_counter: bool,
    calendar: Option<&'a Calendar>,
}

impl Histogram {
    pub(super) fn of(
        buckets: &Buckets,
        sums: &[Series],
        source: Source,
        calendar: Option<&Calendar>,
        options: &Options,
    ) -> Result<Self, Refusal> {
        let mut remarks = Remarks::default();
        let Buckets { groups, were_apart, .. } = buckets;

        // At one instant, a counter holds all since its start, and a rate has the same ratios.
        let is_instant = groups.iter().all(|group| group.rows.len() <= 1);
        let guess = Guess::of(&buckets.totals(), None, source);
        let said = options.monitoring.values.filter(|_| guess.is_doubtful());
        let is_counter = !is_instant && said.unwrap_or(guess.values) == Values::Counter;
        let adder = Adder { is_counter, calendar };

        let is_shared = |bound: &f64| groups.iter().all(|group| group.bounds.contains(bound));
        let bounds: Vec<f64> = groups[0].bounds.iter().copied().filter(is_shared).collect();
        let counts = counts(groups, &bounds, adder)?;
        let (unit, unit_by) = unit(buckets, &bounds, options)?;

        let total_time: f64 = sums.iter().map(|series| adder.of_series(series)).sum();
        let incomplete: usize = groups.iter().map(|group| group.incomplete).sum();
        let is_sum_whole = sums.len() == groups.len() && incomplete == 0 && total_time > 0.0;
        let mean = is_sum_whole.then(|| unit * total_time / counts[counts.len() - 1]);

        let found =
            Found::Histogram { buckets: bounds.len(), is_instant, is_counter, unit, unit_by };
        remarks.note(found.into());
        remarks.notes.extend(were_apart.then(|| Found::Heatmap.into()));

        let doubts = [
            (unit_by == UnitBy::Size).then_some(Doubt::Milliseconds),
            (incomplete > 0).then_some(Doubt::Incomplete { times: incomplete }),
            groups.iter().any(|group| group.bounds != bounds).then_some(Doubt::UnlikeBounds),
        ];
        remarks.warnings.extend(doubts.into_iter().flatten().map(Into::into));

        Ok(Self {
            bounds: bounds.iter().map(|bound| bound * unit).collect(),
            counts,
            mean,
            notes: remarks.notes_in_words(),
            warnings: remarks.warnings_in_words(),
        })
    }
}

/// At or below each of the bounds that all the groups have.
fn counts(groups: &[Group], bounds: &[f64], adder: Adder) -> Result<Vec<f64>, Refusal> {
    let mut counts = vec![0.0; bounds.len()];

    for group in groups {
        let own = group.bounds.iter().zip(adder.of_rows(&group.rows, group.bounds.len()));
        let shared = own.filter(|(bound, _)| bounds.contains(bound));
        for (sum, (_, count)) in counts.iter_mut().zip(shared) {
            *sum += count;
        }
    }

    let mut greatest = 0.0_f64;
    for count in &mut counts {
        greatest = greatest.max(*count);
        *count = greatest;
    }
    if greatest > 0.0 && greatest.is_finite() { Ok(counts) } else { Err(Refusal::EmptyHistogram) }
}

/// The seconds that 1 stands for in the bounds.
fn unit(buckets: &Buckets, bounds: &[f64], options: &Options) -> Result<(f64, UnitBy), Refusal> {
    let has_word = |word: &str| buckets.name.split(['_', ':', '.']).any(|own| own == word);
    let named = UNITS.iter().find(|(word, _)| has_word(word));
    if named.is_none() && OTHER_UNITS.into_iter().any(has_word) {
        return Err(Refusal::NoLatency { name: buckets.name.clone() });
    }

    let mut closed = bounds.iter().filter(|bound| bound.is_finite() && **bound > 0.0);
    let are_large = closed.clone().all(|&bound| bound >= LEAST_IN_MILLISECONDS)
        && closed.any(|&bound| bound >= REACH_IN_MILLISECONDS);

    Ok(match (options.monitoring.latency_unit.or(options.duration_unit), named) {
        _ if buckets.has_units => (1.0, UnitBy::File),
        (Some(unit), _) => (unit, UnitBy::Caller),
        (None, Some(&(_, unit))) => (unit, UnitBy::File),
        (None, None) if are_large => (1e-3, UnitBy::Size),
        (None, None) => (1.0, UnitBy::Custom),
    })
}

impl Adder<'_> {
    /// A reset shows as a fall in any bucket, though one that was empty stays so.
    fn of_rows(self, rows: &[Counts], width: usize) -> Vec<f64> {
        let mut sums = vec![0.0; width];
        let zeros = sums.clone();

        for (index, Counts { time, counts }) in rows.iter().enumerate() {
            let before = match index.checked_sub(1).map(|last| &rows[last].counts) {
                _ if !self.is_counter => &zeros,
                None => continue,
                Some(last) if counts.iter().zip(last).any(|(now, last)| now < last) => &zeros,
                Some(last) => last,
            };

            // A sample tells of the time up to it.
            if self.calendar.is_none_or(|calendar| calendar.keeps(time - 1.0)) {
                for ((sum, now), before) in sums.iter_mut().zip(counts).zip(before) {
                    *sum += now - before;
                }
            }
        }
        sums
    }

    fn of_series(self, series: &Series) -> f64 {
        let known = series.known().into_iter();
        let rows = known.map(|sample| Counts { time: sample.time, counts: vec![sample.value] });

        self.of_rows(&rows.collect::<Vec<_>>(), 1)[0]
    }
}
