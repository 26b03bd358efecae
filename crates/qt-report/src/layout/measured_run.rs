//! A language model's measured run, beside its replay on the fitted server.

use qt_model::{Fit, MeasuredRun, Replayed, rounded, time_text};

use crate::page::Side::{Left, Right};
use crate::page::{Block, Page, Table};

pub(super) fn page(fit: &Fit, run: &MeasuredRun) -> Page {
    let lead =
        format!("{} rows, {} of them measured. A step takes {}.", fit.rows, run.rows, run.step);
    let misfit = format!(
        "The figures are of the measured rows. One request's ttft or tpot is typically {}% off.",
        rounded(100.0 * run.misfit, 2)
    );

    let blocks = vec![
        Block::Lead(lead),
        Block::Table(figures(run)),
        Block::Text(misfit),
        Block::Basis { trust: None, notes: fit.notes.clone() },
    ];
    Page { title: None, blocks }
}

fn figures(run: &MeasuredRun) -> Table {
    let header = ["", "measured", "replayed", "difference"].map(String::from);
    let mut table = Table::headed(&[Left, Right], header.into());

    for Replayed { metric, measured, replayed, .. } in &run.figures {
        let difference =
            (*measured > 0.0).then(|| format!("{:+.1}%", 100.0 * (replayed / measured - 1.0)));

        table.push(vec![
            metric.clone(),
            time_text(*measured, true),
            time_text(*replayed, true),
            difference.unwrap_or_default(),
        ]);
    }
    table
}
