//! The keys of an autoscaler: those of its table, and beneath them those that its manifest stands for.

use std::ops::RangeInclusive;

use crate::error::Error;
use crate::error::of_autoscaler::AutoscalerProblem;
use crate::limits;
use crate::parse::context::Context;
use crate::parse::field::Field;
use crate::remark::of_autoscaler::{AutoscalerNote, AutoscalerWarning};
use crate::spec::keys::autoscaler::{MAX, MIN};
use crate::spec::keys::key::Key;
use crate::spec::tree::Node;
use crate::system::fragment::Origin;
use crate::units::read::Measure;
use crate::units::text::time_text;
use crate::vocabulary::fleet::Kind;

pub(super) const WINDOWS: RangeInclusive<f64> = 0.0..=limits::AUTOSCALER_WINDOW;

/// For a time that takes no memory.
pub(super) const ANY_TIME: RangeInclusive<f64> = 0.0..=i32::MAX as f64;

/// What a manifest says; nothing, where there is none.
#[derive(Default)]
pub(super) struct Deployed {
    pub kind: Option<Kind>,
    pub given: Vec<Given>,
    /// The replicas at first.
    pub start: Option<usize>,
    /// The hard limit on the requests of one.
    pub slots: Option<usize>,
    pub origin: Origin,
}

/// A field of a manifest, with its value as the key would have it.
pub(super) struct Given {
    pub key: Key,
    pub path: String,
    pub node: Node,
}

pub(super) struct Settings<'a> {
    pub table: &'a Field<'a>,
    pub deployed: &'a Deployed,
    context: &'a mut Context,
    /// The defaults that an answer is to state.
    assumed: Vec<String>,
}

pub(super) struct Bounds {
    pub min: usize,
    pub max: usize,
}

impl<'a> Settings<'a> {
    pub fn new(table: &'a Field<'a>, deployed: &'a Deployed, context: &'a mut Context) -> Self {
        Self { table, deployed, context, assumed: Vec::new() }
    }

    pub fn get(&self, key: Key) -> Option<Field<'a>> {
        self.table.get(key).or_else(|| self.of_manifest(key))
    }

    /// Of two fields for one key, the later wins.
    pub fn of_manifest(&self, key: Key) -> Option<Field<'a>> {
        let given = self.deployed.given.iter().rfind(|given| given.key == key)?;

        Some(Field { path: given.path.clone(), node: &given.node })
    }

    pub fn optional<T>(
        &self,
        key: Key,
        read: impl FnOnce(&Field<'a>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// A manifest's times are seconds, whether or not the model's have units.
    pub fn time(&mut self, key: Key, range: RangeInclusive<f64>, usual: f64) -> Result<f64, Error> {
        let Some(field) = self.get(key) else { return Ok(usual) };

        let time = field.node.scalar().and_then(|text| Measure::time(&text));
        let time = time.filter(|time| range.contains(&time.value)).ok_or_else(|| {
            let (least, most) = (time_text(*range.start(), true), time_text(*range.end(), true));
            field.must(&format!("a time from {least} to {most}"))
        })?;

        if self.table.has(key) { self.context.admit(&field, time) } else { Ok(time.value) }
    }

    /// A usual `max` gives way to a greater `min`.
    pub fn bounds(&mut self, usual: Bounds) -> Result<Bounds, Error> {
        let min = self.optional(MIN, |min| min.count(0, limits::REPLICAS))?;
        let max = self.optional(MAX, |max| {
            if max.is_unlimited() { Ok(limits::REPLICAS) } else { max.count(1, limits::REPLICAS) }
        })?;

        if let (Some(low), Some(high)) = (self.get(MIN), self.get(MAX))
            && min > max
        {
            let culprit = if self.table.has(MAX) && !self.table.has(MIN) { &high } else { &low };
            return Err(culprit.refuse(AutoscalerProblem::MinAboveMax {
                min: format!("{} is {}", low.path, low.node.shown()),
                max: format!("{} is {}", high.path, high.node.shown()),
            }));
        }

        let min = min.unwrap_or_else(|| self.assume(MIN, usual.min));
        let max = match max {
            Some(max) => max,
            None if usual.max == limits::REPLICAS => usual.max,
            None => self.assume(MAX, usual.max.max(min)),
        };
        Ok(Bounds { min, max })
    }

    /// Takes a default, and remembers to say so.
    pub fn assume<T: ToString>(&mut self, key: Key, value: T) -> T {
        self.assumed.push(format!("{} = {}", key.name, value.to_string()));
        value
    }

    pub fn note(&mut self, note: AutoscalerNote) {
        self.context.remarks.note(note.into());
    }

    pub fn warn(&mut self, warning: AutoscalerWarning) {
        self.context.remarks.warn(warning.into());
    }

    pub fn state_assumptions(mut self) {
        if !self.assumed.is_empty() {
            self.note(AutoscalerNote::Defaults { keys: self.assumed.join(", ") });
        }
        if !self.context.timed() {
            self.note(AutoscalerNote::InSeconds);
        }
    }
}

/// A target that is a number of requests, or of requests a second.
pub(super) fn level(field: &Field, is_rate: bool) -> Result<f64, Error> {
    /// Kubernetes counts in thousandths, in 64 bits.
    const LEVELS: RangeInclusive<f64> = 0.001..=1e15;

    let level = field.node.scalar().and_then(|text| Measure::rate(&text));
    let level = level.filter(|it| (is_rate || !it.has_unit) && LEVELS.contains(&it.value));
    let what = if is_rate { "a rate, such as \"50/s\"" } else { "a number of requests" };

    level.map(|it| it.value).ok_or_else(|| field.must(&format!("{what}, of 0.001 or more")))
}

pub(super) fn is_percentage(field: &Field) -> bool {
    field.node.scalar().is_some_and(|text| text.trim_end().ends_with('%'))
}

/// From 1% to 100%.
pub(super) fn is_share(number: f64) -> bool {
    (0.01..=1.0).contains(&number)
}
