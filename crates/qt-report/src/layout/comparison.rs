//! Methods side by side, each with its difference from the simulation or the replay.

use qt_model::{Compared, Comparison, Figure, Method, rounded, time_text};

use super::series::{self, Column};
use super::{levels, shapes};
use crate::digits::Quantity;
use crate::metrics;
use crate::notation::Notation;
use crate::page::Side::{Left, Right};
use crate::page::{Block, Page, Table};
use crate::unit::Unit;

/// A smaller difference is shown as 0: it lies beyond the four digits of the figures.
const LEAST_DIFFERENCE: f64 = 5e-5;

/// A figure that is nearly nothing beside the reference is shown as this much less, not as 100%.
const GREATEST_SHORTFALL: f64 = 0.9999;

/// With each by two methods, this many fit across a terminal.
const METRICS_OF_ROWS: usize = 3;

/// What a planner checks first.
const AGAINST_OBSERVED: [&str; 2] = ["wait", "p_abandon"];

pub(crate) fn of_comparison(comparison: &Comparison) -> Page {
    let reference = comparison.reference();
    let mut blocks = Vec::from_iter(against_observed(comparison).map(Block::Text));
    blocks.push(Block::Text(reference.system.clone()));

    blocks.extend(series::with_columns(reference, &columns_of_rows(comparison)));
    blocks.extend(comparison.methods().iter().filter_map(clearing));
    blocks.extend(series::caption(reference));

    blocks.push(Block::Table(table(comparison)));
    blocks.extend(shapes::blocks(reference));
    blocks.extend(levels::block(&reference.levels));

    let noise = if reference.exact { "" } else { "; ~ marks one within its interval" };
    let trust = format!(
        "{} Beside each figure is its difference from the {}{noise}.",
        reference.trust, reference.method
    );
    blocks.push(Block::Basis { trust: Some(trust), notes: reference.notes.clone() });
    Page { title: reference.title.clone(), blocks }
}

/// The first few metrics of the rows, each by every method.
fn columns_of_rows(comparison: &Comparison) -> Vec<Column<'_>> {
    let reference = comparison.reference();
    let mut names = series::shown(reference);
    if !reference.timeline.has_only_named {
        names.retain(|&name| name != "utilization");
        names.truncate(METRICS_OF_ROWS);
    }

    let mut columns = Vec::new();
    for metric in names {
        for (place, method) in comparison.methods().iter().enumerate() {
            let header = if place == 0 { metric.to_owned() } else { method.label.clone() };
            columns.push(Column { header, metric, rows: &method.answer.series });
        }
    }
    columns
}

fn clearing(method: &Compared) -> Option<Block> {
    Some(Block::Text(format!("{}: {}", method.label, series::clearing(&method.answer)?)))
}

/// How near the replay comes to what the log recorded, if it recorded waits.
fn against_observed(comparison: &Comparison) -> Option<String> {
    let replay = comparison.reference();
    let mut answers = comparison.methods().iter().map(|method| &method.answer);
    let observed = answers.find(|answer| answer.method == Method::Observed)?;
    let notation = Notation::of(replay);

    let clause = |name: &&str| {
        let predicted = replay.figure(name)?;
        let seen = observed.figure(name).filter(|seen| seen.value > 0.0)?;

        // Adding 0 turns −0 into 0.
        let percent = (100.0 * (predicted.value / seen.value - 1.0)).round() + 0.0;

        let [predicted, seen] = [predicted, seen].map(|figure| notation.rough(figure));
        Some(format!("{name} is {predicted} against {seen} ({percent:+.0}%)"))
    };
    let clauses: Vec<String> = AGAINST_OBSERVED.iter().filter_map(clause).collect();

    let sentence = format!("Predicted against observed: {}.", clauses.join(", and "));
    (!clauses.is_empty()).then_some(sentence)
}

/// A row for each method. Each metric has two columns: the figure, and its difference.
fn table(comparison: &Comparison) -> Table {
    let reference = comparison.reference();
    let notation = Notation::of(reference);
    let names = metrics::main(&[reference]);

    let mut header = vec!["method".to_owned()];
    let mut sides = vec![Left];
    for name in &names {
        header.extend([name.clone(), String::new()]);
        sides.extend([Right, Left]);
    }
    header.push("time".into());
    sides.push(Right);

    let mut table = Table::headed(&sides, header);
    for (index, method) in comparison.methods().iter().enumerate() {
        let is_reference = index == 0;
        let mut row = vec![method.label.clone()];
        for name in &names {
            row.extend(match method.answer.figure(name) {
                Some(figure) if is_reference => [notation.cell(figure), String::new()],
                Some(figure) => [notation.rough(figure), difference(comparison, figure)],
                None => [String::new(), String::new()],
            });
        }

        // Timings vary from run to run, so two digits are all that they have.
        let seconds = rounded(method.seconds, 2).parse().unwrap_or(method.seconds);
        row.push(time_text(seconds, true));
        table.push(row);
    }
    table
}

fn difference(comparison: &Comparison, figure: &Figure) -> String {
    let Some((share, is_within_interval)) = comparison.difference(figure) else {
        return String::new();
    };

    let size = share.abs();
    let percent = if size < LEAST_DIFFERENCE {
        "0%".to_owned()
    } else if share >= 1.0 || figure.value == 0.0 {
        format!("{}%", rounded(100.0 * size, 3))
    } else {
        Quantity::share(size.min(GREATEST_SHORTFALL), Unit::PERCENT).alone(2)
    };

    let sign = if share < 0.0 { "-" } else { "+" };
    let mark = if is_within_interval { " ~" } else { "" };
    format!("{sign}{percent}{mark}")
}
