//! The series of a histogram, as a table of counts for each set of labels.

use std::collections::BTreeMap;

use super::legend;
use super::message::Refusal;
use super::series::{BOUND, LEGEND, Labels, NAME, Sample, Series, Source};
use crate::limits::MAX_BUCKETS;

/// Buckets are not scraped at one instant, so a count may be below the one before by this share of all.
const UNEVEN: f64 = 0.05;

pub(super) struct Buckets {
    /// The metric's name, if the file has it.
    pub name: String,
    /// Whether the bounds were written with a unit, and so are in seconds.
    pub has_units: bool,
    /// Whether each bucket held only its own count, as in a heatmap.
    pub were_apart: bool,
    pub groups: Vec<Group>,
}

/// The buckets of one pod, say, or of one route.
pub(super) struct Group {
    /// Rising, and the last is infinite.
    pub bounds: Vec<f64>,
    /// The times at which every bucket has a value.
    pub rows: Vec<Counts>,
    /// The times at which only some have.
    pub incomplete: usize,
    /// The count of all, whatever the bound.
    total: Series,
}

pub(super) struct Counts {
    pub time: f64,
    /// At or below each bound.
    pub counts: Vec<f64>,
}

struct Bucket {
    bound: f64,
    series: Series,
}

impl Buckets {
    /// None if there are no series.
    pub fn of(series: Vec<Series>, source: Source) -> Result<Option<Self>, Refusal> {
        let Some(first) = series.first() else { return Ok(None) };
        let name = first.label(NAME).to_owned();

        let mut has_units = false;
        let mut by_labels: BTreeMap<Labels, Vec<Bucket>> = BTreeMap::new();
        for series in series {
            let text = series.label(BOUND);
            let bound =
                legend::bound(text).ok_or_else(|| Refusal::Bound { text: text.to_owned() })?;
            has_units |= bound.has_unit;

            let mut labels = series.labels.clone();
            labels.retain(|name, _| name != BOUND && name != LEGEND);
            by_labels.entry(labels).or_default().push(Bucket { bound: bound.value, series });
        }

        let mut groups: Vec<Group> =
            by_labels.into_values().map(Group::of).collect::<Result<_, _>>()?;
        let were_apart = groups.iter().any(Group::falls);
        if were_apart && source == Source::Reply {
            return Err(Refusal::NotCumulative);
        }
        if were_apart {
            groups.iter_mut().for_each(Group::accumulate);
        }
        Ok(Some(Self { name, has_units, were_apart, groups }))
    }

    /// The series that count every request.
    pub fn totals(&self) -> Vec<Series> {
        self.groups.iter().map(|group| group.total.clone()).collect()
    }
}

impl Group {
    fn of(mut buckets: Vec<Bucket>) -> Result<Self, Refusal> {
        buckets.sort_by(|one, other| one.bound.total_cmp(&other.bound));

        // Prometheus 3 writes the bound `1` as `1.0`, so across an upgrade one bucket has two series.
        let mut merged: Vec<Bucket> = Vec::new();
        for mut bucket in buckets {
            match merged.last_mut().filter(|last| last.bound == bucket.bound) {
                Some(last) => {
                    last.series.samples.append(&mut bucket.series.samples);
                    last.series.check_times()?;
                    last.series.put_in_order();
                }
                None => merged.push(bucket),
            }
        }
        if merged.len() > MAX_BUCKETS {
            return Err(Refusal::ManyBuckets);
        }

        let last = merged.last().filter(|last| last.bound.is_infinite());
        let total = last.ok_or(Refusal::NoLastBucket)?.series.clone();
        let mut rows = Vec::new();
        let mut incomplete = 0;

        for &Sample { time, value } in &total.samples {
            let counts = merged.iter().map(|bucket| bucket.at(time));
            match counts.collect::<Option<Vec<f64>>>() {
                Some(counts) => rows.push(Counts { time, counts }),
                None => incomplete += usize::from(value.is_finite()),
            }
        }

        let bounds = merged.iter().map(|bucket| bucket.bound).collect();
        Ok(Self { bounds, rows, incomplete, total })
    }

    /// Whether the counts fall from one bound to a later one, which cumulative ones cannot.
    fn falls(&self) -> bool {
        let sum = |bucket: usize| self.rows.iter().map(|row| row.counts[bucket]).sum::<f64>();
        let sums: Vec<f64> = (0..self.bounds.len()).map(sum).collect();
        let greatest = sums.iter().copied().fold(0.0, f64::max);

        sums.array_windows().any(|[lower, upper]| lower - upper > UNEVEN * greatest)
    }

    fn accumulate(&mut self) {
        for sample in &mut self.total.samples {
            sample.value = f64::NAN;
        }

        for Counts { time, counts } in &mut self.rows {
            let mut sum = 0.0;
            for count in counts {
                sum += *count;
                *count = sum;
            }
            self.total.samples.push(Sample { time: *time, value: sum });
        }
        self.total.put_in_order();
    }
}

impl Bucket {
    fn at(&self, time: f64) -> Option<f64> {
        let samples = &self.series.samples;
        let place = samples.binary_search_by(|sample| sample.time.total_cmp(&time)).ok()?;

        Some(samples[place].value).filter(|value| value.is_finite())
    }
}
