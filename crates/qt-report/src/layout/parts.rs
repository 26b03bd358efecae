//! The figures of each class or station.

use qt_model::{Answer, Dimension, Figure, Part, time_text};

use crate::notation::Notation;
use crate::page::Side::{Left, Right};
use crate::page::Table;
use crate::{digits, metrics};

/// This many parts fit side by side. More stand one below the other.
const SIDE_BY_SIDE: usize = 5;

/// Among more metrics than this, shares that are 0 in every part are left out.
const FEW_METRICS: usize = 6;

pub(super) fn table(kind: &str, parts: &[Part], answer: &Answer) -> Table {
    let notation = Notation::of(answer);
    let mut names = metrics::names(parts.iter().flat_map(|part| &part.metrics));
    if names.len() > FEW_METRICS {
        names.retain(|name| !is_never(parts, name));
    }

    let mut header = vec![kind.to_owned()];
    header.extend(names.iter().cloned());
    if parts.iter().any(|part| part.visits.is_some()) {
        header.extend(["visits".into(), "demand".into()]);
    }

    let mut table = Table::headed(&[Left, Right], header);
    for part in parts {
        let mut row = vec![part.name.clone()];
        row.extend(names.iter().map(|name| notation.cell_named(&part.metrics, name)));
        row.extend(part.visits.map(digits::number));
        row.extend(part.demand.map(|demand| time_text(demand, answer.timed)));
        table.push(row);
    }

    if parts.len() <= SIDE_BY_SIDE { table.turned() } else { table }
}

/// Whether a metric is the share of something that happens in none of the parts.
fn is_never(parts: &[Part], name: &str) -> bool {
    let is_nil = |figure: &Figure| {
        let is_zero = figure.value == 0.0 && figure.error.unwrap_or(0.0) == 0.0;
        is_zero && figure.metric.dimension() == Dimension::Share
    };
    parts.iter().all(|part| metrics::named(&part.metrics, name).is_some_and(is_nil))
}
