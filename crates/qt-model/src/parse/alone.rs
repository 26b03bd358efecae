//! The parts of a spec that are asked about without a model: one log, and one law.

use qt_dist::Law;
use qt_trace::{Expect, LogFormat, TokenUse};

use super::context::Context;
use super::field::Field;
use super::law::{self, WithoutMean};
use super::{batching, check, log};
use crate::error::Error;
use crate::error::law::LawProblem;
use crate::error::log::LogProblem;
use crate::limits;
use crate::log::logged::Logged;
use crate::place::Place;
use crate::remark::note::Note;
use crate::scenario::run_table::RunTable;
use crate::spec::Spec;
use crate::spec::keys::{self, queue, root};
use crate::spec::tree::Node;

/// A log to fit.
pub(crate) struct LogTable {
    pub log: Logged,
    /// The servers to write into its model.
    pub servers: Option<usize>,
    pub run: Option<RunTable>,
}

/// One law, read from a table.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LawTable {
    /// The law; of one gap, if the table is a MAP.
    pub law: Law,
    /// Whether its times are in seconds.
    pub timed: bool,
    /// The shape that was assumed, if it was given by two moments, percentiles or a histogram.
    pub assumed: Option<String>,
}

pub(crate) fn log(spec: &Spec) -> Result<LogTable, Error> {
    let top = Field::top(&spec.top);
    check::keys(&top)?;

    let table = top.get(root::LOG).ok_or_else(|| Error::new(LogProblem::NothingToFit))?;
    let tokens = batching::use_in_a_fit(&top)?;
    let expect = if tokens == TokenUse::Measured { Expect::Arrivals } else { Expect::Any };

    let mut context = Context::new(spec.in_seconds);
    let log = log::log(spec, &table, &mut context, expect, tokens)?;

    if tokens == TokenUse::Measured || log.data.log.details_read().tokens {
        let run = RunTable {
            given: batching::given(&top, &mut context)?,
            latencies: log::of_latencies(&top, &log),
            is_guessed: tokens != TokenUse::Measured && log.data.log.format() != LogFormat::Vllm,
        };
        return Ok(LogTable { log, servers: None, run: Some(run) });
    }
    log::sides(&log, Expect::Any)?;

    let count = |servers: &Field| servers.count(1, limits::SERVERS);
    let servers = top.table(root::QUEUE).optional(queue::SERVERS, count)?;
    Ok(LogTable { log, servers, run: None })
}

pub(crate) fn law(spec: &Spec, name: &str) -> Result<LawTable, Error> {
    let table = Field::top(&spec.top).named(name).ok_or_else(|| Error::new(LawProblem::Absent))?;
    check::table(&table, keys::law::KEYS)?;

    let rule = table.entries().find(|(name, _)| keys::law::is_a_rule(name)).map(|(_, field)| field);
    if let Some(field) = table.get(keys::law::LOAD).or(rule) {
        return Err(field.refuse(LawProblem::NotForALawAlone { key: field.path.clone() }));
    }

    let mut context = Context::new(spec.in_seconds);
    let flags = WithoutMean::Refuse { flags: " (--mean or --rate)" };
    let parsed = law::process(&table, flags, &mut context)?;

    let is_of_shape = |note: &&Note| matches!(note, Note::AssumedShape { .. } | Note::OfLaw(_));
    Ok(LawTable {
        law: parsed.process.gap(),
        timed: context.timed(),
        assumed: context.remarks.notes.iter().find(is_of_shape).map(Note::to_string),
    })
}

/// Refuses a word that names no family of laws, where it was typed with no key.
pub fn check_family(word: &str) -> Result<(), Error> {
    let node = Node::text(word, &Place::Nowhere);
    Field { path: "the law".into(), node: &node }.word(&keys::law::FAMILIES).map(drop)
}
