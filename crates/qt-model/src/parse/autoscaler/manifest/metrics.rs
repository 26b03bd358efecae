//! Which of a manifest's metrics or triggers is followed.

use qt_des::fleet::policy::Signal;
use serde_json::Value as Json;

use super::reader::{Reader, at, percentage, quantity};
use crate::error::Error;
use crate::error::of_autoscaler::AutoscalerProblem;
use crate::parse::autoscaler::settings::is_percentage;
use crate::parse::field::Field;
use crate::remark::of_autoscaler::{AutoscalerNote, AutoscalerWarning};
use crate::spec::keys::autoscaler::{ACTIVATION, METRIC, METRIC_WINDOW, PER_REPLICA, TARGET};
use crate::spec::tree::Value;
use crate::system::fragment::OwnMetrics;
use crate::units::text::{harmless, listed_briefly};
use crate::vocabulary::fleet::SIGNALS;

/// A field with one of these in its name is not printed again, unless it only says where to look.
const SECRET: [&str; 7] =
    ["password", "token", "secret", "connection", "apikey", "appkey", "header"];

/// One of the list.
pub(super) struct Metric<'a> {
    pub entry: Field<'a>,
    /// What messages call it.
    pub label: String,
    pub meaning: Meaning,
    /// The names that lead from the entry to its target, and the value if none is there.
    pub target: Vec<&'static str>,
    pub usual_target: Option<f64>,
    pub activation: Option<Vec<&'static str>>,
    pub usual_activation: f64,
    pub is_per_replica: bool,
    /// Of a query that takes a mean.
    pub window: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Of(Signal),
    /// It may be a count or a rate of requests.
    Unknown,
    /// It is nothing that a queue has, such as memory or a calendar.
    Foreign,
}

impl<'a> Metric<'a> {
    pub fn new(entry: &Field<'a>, label: &str, meaning: Meaning, target: &[&'static str]) -> Self {
        Self {
            entry: entry.clone(),
            label: harmless(label),
            meaning,
            target: target.to_vec(),
            usual_target: None,
            activation: None,
            usual_activation: 0.0,
            is_per_replica: true,
            window: None,
        }
    }
}

/// Gives the keys of one metric, and warns of the others. `list` is the field that has them all.
pub(super) fn follow(list: &Field, all: &[Metric], reader: &mut Reader) -> Result<(), Error> {
    let asked = reader.table.optional(METRIC, |it| it.choice(&SIGNALS))?;
    let followed = choose(all, asked, reader.table);
    if followed.is_none() && asked.is_none() {
        check_keys_suffice(list, all, reader.table)?;
    }

    let others = all.iter().enumerate().filter(|(number, _)| Some(*number) != followed);
    let others: Vec<String> = others.map(|(_, metric)| metric.label.clone()).collect();
    if !others.is_empty() {
        let metrics = listed_briefly(&others);
        reader.remarks.warn(AutoscalerWarning::OtherMetrics { metrics }.into());
    }

    match followed {
        Some(number) => give(list, number, &all[number], asked, reader),
        None => Ok(()),
    }
}

/// The first that can be followed; or the likeliest to be what the table means.
fn choose(all: &[Metric], asked: Option<Signal>, table: &Field) -> Option<usize> {
    let first = |test: &dyn Fn(Meaning) -> bool| all.iter().position(|it| test(it.meaning));
    let exactly = |signal| first(&|meaning| meaning == Meaning::Of(signal));

    match asked {
        Some(Signal::Busy) => exactly(Signal::Busy),
        Some(signal) => {
            let unknown = first(&|meaning| meaning == Meaning::Unknown);
            let mistaken = first(&|it| matches!(it, Meaning::Of(own) if own != Signal::Busy));
            exactly(signal).or(unknown).or(mistaken)
        }
        None if table.get(TARGET).is_some_and(|it| is_percentage(&it)) => exactly(Signal::Busy),
        None => first(&|meaning| matches!(meaning, Meaning::Of(_))),
    }
}

/// With no metric to follow, the table must say what is to be followed in its place.
fn check_keys_suffice(list: &Field, all: &[Metric], table: &Field) -> Result<(), Error> {
    let unknown = all.iter().find(|it| it.meaning == Meaning::Unknown);

    match (table.get(TARGET), unknown) {
        (Some(target), _) if is_percentage(&target) => Ok(()),
        (_, Some(it)) => {
            Err(list.refuse(AutoscalerProblem::UnknownMetric { metric: it.label.clone() }))
        }
        (Some(_), None) => Ok(()),
        (None, None) => {
            let labels: Vec<String> = all.iter().map(|it| it.label.clone()).collect();
            Err(list.refuse(AutoscalerProblem::ForeignMetrics { metrics: listed_briefly(&labels) }))
        }
    }
}

fn give(
    list: &Field,
    number: usize,
    metric: &Metric,
    asked: Option<Signal>,
    reader: &mut Reader,
) -> Result<(), Error> {
    let entry = &metric.entry;

    if let Meaning::Of(signal) = metric.meaning {
        let name = SIGNALS.name_of(&signal).unwrap_or_default();
        reader.give_as(METRIC, entry, Value::Text(name.into()));

        match signal {
            Signal::Busy => reader.remarks.note(AutoscalerNote::CpuAsBusy.into()),
            _ if asked.is_some() => (),
            _ => reader
                .remarks
                .note(AutoscalerNote::Taken { metric: metric.label.clone(), signal }.into()),
        }
    }

    give_target(metric, reader)?;
    for path in metric.activation.iter().chain([&metric.target]) {
        reader.left_out.extend(misspelling(entry, path));
    }
    reader.give_as(PER_REPLICA, entry, Value::Switch(metric.is_per_replica));
    if let Some(window) = &metric.window {
        reader.give_as(METRIC_WINDOW, entry, Value::Text(window.clone()));
    }
    if let Some(path) = &metric.activation {
        reader.give_as(ACTIVATION, entry, Value::Number(metric.usual_activation));
        reader.give(ACTIVATION, at(entry, path));
    }

    let is_per_replica = reader.table.optional(PER_REPLICA, Field::switch)?;
    if is_per_replica.is_none_or(|it| it == metric.is_per_replica) {
        reader.deployed.origin.metrics = Some(own_metrics(list, number, metric));
    }
    Ok(())
}

fn give_target(metric: &Metric, reader: &mut Reader) -> Result<(), Error> {
    let entry = &metric.entry;
    if let (None, Some(usual)) = (at(entry, &metric.target), metric.usual_target) {
        reader.give_as(TARGET, entry, Value::Number(usual));
        return Ok(());
    }

    let field =
        metric.target.iter().try_fold(entry.clone(), |table, name| table.need_named(name))?;
    let is_share = metric.meaning == Meaning::Of(Signal::Busy);
    let value = if is_share { percentage(&field)? } else { quantity(&field)? };

    if is_share && field.number()? > 100.0 && !reader.table.has(TARGET) {
        let (key, value) = (field.path.clone(), field.node.shown());
        return Err(field.refuse(AutoscalerProblem::CpuAboveRequest { key, value }));
    }
    reader.give_as(TARGET, &field, value);
    Ok(())
}

/// A scaler has too many fields to know them all. But one that is nearly a missing target was meant for it.
fn misspelling(entry: &Field, path: &[&str]) -> Option<String> {
    const MOST_SLIPS: usize = 2;

    let (name, table) = path.split_last().filter(|_| at(entry, path).is_none())?;
    let is_near = |own: &str| {
        strsim::damerau_levenshtein(&own.to_lowercase(), &name.to_lowercase()) <= MOST_SLIPS
    };

    at(entry, table)?.entries().find(|(own, _)| is_near(own)).map(|(_, field)| field.path)
}

fn own_metrics(list: &Field, followed: usize, metric: &Metric) -> OwnMetrics {
    let owned = |path: &[&str]| path.iter().map(|&name| name.to_owned()).collect();
    let mut entries: Vec<Json> = list.node.items().iter().map(|it| it.to_json()).collect();
    let mut withheld = Vec::new();

    for metadata in entries.iter_mut().filter_map(|it| it.get_mut("metadata")?.as_object_mut()) {
        metadata.retain(|name, value| {
            let is_secret = may_be_secret(name, value.as_str().unwrap_or_default());
            withheld.extend(is_secret.then(|| name.clone()));
            !is_secret
        });
    }

    OwnMetrics {
        list: entries.into(),
        followed,
        target: owned(&metric.target),
        activation: metric.activation.as_deref().map(owned),
        withheld,
    }
}

fn may_be_secret(name: &str, value: &str) -> bool {
    let name = name.to_lowercase();
    let is_named_so = SECRET.iter().any(|word| name.contains(word)) && !name.ends_with("fromenv");

    is_named_so || (value.contains("://") && value.contains(['@', '?']))
}
