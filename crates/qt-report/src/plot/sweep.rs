//! A sweep's charts: the size and each main metric, along the key with the most values.
//!
//! Points that agree in all the other keys make one curve. One key whose values are no numbers,
//! such as laws or disciplines, gives bars instead.

use std::collections::HashMap;

use qt_model::{Answer, Point};

use super::axis::Axis;
use super::{figures, greatest};
use crate::chart::{Bar, Bars, Chart, Curves, MOST_CURVES, Spot, Style};
use crate::notation::Notation;
use crate::sweep::Outcome;
use crate::text::{plain, settings};
use crate::{layout, metrics};

/// The most metrics that get a chart each.
const MOST_CHARTS: usize = 8;

/// If a value is below this share of the greatest, a linear axis would show it as 0.
const TINY: f64 = 0.01;

/// A point that has an answer.
#[derive(Clone, Copy)]
struct Answered<'a> {
    point: &'a Point,
    answer: &'a Answer,
}

/// The key that runs along the axis across.
struct Key<'a> {
    name: &'a str,
    /// Its values in their order, if they are not all numbers.
    labels: Vec<String>,
    /// The place of each of its values in that order, by the value's JSON.
    ranks: HashMap<String, usize>,
}

/// The points of one curve, in order along the key.
struct Group<'a> {
    label: String,
    members: Vec<Answered<'a>>,
}

/// What one chart shows of each answer.
#[derive(Clone, Copy)]
enum Measure<'a> {
    Size,
    /// The median time until a backlog has cleared.
    Clearing,
    Metric(&'a str),
}

/// A sweep with too few answers for a curve gets the charts of its first.
pub(crate) fn of_sweep(outcomes: &[Outcome]) -> Vec<Chart> {
    let answered: Vec<Answered> = outcomes
        .iter()
        .filter_map(|one| Some(Answered { point: &one.point, answer: one.main_answer()? }))
        .collect();

    let charts = along_a_key(&answered);
    match outcomes.iter().find_map(|outcome| outcome.result.as_ref().ok()) {
        Some(first) if charts.is_empty() => first.report().charts(),
        _ => charts,
    }
}

fn along_a_key(answered: &[Answered]) -> Vec<Chart> {
    let Some(first) = answered.first() else { return Vec::new() };
    let keys = first.point.values.keys().map(|name| Key::new(name, answered));
    let Some(key) = keys.max_by_key(|key| key.ranks.len()) else { return Vec::new() };
    let groups = key.groups(answered);

    let answers: Vec<&Answer> = answered.iter().map(|one| one.answer).collect();
    let names = metrics::main(&answers);
    let of_metrics = names.iter().take(MOST_CHARTS).map(|name| Measure::Metric(name));

    let chart = |measure: Measure| match &groups[..] {
        [only] if !key.labels.is_empty() => bars(measure, &key, only).map(Chart::from),
        _ => curves(measure, &key, &groups, &answers).map(Chart::from),
    };
    let charts = [Measure::Size, Measure::Clearing].into_iter().chain(of_metrics).filter_map(chart);
    charts.filter(Chart::is_drawable).collect()
}

fn bars(measure: Measure, key: &Key, group: &Group) -> Option<Bars> {
    let name = group.members.iter().find_map(|member| measure.name(member.answer))?;
    let bar = |member: &Answered| measure.bar(plain(&member.point.values[key.name]), member.answer);
    Some(Bars::new(format!("{name} by {}", key.name), group.members.iter().filter_map(bar)))
}

fn curves(measure: Measure, key: &Key, groups: &[Group], answers: &[&Answer]) -> Option<Curves> {
    let sample = answers.iter().find(|answer| measure.value(answer).is_some())?;
    let values = || answers.iter().filter_map(|answer| measure.value(answer));
    let highest = greatest(values());
    let axis = measure.axis(sample, highest)?;

    let mut title = format!("{} against {}", measure.name(sample)?, key.name);
    if groups.len() > MOST_CURVES {
        title += &format!(" ({MOST_CURVES} of {} curves)", groups.len());
    }

    let mut chart = Curves::new(&title, key.name, &axis.label);
    chart.x_names = key.labels.clone();
    chart.logarithmic =
        values().all(|value| value > 0.0) && values().any(|value| value < TINY * highest);

    let spot = |member: &Answered| {
        Some(Spot { x: key.place(member.point), y: measure.value(member.answer)? * axis.scale })
    };
    for group in groups {
        chart.add(&group.label, Style::Line, group.members.iter().filter_map(spot));
    }
    Some(chart)
}

impl<'a> Key<'a> {
    fn new(name: &'a str, answered: &[Answered]) -> Self {
        let values = || answered.iter().map(|one| &one.point.values[name]);
        let mut labels = Vec::new();
        let mut ranks = HashMap::new();

        for value in values() {
            ranks.entry(value.to_string()).or_insert_with(|| {
                labels.push(plain(value));
                labels.len() - 1
            });
        }

        if values().all(|value| value.is_number()) {
            labels.clear();
        }
        Self { name, labels, ranks }
    }

    /// Where a point lies across: at its number, or else at the rank of its value.
    fn place(&self, point: &Point) -> f64 {
        let value = &point.values[self.name];
        match value.as_f64() {
            Some(number) if self.labels.is_empty() => number,
            _ => self.ranks[&value.to_string()] as f64,
        }
    }

    fn groups<'b>(&self, answered: &[Answered<'b>]) -> Vec<Group<'b>> {
        let mut groups: Vec<Group> = Vec::new();
        let mut indices = HashMap::new();

        for &one in answered {
            let label = settings(one.point.values.iter().filter(|(key, _)| *key != self.name));
            let index = *indices.entry(label.clone()).or_insert(groups.len());
            if index == groups.len() {
                groups.push(Group { label, members: Vec::new() });
            }
            groups[index].members.push(one);
        }

        for group in &mut groups {
            group.members.sort_by(|a, b| self.place(a.point).total_cmp(&self.place(b.point)));
        }
        groups
    }
}

/// Each of these is None for an answer that lacks the measure.
impl Measure<'_> {
    fn name(self, answer: &Answer) -> Option<String> {
        match self {
            Self::Size => Some(answer.sizing.as_ref()?.vary.to_string()),
            Self::Clearing => answer.clearing.map(|_| "time to clear".into()),
            Self::Metric(name) => Some(answer.figure(name)?.metric.to_string()),
        }
    }

    fn value(self, answer: &Answer) -> Option<f64> {
        match self {
            Self::Size => Some(answer.sizing.as_ref()?.value),
            Self::Clearing => Some(answer.clearing?.median?.value),
            Self::Metric(name) => Some(answer.figure(name)?.value),
        }
    }

    fn axis(self, answer: &Answer, most: f64) -> Option<Axis> {
        Some(match self {
            Self::Size => Axis { label: self.name(answer)?, scale: 1.0 },
            Self::Clearing => Axis::of_time(&self.name(answer)?, most, answer.timed),
            Self::Metric(name) => Axis::of_metric(&answer.figure(name)?.metric, most, answer.timed),
        })
    }

    fn bar(self, label: String, answer: &Answer) -> Option<Bar> {
        let notation = Notation::of(answer);
        Some(match self {
            Self::Size => {
                let sizing = answer.sizing.as_ref()?;
                let text = notation.size(sizing, Some(sizing.value));
                Bar { name: label, value: sizing.value, text }
            }
            Self::Clearing => {
                let median = answer.clearing?.median?;
                let text = layout::clearing_time(median, answer.timed);
                Bar { name: label, value: median.value, text }
            }
            Self::Metric(name) => figures::bar(label, answer.figure(name)?, notation),
        })
    }
}
