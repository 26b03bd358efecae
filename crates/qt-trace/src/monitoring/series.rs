//! A series of samples with its labels, whichever program saved it.

use std::collections::BTreeMap;

use super::message::{Moment, Refusal};
use crate::limits::MAX_SERIES;

/// The label of a metric's name.
pub(super) const NAME: &str = "__name__";

/// The label of a bucket's upper bound.
pub(super) const BOUND: &str = "le";

/// The label under which a table's series has its whole heading.
pub(super) const LEGEND: &str = "series";

pub(super) type Labels = BTreeMap<String, String>;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Sample {
    /// In seconds since 1970.
    pub time: f64,
    /// Not finite where it is missing.
    pub value: f64,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Series {
    pub labels: Labels,
    /// In order of time, once they are in a [`Recording`].
    pub samples: Vec<Sample>,
    /// Whether its cells showed a unit of rate. Its values are then in a second.
    pub has_rate_unit: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Reply,
    /// `is_local` if its times are dates, and not counted from 1970.
    Export {
        is_local: bool,
    },
}

/// All the series of a file.
pub(super) struct Recording {
    pub series: Vec<Series>,
    pub source: Source,
}

impl Series {
    /// As in Prometheus, a label that is missing is empty.
    pub fn label(&self, name: &str) -> &str {
        self.labels.get(name).map_or("", String::as_str)
    }

    /// Its metric, or else its heading, in lower case.
    pub fn words(&self) -> String {
        let name = self.label(NAME);
        if name.is_empty() { self.label(LEGEND) } else { name }.to_lowercase()
    }

    /// What a message calls it.
    pub fn title(&self) -> String {
        self.title_with(|_| true)
    }

    /// The same, with only the labels by which these series differ.
    pub fn title_among(&self, all: &[Self]) -> String {
        self.title_with(|name| all.iter().any(|other| other.label(name) != self.label(name)))
    }

    fn title_with(&self, is_shown: impl Fn(&str) -> bool) -> String {
        let others = self.labels.iter().filter(|(name, _)| *name != NAME && is_shown(name));
        let pairs: Vec<String> = others.map(|(name, value)| format!("{name}={value}")).collect();

        match self.label(LEGEND) {
            "" => format!("{}{{{}}}", self.label(NAME), pairs.join(",")),
            legend => legend.replace('"', ""),
        }
    }

    /// The samples that have a value.
    pub fn known(&self) -> Vec<Sample> {
        self.samples.iter().copied().filter(|sample| sample.value.is_finite()).collect()
    }

    /// Replies that were saved one after another may overlap. The first value of a time stays.
    pub fn put_in_order(&mut self) {
        self.samples.sort_by(|one, other| one.time.total_cmp(&other.time));
        self.samples.dedup_by(|later, kept| {
            if later.time == kept.time && !kept.value.is_finite() {
                kept.value = later.value;
            }
            later.time == kept.time
        });
    }

    /// Refuses two values at one time, which are of two series that the file does not tell apart.
    pub fn check_times(&self) -> Result<(), Refusal> {
        let mut known = self.known();
        known.sort_by(|one, other| one.time.total_cmp(&other.time));

        let clash = |[one, next]: &&[Sample; 2]| one.time == next.time && one.value != next.value;
        match known.array_windows().find(clash) {
            Some([one, _]) => {
                Err(Refusal::TwoValues { series: self.title(), at: Moment(one.time) })
            }
            None => Ok(()),
        }
    }
}

impl Recording {
    pub fn new(mut series: Vec<Series>, source: Source) -> Result<Self, Refusal> {
        if series.len() > MAX_SERIES {
            return Err(Refusal::ManySeries);
        }
        for one in &mut series {
            one.put_in_order();
        }
        Ok(Self { series, source })
    }
}
