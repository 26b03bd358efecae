//! Methods side by side, for people.

use qt_model::{Compared, Comparison, rounded, time_text};

use super::cells::{cell, main_metrics, rough};
use super::page::{Block, Page};

fn gap((share, covered): (f64, bool)) -> String {
    let percent = if share.abs() < 5e-5 {
        "0".into()
    } else {
        rounded(100.0 * share.abs(), if share.abs() < 1.0 { 2 } else { 3 })
    };
    format!("{}{percent}%{}", if share < 0.0 { "-" } else { "+" }, if covered { " ~" } else { "" })
}

pub fn page(comparison: &Comparison) -> Page {
    let reference = comparison.reference();
    let (timed, names) = (reference.timed, main_metrics(&[reference]));
    let row = |(at, method): (usize, &Compared)| {
        let cells = names.iter().flat_map(|name| match method.answer.figure(name) {
            Some(figure) if at == 0 => [cell(figure, timed), String::new()],
            Some(figure) => {
                [rough(figure, timed), comparison.difference(figure).map(gap).unwrap_or_default()]
            }
            None => Default::default(),
        });
        let seconds = rounded(method.seconds, 2).parse().unwrap_or(method.seconds);
        [method.label.clone()].into_iter().chain(cells).chain([time_text(seconds, true)]).collect()
    };
    let header = ["method".into()]
        .into_iter()
        .chain(names.iter().flat_map(|name| [name.clone(), String::new()]))
        .chain(["time".into()])
        .collect();
    let table = Block::Table(
        [header].into_iter().chain(comparison.methods().iter().enumerate().map(row)).collect(),
        format!("l{}r", "rl".repeat(names.len())),
        true,
    );
    let noise = if reference.exact { "" } else { "; ~ marks one within its interval" };
    let trust = format!(
        "{} Beside each figure is its difference from the {}{noise}.",
        reference.trust, reference.method
    );
    Page {
        title: reference.title.clone(),
        blocks: vec![
            Block::Text(reference.system.clone()),
            table,
            Block::Basis(Some(trust), reference.notes.clone()),
        ],
    }
}
