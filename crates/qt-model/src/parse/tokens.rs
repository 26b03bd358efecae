//! The requests to a language-model server: from a log, or from `[arrivals]` and `[tokens]`.

use qt_des::fleet::batching::{MOST_TOKENS, Server, TokenSource};
use qt_dist::Law;
use qt_trace::{Expect, TokenUse};

use super::context::Context;
use super::field::Field;
use super::law::{self, NO_FLAGS, WithoutMean};
use super::{log, traffic};
use crate::error::Error;
use crate::error::of_batching::BatchingProblem;
use crate::log::tokens::rows_of;
use crate::remark::of_batching::{BatchingNote, BatchingWarning};
use crate::remark::warning::Warning;
use crate::scenario::traffic::Arrivals;
use crate::spec::Spec;
use crate::spec::keys::batching::tokens::{INPUT, OUTPUT};
use crate::spec::keys::root;
use crate::spec::tree::Value;

pub(super) struct Requests {
    pub arrivals: Arrivals,
    pub tokens: TokenSource,
}

/// Unless it `needs_rate`, something else gives that.
pub(super) fn requests(
    spec: &Spec,
    server: &Server,
    needs_rate: bool,
    context: &mut Context,
) -> Result<Requests, Error> {
    let top = Field::top(&spec.top);
    if let Some(table) = top.get(root::LOG) {
        return logged(spec, &table, server, context);
    }

    let table = top.get(root::TOKENS).ok_or(Error::new(BatchingProblem::NoTokens))?;
    let without_rate = if needs_rate { traffic::ARRIVAL_FLAGS } else { WithoutMean::TakeShape };

    Ok(Requests {
        arrivals: arrivals(&top, without_rate, context)?,
        tokens: laws(&table, server, context)?,
    })
}

fn arrivals(
    top: &Field,
    without_rate: WithoutMean,
    context: &mut Context,
) -> Result<Arrivals, Error> {
    law::process(&top.table(root::ARRIVALS), without_rate, context).map(traffic::arrivals)
}

/// A log gives the side that has no table. Where both have one, as in the model that a fit writes, it
/// takes the place of each that no flag has set.
fn logged(
    spec: &Spec,
    table: &Field,
    server: &Server,
    context: &mut Context,
) -> Result<Requests, Error> {
    let top = Field::top(&spec.top);
    let has_arrivals = law::is_described(&top.table(root::ARRIVALS));
    let has_tokens = top.has(root::TOKENS);

    let keeps_arrivals = has_arrivals && (!has_tokens || is_flagged(&top.table(root::ARRIVALS)));
    let keeps_tokens =
        has_tokens && !keeps_arrivals && (!has_arrivals || is_flagged(&top.table(root::TOKENS)));

    if keeps_tokens {
        let log = log::log(spec, table, context, Expect::Arrivals, TokenUse::Unread)?;
        let tokens = laws(&top.table(root::TOKENS), server, context)?;

        context.remarks.note(BatchingNote::LogTokensUnused.into());
        return Ok(Requests { arrivals: Arrivals::Logged(log), tokens });
    }

    let expect = if keeps_arrivals { Expect::Durations } else { Expect::Arrivals };
    let log = log::log(spec, table, context, expect, TokenUse::Counts)?;
    let rows = rows_of(&log, server.memory, &mut context.remarks)?;
    if !keeps_arrivals {
        context.remarks.notes.extend(has_tokens.then(|| BatchingNote::LogReplacesLaws.into()));
        return Ok(Requests {
            arrivals: Arrivals::Logged(log),
            tokens: TokenSource::Recorded(rows),
        });
    }

    // The queue will hold no log, so what there is to say of this one is said here.
    log::sides(&log, expect)?;
    context.remarks = log.remarks().then(std::mem::take(&mut context.remarks));
    context.remarks.note(BatchingNote::Resampled.into());
    context.remarks.notes.extend(has_tokens.then(|| BatchingNote::LogReplacesTokens.into()));
    if log.data.log.has_unread_times() {
        context.remarks.warn(Warning::LogTimesUnused);
    }

    Ok(Requests {
        arrivals: arrivals(&top, traffic::ARRIVAL_FLAGS, context)?,
        tokens: TokenSource::Resampled(rows),
    })
}

fn is_flagged(field: &Field) -> bool {
    match field.node.value {
        Value::Table(_) => field.entries().any(|(_, inner)| is_flagged(&inner)),
        _ => field.place().is_flag(),
    }
}

fn laws(table: &Field, server: &Server, context: &mut Context) -> Result<TokenSource, Error> {
    let input = length(&table.need(INPUT)?, context)?;
    let output = length(&table.need(OUTPUT)?, context)?;

    if let Some(memory) = server.memory.filter(|&it| input.mean() + output.mean() > it as f64) {
        let problem =
            BatchingProblem::MeanTooLarge { input: input.mean(), output: output.mean(), memory };
        return Err(table.refuse(problem));
    }

    let source = TokenSource::Laws { input, output };
    if server.memory.is_some() {
        let uncut = source.sample(None);
        let too_large = uncut.iter().filter(|tokens| !tokens.fit(server.memory)).count();

        let share = too_large as f64 / uncut.len() as f64;
        context
            .remarks
            .warnings
            .extend((share > 0.0).then(|| BatchingWarning::CutToMemory { share }.into()));
    }
    Ok(source)
}

/// A number stands for itself.
fn length(field: &Field, context: &mut Context) -> Result<Law, Error> {
    if field.node.entries().is_empty() {
        return Ok(Law::deterministic(field.count(1, MOST_TOKENS as usize)? as f64)?);
    }

    // Tokens have no unit, whether the model's times do or not.
    let mut own = Context::new(false);
    let law = law::time(field, NO_FLAGS, &mut own)?;
    if own.timed() || !(1.0..=f64::from(MOST_TOKENS)).contains(&law.mean()) {
        return Err(field.must("a law of plain numbers, with a mean from 1 to 100 million"));
    }

    context.remarks = std::mem::take(&mut context.remarks).then(own.remarks);
    Ok(law)
}
