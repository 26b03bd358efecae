//! A sweep for people: one table with a row for each point, if each point's answer fits in a row.

use qt_model::{Answer, ErrorKind, rounded};

use super::Outcome;
use crate::notation::Notation;
use crate::page::{Block, Page, Side, Table};
use crate::reply::Reply;
use crate::text::plain;
use crate::{layout, metrics};

/// The most notes shown. Points often differ only in the numbers of theirs.
const MOST_NOTES: usize = 12;

/// A headroom is known to no more.
const HEADROOM_DIGITS: usize = 2;

/// The page of a whole sweep.
pub(super) fn page(outcomes: &[Outcome]) -> Page {
    if !outcomes.iter().all(fits_a_row) {
        return Page { title: None, blocks: outcomes.iter().flat_map(section).collect() };
    }

    let answers = answers(outcomes);
    let mut basis = Basis::default();
    for answer in &answers {
        basis.add(answer);
    }

    let table = table(outcomes, &metrics::main(&answers));
    Page { title: title(outcomes), blocks: vec![Block::Table(table), basis.block()] }
}

pub(super) fn answers(outcomes: &[Outcome]) -> Vec<&Answer> {
    outcomes.iter().filter_map(Outcome::main_answer).collect()
}

pub(super) fn title(outcomes: &[Outcome]) -> Option<String> {
    outcomes.iter().find_map(Outcome::main_answer)?.title.clone()
}

pub(super) fn fits_a_row(outcome: &Outcome) -> bool {
    match &outcome.result {
        Ok(Reply::Answer(answer)) => {
            answer.plan.is_none() && answer.levels.is_empty() && answer.shapes.is_empty()
        }
        Ok(Reply::Comparison(_)) => false,
        Err(_) => true,
    }
}

/// One point in full, under a heading.
pub(super) fn section(outcome: &Outcome) -> Vec<Block> {
    let mut blocks = vec![Block::Lead(format!("At {}:", outcome.point_text()))];
    match &outcome.result {
        Ok(reply) => blocks.extend(reply.report().page().blocks),
        Err(error) => blocks.push(Block::Text(error.to_string())),
    }
    blocks
}

/// The swept keys, the size if there is one, the metrics of these names, the method, and the headroom.
pub(super) fn table(outcomes: &[Outcome], names: &[String]) -> Table {
    let mut header = Vec::new();
    if let Some(first) = outcomes.first() {
        header.extend(first.point.values.keys().cloned());
    }
    if let Some(answer) = outcomes.iter().find_map(Outcome::main_answer) {
        header.extend(answer.sizing.as_ref().map(|sizing| sizing.vary.to_string()));
    }
    header.extend(names.iter().cloned());
    header.push("method".into());
    if outcomes.iter().filter_map(Outcome::main_answer).any(|answer| headroom(answer).is_some()) {
        header.push("headroom".into());
    }
    if outcomes.iter().filter_map(Outcome::main_answer).any(|answer| answer.clearing.is_some()) {
        header.push("clears in".into());
    }

    let mut table = Table::headed(&[Side::Right], header);
    for outcome in outcomes {
        table.push(row(outcome, names));
    }
    table
}

pub(super) fn row(outcome: &Outcome, names: &[String]) -> Vec<String> {
    let mut row: Vec<String> = outcome.point.values.values().map(plain).collect();
    let Some(answer) = outcome.main_answer() else {
        let is_unstable =
            outcome.result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Unstable);
        row.push(if is_unstable { "no steady state" } else { "no answer" }.into());
        return row;
    };

    let notation = Notation::of(answer);
    if let Some(sizing) = &answer.sizing {
        row.push(notation.size(sizing, Some(sizing.value)));
    }
    row.extend(names.iter().map(|name| notation.cell_named(&answer.metrics, name)));
    row.push(match answer.order {
        Some(order) => format!("{}, order {order}", answer.method),
        None => answer.method.to_string(),
    });
    row.extend(headroom(answer));
    row.extend(clearing(answer));
    row
}

/// The cell of a backlog: the median time until it has cleared.
fn clearing(answer: &Answer) -> Option<String> {
    let median = answer.clearing?.median;

    Some(median.map_or("beyond the span".into(), |time| layout::clearing_time(time, answer.timed)))
}

/// The cell of a size that can have a headroom.
fn headroom(answer: &Answer) -> Option<String> {
    let sizing = answer.sizing.as_ref().filter(|sizing| sizing.headroom_sentence.is_some())?;
    let percent = |share: f64| format!("{}%", rounded(100.0 * share, HEADROOM_DIGITS));

    Some(sizing.headroom.map_or("unknown".into(), percent))
}

/// How far to trust the rows, and what they assumed, gathered answer by answer.
#[derive(Debug, Default)]
pub(super) struct Basis {
    has_answer: bool,
    has_approximation: bool,
    has_series: bool,
    notes: Vec<String>,
    has_more_notes: bool,
}

impl Basis {
    pub fn add(&mut self, answer: &Answer) {
        self.has_answer = true;
        self.has_approximation |= !answer.exact;
        self.has_series |= !answer.series.is_empty();

        for note in &answer.notes {
            if self.notes.contains(note) {
                continue;
            }
            if self.notes.len() < MOST_NOTES {
                self.notes.push(note.clone());
            } else {
                self.has_more_notes = true;
            }
        }
    }

    pub fn block(&self) -> Block {
        let trust = if self.has_approximation {
            "Chains and closed forms are exact. The others are approximate: \
             ± is an estimated error or a 95% interval."
        } else {
            "Every figure is exact."
        };

        let mut notes = self.notes.clone();
        if self.has_series {
            notes.push("each point's series is in the output of --format csv or json".into());
        }
        if self.has_more_notes {
            notes.push("more notes are in the output of --format json".into());
        }
        Block::Basis { trust: self.has_answer.then(|| trust.into()), notes }
    }
}
