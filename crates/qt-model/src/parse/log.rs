//! The table `[log]`, and the files that it names.

use std::path::PathBuf;
use std::sync::Arc;

use qt_trace::{Expect, Options, TokenUse};

use super::context::Context;
use super::field::Field;
use super::treatment::treatment;
use crate::error::Error;
use crate::error::log::LogProblem;
use crate::limits;
use crate::log::data::Data;
use crate::log::logged::Logged;
use crate::log::prepare::prepare;
use crate::place::Place;
use crate::spec::Spec;
use crate::spec::keys::key::Rivalry;
use crate::spec::keys::log;
use crate::spec::tree::Value;
use crate::vocabulary::rules::{DATE_ORDERS, DECIMAL_MARKS, DecimalMark, LOG_FORMATS};

/// The log, on each side of the queue that it stands in for.
#[derive(Default)]
pub(super) struct Sides {
    pub arrivals: Option<Logged>,
    pub service: Option<Logged>,
}

pub(super) fn log(
    spec: &Spec,
    table: &Field,
    context: &mut Context,
    expect: Expect,
    tokens: TokenUse,
) -> Result<Logged, Error> {
    let path = table.get(log::PATH).ok_or_else(|| table.refuse(LogProblem::NoPath))?;
    context.admit_data("the log")?;

    let mut options = options(table)?;
    options.expect = expect;
    options.tokens = tokens;

    let scale = scale(table)?;

    let source = match &path.node.value {
        Value::Log(data) => already_read(table, data)?,
        _ => spec.logs.read(paths_in(spec, &path)?, options)?,
    };
    let treatment = treatment(&Field::top(&spec.top), &source, expect)?;
    let data = spec.logs.prepare(&source, treatment)?;

    Ok(Logged { source, treatment, data, scale: scale.unwrap_or(1.0) })
}

/// A language model's log as a plain one; None if too few of its rows have a latency to give a gap.
pub(super) fn of_latencies(top: &Field, logged: &Logged) -> Option<Logged> {
    let source = Arc::new(Data::new(logged.source.name.clone(), logged.source.log.of_latencies()));
    if source.log.requests().len() < 2 || source.total_duration == 0.0 {
        return None;
    }

    let treatment = treatment(top, &source, Expect::Any).ok()?;
    let data = prepare(&source, treatment).ok()?;
    Some(Logged { source, treatment, data, scale: logged.scale })
}

pub(super) fn scale(table: &Field) -> Result<Option<f64>, Error> {
    let fits = |scale| limits::FACTORS.contains(&scale);
    table.optional(log::SCALE, |scale| scale.such_that(fits, "a factor above 0, such as 2"))
}

/// A log that a program has read, unless the table still says how to read it.
fn already_read(table: &Field, data: &Arc<Data>) -> Result<Arc<Data>, Error> {
    let others = [log::PATH, log::SCALE, log::EXACT_TIMES, log::SERVED_BY];
    let is_for_reading = |name: &str| others.iter().all(|key| key.name != name);

    match table.entries().find(|(name, _)| is_for_reading(name)) {
        Some((_, field)) => Err(field.refuse(LogProblem::AlreadyRead { key: field.path.clone() })),
        None => Ok(data.clone()),
    }
}

/// The sides that are expected of a log and that it has, if it can stand in for them.
pub(super) fn sides(logged: &Logged, expect: Expect) -> Result<Sides, Error> {
    let data = &logged.data;
    let gives_arrivals = expect != Expect::Durations && data.log.has_arrivals();
    let gives_service = expect != Expect::Arrivals && data.log.has_durations();
    let refuse = |problem| Err(Error::new(problem).at(&Place::path(&data.name)));

    if gives_service && data.total_duration == 0.0 {
        return refuse(LogProblem::NoWork);
    }
    if logged.is_scaled() && !gives_arrivals {
        return refuse(LogProblem::IdleScale);
    }

    Ok(Sides {
        arrivals: gives_arrivals.then(|| logged.clone()),
        service: gives_service.then(|| logged.clone()),
    })
}

pub(super) fn path_in(spec: &Spec, field: &Field) -> Result<PathBuf, Error> {
    spec.path_of(field.node).ok_or_else(|| field.must("text"))
}

fn paths_in(spec: &Spec, field: &Field) -> Result<Vec<PathBuf>, Error> {
    let paths = field.each(|path| path_in(spec, path))?;
    if !(1..=limits::LOG_FILES).contains(&paths.len()) {
        return Err(field.must(&format!("from 1 to {} files", limits::LOG_FILES)));
    }
    Ok(paths)
}

/// How to read the file.
pub(super) fn options(table: &Field) -> Result<Options, Error> {
    table.at_most_one(Rivalry::Durations)?;
    table.at_most_one(Rivalry::Times)?;
    table.at_most_one(Rivalry::Waits)?;

    let text = |key| table.optional(key, Field::text);
    let texts = |key| table.optional(key, |list| list.each(Field::text));
    let mut options = Options::default();

    options.time_columns = texts(log::TIME_COLUMN)?.unwrap_or_default();
    options.gap_column = text(log::GAP_COLUMN)?;
    options.duration_column = text(log::DURATION_COLUMN)?;
    options.end_column = text(log::END_COLUMN)?;
    options.sheet = text(log::SHEET)?;
    options.pattern = text(log::PATTERN)?;
    options.format = table.optional(log::FORMAT, |format| format.choice(&LOG_FORMATS))?;

    options.wait_column = text(log::WAIT_COLUMN)?;
    options.start_column = text(log::START_COLUMN)?;
    options.outcome_column = text(log::OUTCOME_COLUMN)?;
    options.abandoned = texts(log::ABANDONED)?.unwrap_or_default();
    options.server_column = text(log::SERVER_COLUMN)?;
    options.class_column = text(log::CLASS_COLUMN)?;
    options.width_column = text(log::WIDTH_COLUMN)?;

    options.input_column = text(log::INPUT_COLUMN)?;
    options.output_column = text(log::OUTPUT_COLUMN)?;
    options.ttft_column = text(log::TTFT_COLUMN)?;

    options.conditions = texts(log::WHERE)?.unwrap_or_default();
    options.from = text(log::FROM)?;
    options.to = text(log::TO)?;
    options.days = text(log::DAYS)?;
    options.hours = text(log::HOURS)?;

    options.time_unit = table.optional(log::TIME_UNIT, Field::unit)?;
    options.duration_unit = table.optional(log::DURATION_UNIT, Field::unit)?;
    options.stamped_at_end = table.optional(log::STAMPED_AT_END, Field::switch)?.unwrap_or(false);
    options.date_order = table.optional(log::DATE_ORDER, |order| order.choice(&DATE_ORDERS))?;
    options.separator = table.optional(log::SEPARATOR, separator)?;

    let mark = table.optional(log::DECIMAL, |mark| mark.choice(&DECIMAL_MARKS))?;
    options.decimal_comma = mark.map(|mark| mark == DecimalMark::Comma);

    Ok(options)
}

fn separator(field: &Field) -> Result<u8, Error> {
    match field.text()?.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] => Ok(byte),
        _ => Err(field.must("one ASCII character, \"tab\" or \"space\"")),
    }
}
