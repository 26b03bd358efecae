//! Answers as text: tables for people, JSON and CSV for programs.

mod comparison;
mod data;
mod fit;
mod grid;
mod tables;

use qt_model::{Error, Point};

use crate::reply::Reply;
pub use data::{csv, csv_text, json, records, sweep_line};
pub use grid::grid;
pub use tables::{notes, point};

pub fn table(reply: &Reply) -> String {
    match reply {
        Reply::Answer(answer) => tables::answer(answer),
        Reply::Fit(fit) => fit::model_file(fit),
        Reply::Comparison(comparison) => comparison::table(comparison),
    }
}

/// Answers share one table. Other results follow each other.
pub fn sweep(results: &[(Point, Result<Reply, Error>)]) -> String {
    if results.iter().all(|result| result.1.as_ref().map_or(true, |reply| reply.answer().is_some()))
    {
        let answers = results.iter().filter_map(|(point, result)| {
            Some((point, result.as_ref().map(Reply::answer).transpose()?))
        });
        return tables::sweep(&answers.collect::<Vec<_>>());
    }
    let block = |(at, result): &(Point, Result<Reply, Error>)| {
        grid::paragraph(&format!("== {}", point(at)), 3)
            + &result.as_ref().map_or("no answer\n".into(), table)
    };
    results.iter().map(block).collect::<Vec<_>>().join("\n")
}
