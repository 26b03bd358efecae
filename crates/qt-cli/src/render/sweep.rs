//! A sweep, for people.

use qt_model::{Answer, Error, ErrorKind, Point};

use super::cells::{cell_named, main_metrics, plain, point, size_text};
use super::page::{Block, Page};
use crate::reply::Reply;

pub type Outcome = (Point, Result<Reply, Error>);

/// Answers share one table. Other results follow each other.
pub fn page(results: &[Outcome]) -> Page {
    let replies = || results.iter().filter_map(|result| result.1.as_ref().ok());
    let is_brief = |answer: &Answer| {
        answer.plan.is_none() && answer.levels.is_empty() && answer.shapes.is_empty()
    };
    if !replies().all(|reply| reply.answer().is_some_and(is_brief)) {
        let blocks = |(at, result): &Outcome| {
            let own = result.as_ref().map_or_else(
                |error| vec![Block::Text(error.to_string())],
                |reply| super::page(reply).blocks,
            );
            [Block::Lead(format!("At {}:", point(at)))].into_iter().chain(own)
        };
        return Page { title: None, blocks: results.iter().flat_map(blocks).collect() };
    }
    let answers: Vec<&Answer> = replies().filter_map(Reply::answer).collect();
    let (names, sizing) =
        (main_metrics(&answers), answers.first().and_then(|answer| answer.sizing.as_ref()));
    let keys = results.first().into_iter().flat_map(|result| result.0.values.keys().cloned());
    let header = keys
        .chain(sizing.map(|sizing| sizing.vary.to_string()))
        .chain(names.clone())
        .chain(["method".into()])
        .collect();
    let row = |(point, result): &Outcome| {
        let mut row: Vec<String> = point.values.values().map(plain).collect();
        match result.as_ref().map(Reply::answer) {
            Ok(Some(answer)) => {
                row.extend(
                    answer
                        .sizing
                        .as_ref()
                        .map(|sizing| size_text(sizing, Some(sizing.value), answer.timed)),
                );
                row.extend(
                    names.iter().map(|name| cell_named(&answer.metrics, name, answer.timed)),
                );
                row.push(answer.order.map_or(answer.method.to_string(), |order| {
                    format!("{}, order {order}", answer.method)
                }));
            }
            Err(error) if error.kind() == ErrorKind::Unstable => row.push("no steady state".into()),
            _ => row.push("no answer".into()),
        }
        row
    };
    let mut assumed: Vec<String> = Vec::new();
    for note in answers.iter().flat_map(|answer| &answer.notes) {
        if assumed.len() < 12 && !assumed.contains(note) {
            assumed.push(note.clone());
        }
    }
    let trust = if answers.iter().all(|answer| answer.exact) {
        "Every figure is exact."
    } else {
        "Chains and closed forms are exact. The others are approximate: ± is an estimated error or a 95% interval."
    };
    let blocks = vec![
        Block::Table(
            [header].into_iter().chain(results.iter().map(row)).collect(),
            "r".into(),
            true,
        ),
        Block::Basis((!answers.is_empty()).then(|| trust.into()), assumed),
    ];
    Page { title: answers.first().and_then(|answer| answer.title.clone()), blocks }
}
