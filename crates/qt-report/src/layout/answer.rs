//! One answer: the size if one was asked for, the figures, and how far to trust them.

use qt_model::{Answer, Bounds, Sizing, rate_text, rounded, time_text};

use super::{costs, levels, parts, plan, series, shapes, shifts};
use crate::metrics;
use crate::notation::Notation;
use crate::page::Side::{Left, Right};
use crate::page::{Block, Page, Table};

/// The most figures that one sentence can carry.
const FIGURES_IN_SHORT: usize = 5;

pub(crate) fn of_answer(answer: &Answer) -> Page {
    let notation = Notation::of(answer);
    let mut blocks = Vec::new();

    if let Some(sizing) = &answer.sizing {
        blocks.push(Block::Lead(sizing.sentence.clone()));
        match &answer.plan {
            Some(plan) => blocks.extend(plan::blocks(plan, notation)),
            None => blocks.push(Block::Table(alternatives(sizing, notation))),
        }
        blocks.extend(headroom(sizing));
        blocks.extend(sizing.explanation.clone().map(Block::Text));
        blocks.extend(sizing.range.as_ref().map(|range| Block::Text(range.sentence.clone())));
    }
    blocks.extend(answer.plan.iter().flat_map(|plan| &plan.cover).flat_map(shifts::blocks));

    blocks.extend(series::clearing(answer).map(Block::Lead));
    blocks.extend(answer.costs.iter().flat_map(|own| costs::blocks(own, answer)));
    blocks.extend(answer.recovery.iter().map(|own| Block::Lead(own.sentence.clone())));
    blocks.push(Block::Text(answer.system.clone()));
    blocks.extend(series::blocks(answer));

    if !answer.metrics.is_empty() {
        blocks.extend(series::caption(answer));
        blocks.push(Block::Table(figures(answer)));
    }

    for (kind, list) in [("class", &answer.classes), ("station", &answer.stations)] {
        if !list.is_empty() {
            blocks.push(Block::Table(parts::table(kind, list, answer)));
        }
    }
    if let Some(bounds) = &answer.bounds {
        blocks.push(Block::Text(bounds_text(bounds, answer.timed)));
    }

    blocks.extend(shapes::blocks(answer));
    blocks.extend(levels::block(&answer.levels));
    blocks.push(Block::Basis { trust: Some(answer.trust.clone()), notes: answer.notes.clone() });
    Page { title: answer.title.clone(), blocks }
}

/// Makes a page open with a sentence for a reader who does not know the metrics by name.
pub(crate) fn introduce(page: &mut Page, answer: &Answer) {
    match (&answer.sizing, page.blocks.first_mut()) {
        (Some(sizing), Some(Block::Lead(lead))) => {
            for target in &sizing.targets {
                *lead += &format!(" ({}: {}.)", target.metric, target.metric.meaning());
            }
        }
        (None, Some(Block::Lead(_))) => (),
        _ => page.blocks.insert(0, Block::Lead(in_short(answer))),
    }
}

fn in_short(answer: &Answer) -> String {
    let notation = Notation::of(answer);
    let clauses: Vec<String> = metrics::main(&[answer])
        .iter()
        .take(FIGURES_IN_SHORT)
        .filter_map(|name| answer.figure(name))
        .map(|figure| format!("{}: {}", figure.metric.meaning(), notation.rough(figure)))
        .collect();
    format!("In short, {}.", clauses.join("; "))
}

fn headroom(sizing: &Sizing) -> Option<Block> {
    let sentence = sizing.headroom_sentence.clone()?;
    Some(if sizing.is_tight() { Block::Alert(sentence) } else { Block::Text(sentence) })
}

fn alternatives(sizing: &Sizing, notation: Notation) -> Table {
    let mut table = Table::new(&[Right, Left]);
    for other in &sizing.alternatives {
        table.push(vec![notation.size(sizing, other.value), format!("by {}", other.label)]);
    }
    table
}

fn figures(answer: &Answer) -> Table {
    let notation = Notation::of(answer);
    let mut table = Table::new(&[Left, Right, Left]);

    for figure in &answer.metrics {
        let reading = notation.reading(figure);
        let error = reading.error.map(|error| format!("± {error}")).unwrap_or_default();
        table.push(vec![figure.metric.to_string(), reading.value, error, figure.metric.meaning()]);
    }
    table
}

fn bounds_text(bounds: &Bounds, timed: bool) -> String {
    let mut text = String::new();
    if let Some(station) = &bounds.bottleneck {
        text += &format!("The bottleneck is {station}. ");
    }

    text += &format!("The response time is at least {}", time_text(bounds.min_response, timed));
    if let Some(most) = bounds.max_throughput {
        text += &format!(", and the throughput at most {}", rate_text(most, timed));
    }
    if let Some(users) = bounds.saturation {
        text += &format!("; it saturates at a population of {}", rounded(users, 4));
    }
    text + ". A station's figures are for one visit."
}
