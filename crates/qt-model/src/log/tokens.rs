//! The tokens of a log's rows, as a language-model server takes them.

use std::sync::Arc;

use qt_des::fleet::batching::Tokens;
use qt_des::fleet::batching::fit::{Row, Timing};
use qt_trace::Usage;

use super::logged::Logged;
use crate::error::Error;
use crate::error::of_batching::BatchingProblem;
use crate::place::Place;
use crate::remark::Remarks;
use crate::remark::of_batching::{BatchingNote, BatchingWarning};

/// A fit replays its rows some thousands of times. It takes the measurements in this many, and as many
/// on either side for their load.
const FITTED_ROWS: usize = 3000;

/// In order of arrival. A server with this `memory` must be able to hold each.
pub(crate) fn rows_of(
    logged: &Logged,
    memory: Option<u64>,
    remarks: &mut Remarks,
) -> Result<Arc<[Tokens]>, Error> {
    let usages = logged.data.log.usages();
    let refuse = |problem| Err(Error::new(problem).at(&Place::path(&logged.data.name)));
    if usages.is_empty() {
        return refuse(BatchingProblem::UnreadTokens);
    }

    let mut too_large = usages.iter().filter(|usage| !tokens(usage).fit(memory));
    if let Some((first, memory)) = too_large.next().zip(memory) {
        let Tokens { input, output } = tokens(first);
        let largest = usages.iter().map(|usage| tokens(usage).total()).fold(0, u64::max);
        let others = too_large.count();

        let line = first.line;
        return refuse(BatchingProblem::RowTooLarge {
            line,
            input,
            output,
            memory,
            others,
            largest,
        });
    }

    let rows = usages.iter().filter(|usage| usage.input == 0 || usage.output == 0).count();
    if rows > 0 {
        remarks.note(BatchingNote::NoTokens { rows }.into());
    }
    Ok(usages.iter().map(tokens).collect())
}

/// Refuses a run in which most first tokens come after the last, as when the two have different units.
pub(crate) fn check_order(logged: &Logged) -> Result<(), Error> {
    let usages = logged.data.log.usages();
    let in_order = usages.iter().filter_map(timing).count();

    let times = usages.iter().filter_map(|it| Some((it.line, it.ttft?, it.latency?)));
    let mut reversed = times.filter(|(_, ttft, latency)| ttft > latency);
    let Some((line, ttft, latency)) = reversed.next() else { return Ok(()) };

    let rows = 1 + reversed.count();
    if rows <= in_order {
        return Ok(());
    }
    let problem = BatchingProblem::TtftPastLatency { rows, line, ttft, latency };
    Err(Error::new(problem).at(&Place::path(&logged.data.name)))
}

/// The rows that a fit replays. `tokens` are those of the whole log.
pub(crate) fn measured_rows(logged: &Logged, tokens: &[Tokens], remarks: &mut Remarks) -> Vec<Row> {
    let usages = logged.data.log.usages();

    let has_some = |usage: &Usage| usage.ttft.or(usage.latency).is_some();
    let mut halves = usages.iter().filter(|usage| has_some(usage) && timing(usage).is_none());
    if let Some(&Usage { line, .. }) = halves.next() {
        remarks.warn(BatchingWarning::HalfMeasured { rows: 1 + halves.count(), line }.into());
    }

    let first = usages.iter().position(|usage| timing(usage).is_some()).unwrap_or(0);
    let end = first + FITTED_ROWS;
    if usages.iter().skip(end).any(|usage| timing(usage).is_some()) {
        remarks.note(BatchingNote::LongRun { rows: FITTED_ROWS }.into());
    }

    let row = |(index, arrival): (usize, f64)| Row {
        arrival,
        tokens: tokens[index],
        measured: timing(&usages[index]).filter(|_| index < end),
    };
    let rows = logged.arrivals().enumerate().take(end + FITTED_ROWS);
    rows.skip(first.saturating_sub(FITTED_ROWS)).map(row).collect()
}

fn timing(usage: &Usage) -> Option<Timing> {
    let timing = Timing { ttft: usage.ttft?, latency: usage.latency? };

    (timing.ttft > 0.0 && timing.latency >= timing.ttft).then_some(timing)
}

/// Any request takes a part in one step at least.
fn tokens(usage: &Usage) -> Tokens {
    Tokens { input: usage.input.max(1), output: usage.output.max(1) }
}
