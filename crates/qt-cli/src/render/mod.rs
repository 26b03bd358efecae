//! Results as text: tables and pages for people, JSON and CSV for programs.

mod answer;
mod cells;
mod comparison;
mod data;
mod fit;
mod grid;
mod page;
pub mod sweep;

use crate::reply::Reply;
pub use cells::{main_metrics, plain, point};
pub use data::{csv, csv_text, json, records, sweep_line};
pub use grid::grid;
pub use page::{Page, notes};

fn page(reply: &Reply) -> Page {
    match reply {
        Reply::Answer(answer) => answer::page(answer),
        Reply::Fit(fit) => fit::page(fit),
        Reply::Comparison(comparison) => comparison::page(comparison),
    }
}

/// The same page, which always opens with the answer in a sentence.
pub fn report(reply: &Reply) -> Page {
    let mut page = page(reply);
    let unsized_answer = match reply {
        Reply::Answer(answer) => Some(&**answer).filter(|answer| answer.sizing.is_none()),
        Reply::Comparison(comparison) => Some(comparison.reference()),
        Reply::Fit(_) => None,
    };
    page.blocks
        .splice(..0, unsized_answer.map(|answer| page::Block::Lead(answer::sentence(answer))));
    // A manager does not know the metrics by name.
    if let Some(sizing) = reply.answer().and_then(|answer| answer.sizing.as_ref())
        && let Some(page::Block::Lead(lead)) = page.blocks.first_mut()
    {
        lead.extend(
            sizing
                .targets
                .iter()
                .map(|target| format!(" ({}: {}.)", target.metric, target.metric.meaning())),
        );
    }
    page
}

pub fn table(reply: &Reply) -> String {
    let text = page(reply).text();
    let Reply::Fit(fit) = reply else { return text };
    // The description is a comment, so that the whole is a model file.
    text.lines().map(|line| format!("# {line}").trim_end().to_owned() + "\n").collect::<String>()
        + "\n"
        + &fit.model
}
