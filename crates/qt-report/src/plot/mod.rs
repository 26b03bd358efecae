//! The charts that fit each kind of result. The first in a list is the main one.
//!
//! This module chooses what to show; [`crate::chart`] draws it. A new plot is a function that fills
//! a `Curves` or a `Bars`, and a line in one of the lists here. `--report` then has it, and `--plot`
//! does if it comes first. A chart with nothing to draw is dropped, so the function need not check.

mod axis;
mod clock;
mod figures;
mod fit;
mod laws;
mod plan;
mod series;
mod sizing;
mod sweep;
mod tuning;

use qt_model::{Answer, Comparison};

pub(crate) use fit::of_fit;
pub(crate) use sweep::of_sweep;
pub(crate) use tuning::of_tuning;

use crate::chart::Chart;
use laws::Source;

/// First what was asked for, then how the parts differ, then the laws behind the figures. An answer
/// with none of these gets its figures as bars.
pub(crate) fn of_answer(answer: &Answer) -> Vec<Chart> {
    let mut charts = Vec::new();
    if let Some(plan) = &answer.plan {
        charts.extend(plan::charts(plan));
    }
    if let Some(sizing) = &answer.sizing {
        charts.extend(sizing::charts(sizing, answer));
    }
    charts.extend(series::charts(&[Source { name: "", answer }]));
    charts.extend(figures::by_class(answer));
    charts.extend(figures::by_station(answer));
    charts.extend(laws::curves(&[Source { name: "", answer }]).map(Chart::from));

    charts.retain(Chart::is_drawable);
    if charts.is_empty() { figures::by_dimension(answer) } else { charts }
}

/// The rows and the laws that several methods give, one over the other; then the main figures by method.
pub(crate) fn of_comparison(comparison: &Comparison) -> Vec<Chart> {
    let methods = comparison.methods().iter();
    let sources: Vec<Source> =
        methods.map(|method| Source { name: &method.label, answer: &method.answer }).collect();

    // A law that only one method gives compares nothing, and comes last.
    let (shared, lone): (Vec<_>, Vec<_>) =
        laws::curves(&sources).into_iter().partition(|law| law.count() > 1);

    let mut charts = series::charts(&sources);
    charts.extend(shared.into_iter().map(Chart::from));
    charts.extend(figures::by_method(comparison));
    charts.extend(lone.into_iter().map(Chart::from));
    charts.retain(Chart::is_drawable);
    charts
}

fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}
