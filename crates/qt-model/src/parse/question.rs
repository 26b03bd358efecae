//! The tables `[size]` and `[output]`.

use std::ops::Range;

use super::context::Context;
use super::field::Field;
use super::shift;
use crate::error::Error;
use crate::error::key::KeyProblem;
use crate::limits;
use crate::metric::Metric;
use crate::remark::note::Note;
use crate::remark::of_shifts::{ShiftNote, ShiftWarning};
use crate::remark::warning::Warning;
use crate::scenario::{Goal, Output};
use crate::spec::keys::key::Key;
use crate::spec::keys::question::{output, size};
use crate::spec::keys::{law, log, root};
use crate::target::{ServiceLevel, Target};
use crate::vocabulary::rules::{HOLDS, PERIODS, Side};
use crate::vocabulary::vary::{VARIABLES, Vary};

/// Above this, the roster would be over a hundred times the servers.
const SHRINKAGES: Range<f64> = 0.0..0.99;

pub(super) fn vary(top: &Field) -> Result<Vary, Error> {
    let vary = top.table(root::SIZE).optional(size::VARY, |vary| vary.choice(&VARIABLES))?;

    Ok(match vary.unwrap_or(Vary::Servers) {
        Vary::Servers if has_replicas(top) => Vary::Replicas,
        vary => vary,
    })
}

/// Whether a table speaks of replicas, which then take the place of the servers.
pub(super) fn has_replicas(top: &Field) -> bool {
    top.first_of(&[root::FLEET, root::AUTOSCALER, root::BATCHING]).is_some()
}

pub(super) fn goal(top: &Field, context: &mut Context) -> Result<Goal, Error> {
    let table = top.table(root::SIZE);
    let targets = table.optional(size::TARGETS, |list| list.each(|each| target(each, context)))?;
    let targets = targets.unwrap_or_default();
    explain_speed_of_answer(top, targets.iter().map(|target| &target.metric), context);

    let shrinkage = |field: &Field| {
        let expected = "a share from 0 to below 99%, such as \"30%\"";
        field.such_that(|share| SHRINKAGES.contains(&share), expected)
    };

    Ok(Goal {
        vary: vary(top)?,
        targets,
        window: table.optional(size::WINDOW, |window| context.duration(window))?,
        shrinkage: table.optional(size::SHRINKAGE, shrinkage)?,
        period: table.optional(size::PERIOD, |period| period.choice(&PERIODS))?.unwrap_or_default(),
        hold: table.optional(size::HOLD, |hold| hold.choice(&HOLDS))?.unwrap_or_default(),
        shifts: shift::shifts(top, context)?,
    })
}

fn target(field: &Field, context: &mut Context) -> Result<Target, Error> {
    let text = field.text()?;

    let target = match ServiceLevel::split(&text) {
        // The traffic is read first, so it is known by now whether the model has units.
        Some(level) if !level.has_unit() && !context.timed() => {
            let target = level.target("").map_err(|error| error.at(field.place()))?;
            let time = level.time.to_owned();

            context.remarks.warn(Warning::OfShifts(ShiftWarning::TakenForSeconds { time }));
            target
        }
        _ => field.parsed()?,
    };

    for measure in [target.metric.time(), target.measure()].into_iter().flatten() {
        context.admit(field, measure)?;
    }
    Ok(target)
}

/// `is_swept` tells whether the model is one point of a sweep.
pub(super) fn output(top: &Field, is_swept: bool, context: &mut Context) -> Result<Output, Error> {
    let table = top.table(root::OUTPUT);
    let is_on = |key| Ok::<_, Error>(table.optional(key, Field::switch)?.unwrap_or(false));

    let metrics = table.optional(output::METRICS, |list| metrics(list, context))?;
    let metrics = metrics.unwrap_or_default();
    explain_speed_of_answer(top, &metrics, context);

    let wants_no_more = is_swept || !metrics.is_empty();
    let costs = table.optional(output::COSTS, Field::switch)?.or(wants_no_more.then_some(false));

    Ok(Output {
        metrics,
        open_shapes: is_on(output::SHAPE_RANGE)?.then(|| open_shapes(top)),
        levels: is_on(output::LEVELS)?,
        details: false,
        costs,
    })
}

/// Call centres leave those who give up out of their `asa`, and qt does not.
fn explain_speed_of_answer<'a>(
    top: &Field,
    metrics: impl IntoIterator<Item = &'a Metric>,
    context: &mut Context,
) {
    let may_give_up = top.has(root::PATIENCE) || top.table(root::LOG).has(log::ABANDONED);
    let is_this = |note: &Note| matches!(note, Note::OfShifts(ShiftNote::SpeedOfAnswer));
    let is_said = context.remarks.notes.iter().any(is_this);

    if may_give_up && !is_said && metrics.into_iter().any(Metric::is_speed_of_answer) {
        context.remarks.note(Note::OfShifts(ShiftNote::SpeedOfAnswer));
    }
}

fn metrics(list: &Field, context: &mut Context) -> Result<Vec<Metric>, Error> {
    let mut metrics = Vec::new();

    for field in list.items() {
        let metric: Metric = field.parsed()?;
        if let Some(time) = metric.time() {
            context.admit(&field, time)?;
        }

        if !metrics.contains(&metric) {
            metrics.push(metric);
        }
        if metrics.len() > limits::METRICS {
            return Err(field.refuse(KeyProblem::TooManyMetrics));
        }
    }
    Ok(metrics)
}

/// The sides that are given by just a mean and a cv above 0.
fn open_shapes(top: &Field) -> Vec<Side> {
    let is_open = |key: Key| {
        let table = top.table(key);
        let varies = table.get(law::CV).is_some_and(|cv| cv.number().is_ok_and(|cv| cv > 0.0));
        varies && table.first_of(&[law::FAMILY, law::SKEWNESS, law::PERCENTILES]).is_none()
    };

    let arrivals = is_open(root::ARRIVALS).then_some(Side::Arrivals);
    let service = is_open(root::SERVICE).then_some(Side::Service);
    arrivals.into_iter().chain(service).collect()
}
