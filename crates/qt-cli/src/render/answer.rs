//! One answer, for people.

use qt_model::{Answer, Figure, Interval, Level, Part, Plan, Shape, rate_text, rounded, time_text};

use super::cells::{cell_named, main_metrics, names, rough, size_text};
use super::page::{Block, Page};

fn table(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>, sides: &str) -> Block {
    Block::Table([header].into_iter().chain(rows).collect(), sides.into(), true)
}

/// The main figures in a sentence, for a reader who asked for no size.
pub fn sentence(answer: &Answer) -> String {
    let each = |name: &String| {
        answer
            .figure(name)
            .map(|figure| format!("{}: {}", figure.metric.meaning(), rough(figure, answer.timed)))
    };
    let parts: Vec<String> = main_metrics(&[answer]).iter().take(5).filter_map(each).collect();
    format!("In short, {}.", parts.join("; "))
}

pub fn page(answer: &Answer) -> Page {
    let (mut blocks, timed) = (Vec::new(), answer.timed);
    if let Some(sizing) = &answer.sizing {
        blocks.push(Block::Lead(sizing.sentence.clone()));
        let others = sizing.alternatives.iter().map(|other| {
            vec![size_text(sizing, other.value, timed), format!("by {}", other.label)]
        });
        blocks.push(
            answer
                .plan
                .as_ref()
                .map_or_else(|| Block::Table(others.collect(), "rl".into(), false), intervals),
        );
        blocks.extend(sizing.explanation.clone().map(Block::Text));
    }
    blocks.push(Block::Text(answer.system.clone()));
    let row = |figure: &Figure| {
        let (value, error) = figure.texts(timed);
        vec![
            figure.metric.to_string(),
            value,
            if error.is_empty() { error } else { format!("± {error}") },
            figure.metric.meaning(),
        ]
    };
    blocks.extend(
        (!answer.metrics.is_empty())
            .then(|| Block::Table(answer.metrics.iter().map(row).collect(), "lrll".into(), false)),
    );
    for (name, list) in [("class", &answer.classes), ("station", &answer.stations)] {
        blocks.extend((!list.is_empty()).then(|| parts(name, list, timed)));
    }
    blocks.extend(bounds(answer).map(Block::Text));
    blocks.extend((!answer.shapes.is_empty()).then(|| shapes(answer)).into_iter().flatten());
    blocks.extend((!answer.levels.is_empty()).then(|| levels(&answer.levels)));
    blocks.push(Block::Basis(Some(answer.trust.clone()), answer.notes.clone()));
    Page { title: answer.title.clone(), blocks }
}

fn levels(levels: &[Level]) -> Block {
    let number =
        |value: Option<f64>, digits| value.map(|value| rounded(value, digits)).unwrap_or_default();
    let errors = levels.iter().any(|level| level.error > Some(0.0));
    let header = [
        "n",
        "p(n)",
        if errors { "±" } else { "" },
        if levels[0].found.is_some() { "found by arrivals" } else { "" },
    ];
    let row = |level: &Level| {
        vec![
            level.present.to_string(),
            rounded(level.probability, 6),
            number(level.error.filter(|_| errors), 2),
            number(level.found, 6),
        ]
    };
    table(header.map(String::from).to_vec(), levels.iter().map(row), "rl")
}

fn shapes(answer: &Answer) -> [Block; 2] {
    let (sizing, timed) = (answer.sizing.as_ref(), answer.timed);
    let names = if sizing.is_some() { Vec::new() } else { main_metrics(&[answer]) };
    let range = match (sizing, answer.shape_range(None)) {
        (Some(sizing), Some((least, most))) => format!(
            ", anything from {} to {}",
            size_text(sizing, Some(least), timed),
            size_text(sizing, Some(most), timed)
        ),
        _ => String::new(),
    };
    let row = |shape: &Shape| {
        let figure = |name: &String| {
            shape
                .metrics
                .iter()
                .find(|figure| figure.metric.name() == name)
                .map_or("none".into(), |figure| rough(figure, timed))
        };
        [shape.side.to_owned(), rounded(shape.skewness, 3)]
            .into_iter()
            .chain(sizing.map(|sizing| size_text(sizing, shape.value, timed)))
            .chain(names.iter().map(figure))
            .collect()
    };
    let header = ["side".into(), "skewness".into()]
        .into_iter()
        .chain(sizing.map(|sizing| sizing.vary.to_string()))
        .chain(names.clone())
        .collect();
    [
        Block::Text(format!(
            "A mean and a cv leave the shape open. With another skewness, one side at a time{range}:"
        )),
        table(header, answer.shapes.iter().map(row), "lr"),
    ]
}

fn intervals(plan: &Plan) -> Block {
    let (names, first) =
        (names(plan.intervals.iter().map(|interval| &interval.metrics)), &plan.intervals[0]);
    let added = plan
        .intervals
        .iter()
        .any(|interval| interval.steady_servers.is_some_and(|steady| steady != interval.servers));
    let header = ["interval", "arrivals", "servers"]
        .into_iter()
        .chain(added.then_some("without backlog"))
        .chain(first.roster.map(|_| "roster"));
    let row = |interval: &Interval| {
        let counts = [
            Some(interval.servers as u64),
            interval.steady_servers.filter(|_| added).map(|steady| steady as u64),
            interval.roster,
        ];
        let cells = [interval.label.clone(), rounded(interval.arrivals, 7)]
            .into_iter()
            .chain(counts.into_iter().flatten().map(|count| count.to_string()));
        cells
            .chain(names.iter().map(|name| {
                interval
                    .metrics
                    .iter()
                    .find(|figure| figure.metric.name() == name)
                    .map(|figure| rough(figure, true))
                    .unwrap_or_default()
            }))
            .collect()
    };
    table(
        header.map(String::from).chain(names.clone()).collect(),
        plan.intervals.iter().map(row),
        "lr",
    )
}

fn bounds(answer: &Answer) -> Option<String> {
    let (bounds, timed) = (answer.bounds.as_ref()?, answer.timed);
    let mut text = bounds
        .bottleneck
        .as_ref()
        .map(|name| format!("The bottleneck is {name}. "))
        .unwrap_or_default();
    text += &format!("The response time is at least {}", time_text(bounds.min_response, timed));
    text.extend(
        bounds
            .max_throughput
            .map(|most| format!(", and the throughput at most {}", rate_text(most, timed))),
    );
    text.extend(
        bounds
            .saturation
            .map(|users| format!("; it saturates at a population of {}", rounded(users, 4))),
    );
    Some(text + ". A station's figures are for one visit.")
}

/// A few parts stand side by side, and many one below the other.
fn parts(kind: &str, parts: &[Part], timed: bool) -> Block {
    let mut names = names(parts.iter().map(|part| &part.metrics));
    if names.len() > 6 {
        names
            .retain(|name| parts.iter().any(|part| cell_named(&part.metrics, name, timed) != "0%"));
    }
    let row = |part: &Part| {
        let extras = part
            .visits
            .map(|visits| rounded(visits, 6))
            .into_iter()
            .chain(part.demand.map(|demand| time_text(demand, timed)));
        [part.name.clone()]
            .into_iter()
            .chain(names.iter().map(|name| cell_named(&part.metrics, name, timed)))
            .chain(extras)
            .collect()
    };
    let header = [kind.to_owned()]
        .into_iter()
        .chain(names.clone())
        .chain(parts[0].visits.iter().flat_map(|_| ["visits".into(), "demand".into()]))
        .collect();
    let rows: Vec<Vec<String>> = [header].into_iter().chain(parts.iter().map(row)).collect();
    let turned = || {
        (0..rows[0].len())
            .map(|column| rows.iter().map(|row| row[column].clone()).collect())
            .collect()
    };
    Block::Table(if parts.len() > 5 { rows.clone() } else { turned() }, "lr".into(), true)
}
