//! Methods side by side, for people.

use qt_model::{Compared, Comparison, Figure, rounded, time_text};

use super::grid::{grid, paragraph};
use super::tables::{cell, heading, notes};

/// The metrics worth a column: those asked for, or else the main ones that are not 0.
pub fn shown(comparison: &Comparison) -> Vec<&Figure> {
    let all = &comparison.reference().metrics;
    let is_main = |figure: &&Figure| {
        ["in_system", "wait", "p_wait", "p_block", "p_abandon"].contains(&figure.metric.name())
            && figure.value > 0.0
    };
    all.iter()
        .filter(|figure| all.len() < 10 || all[0].metric.name() != "in_system" || is_main(figure))
        .collect()
}

/// The header and a row for each method.
pub fn rows(comparison: &Comparison) -> Vec<Vec<String>> {
    let (timed, shown) = (comparison.reference().timed, shown(comparison));
    let header = shown.iter().flat_map(|figure| [figure.metric.to_string(), String::new()]);
    let row = |(at, method): (usize, &Compared)| {
        let cells = shown.iter().flat_map(|reference| {
            match method.answer.figure(reference.metric.name()) {
                Some(figure) if at == 0 => [cell(figure, timed), String::new()],
                Some(figure) => {
                    let mut rough = figure.clone();
                    rough.error = None;
                    let gap = |(share, covered): (f64, bool)| {
                        let percent = if share.abs() < 5e-5 {
                            "0".into()
                        } else {
                            rounded(100.0 * share.abs(), if share.abs() < 1.0 { 2 } else { 3 })
                        };
                        format!(
                            "{}{percent}%{}",
                            if share < 0.0 { "-" } else { "+" },
                            if covered { " ~" } else { "" }
                        )
                    };
                    [
                        rough.texts(timed).0,
                        comparison.difference(figure).map(gap).unwrap_or_default(),
                    ]
                }
                None => Default::default(),
            }
        });
        let seconds = rounded(method.seconds, 2).parse().unwrap_or(method.seconds);
        [method.label.clone()].into_iter().chain(cells).chain([time_text(seconds, true)]).collect()
    };
    let header = ["method".into()].into_iter().chain(header).chain(["time".into()]).collect();
    [header].into_iter().chain(comparison.methods.iter().enumerate().map(row)).collect()
}

pub fn legend(comparison: &Comparison) -> String {
    let reference = comparison.reference();
    let noise = if reference.exact { "" } else { "; ~ marks one within its interval" };
    format!(
        "{} Beside each figure is its difference from the {}{noise}.",
        reference.trust, reference.method
    )
}

pub fn table(comparison: &Comparison) -> String {
    let (reference, align) =
        (comparison.reference(), format!("l{}r", "rl".repeat(shown(comparison).len())));
    let foot = paragraph(&legend(comparison), 0) + &notes(&reference.notes);
    [heading(reference.title.as_ref(), &reference.system), grid(rows(comparison), &align), foot]
        .join("\n")
}
