//! Answers for people.

use qt_model::{Answer, Error, Figure, Part, Point, Sizing, Vary, rate_text, rounded};
use serde_json::Value;

use super::grid::{grid, paragraph};

/// A figure with its error, as one cell.
pub fn cell(figure: &Figure, timed: bool) -> String {
    match figure.texts(timed) {
        (value, error) if error.is_empty() => value,
        (value, error) => format!("{value} ± {error}"),
    }
}

pub fn size_text(sizing: &Sizing, value: Option<f64>, timed: bool) -> String {
    value.map_or("none".into(), |value| {
        if sizing.vary == Vary::ArrivalRate { rate_text(value, timed) } else { value.to_string() }
    })
}

pub fn heading(title: Option<&String>, system: &str) -> String {
    title.map(|title| paragraph(title, 0)).unwrap_or_default() + &paragraph(system, 2)
}

pub fn notes(notes: &[String]) -> String {
    notes.iter().map(|note| paragraph(&format!("Note: {note}."), 6)).collect()
}

pub fn answer(answer: &Answer) -> String {
    let mut blocks = Vec::new();
    if let Some(sizing) = &answer.sizing {
        let other = |other: &qt_model::Alternative| {
            vec![size_text(sizing, other.value, answer.timed), format!("by {}", other.label)]
        };
        let others = (!sizing.alternatives.is_empty())
            .then(|| grid(sizing.alternatives.iter().map(other), "rl"));
        blocks.push(paragraph(&sizing.sentence, 0) + &others.unwrap_or_default());
        blocks.extend(answer.plan.as_ref().map(|plan| grid(intervals(plan), "lr")));
        blocks.extend(sizing.explanation.as_ref().map(|text| paragraph(text, 0)));
    }
    blocks.push(heading(answer.title.as_ref(), &answer.system));
    let row = |figure: &Figure| {
        let (value, error) = figure.texts(answer.timed);
        vec![
            figure.metric.to_string(),
            value,
            if error.is_empty() { error } else { format!("± {error}") },
            figure.metric.meaning(),
        ]
    };
    blocks.push(grid(answer.metrics.iter().map(row), "lrll"));
    for (name, list) in [("class", &answer.classes), ("station", &answer.stations)] {
        blocks.extend((!list.is_empty()).then(|| parts(name, list, answer.timed)));
    }
    blocks.extend(bounds(answer).map(|text| paragraph(&text, 0)));
    if !answer.levels.is_empty() {
        let number = |value: Option<f64>, digits| {
            value.map(|value| rounded(value, digits)).unwrap_or_default()
        };
        let errors = answer.levels.iter().any(|level| level.error > Some(0.0));
        let found = answer.levels[0].found.is_some();
        let header = [
            "n",
            "p(n)",
            if errors { "±" } else { "" },
            if found { "found by arrivals" } else { "" },
        ]
        .map(String::from)
        .to_vec();
        let row = |level: &qt_model::Level| {
            vec![
                level.present.to_string(),
                rounded(level.probability, 6),
                number(level.error.filter(|_| errors), 2),
                number(level.found, 6),
            ]
        };
        blocks.push(grid([header].into_iter().chain(answer.levels.iter().map(row)), "rl"));
    }
    blocks.push(paragraph(&answer.trust, 0) + &notes(&answer.notes));
    blocks.join("\n")
}

/// The header and a row for each interval.
pub fn intervals(plan: &qt_model::Plan) -> Vec<Vec<String>> {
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
    let row = |interval: &qt_model::Interval| {
        let counts = [
            Some(interval.servers as u64),
            interval.steady_servers.filter(|_| added).map(|steady| steady as u64),
            interval.roster,
        ];
        let cells = [interval.label.clone(), rounded(interval.arrivals, 7)]
            .into_iter()
            .chain(counts.into_iter().flatten().map(|count| count.to_string()));
        let rough = |figure: &Figure| {
            let mut rough = figure.clone();
            rough.error = None;
            rough
        };
        let figures: Vec<Figure> = interval.metrics.iter().map(rough).collect();
        cells.chain(names.iter().map(|name| cell_named(&figures, name, true))).collect()
    };
    [header.map(String::from).chain(names.clone()).collect()]
        .into_iter()
        .chain(plan.intervals.iter().map(row))
        .collect()
}

pub fn bounds(answer: &Answer) -> Option<String> {
    let (bounds, timed) = (answer.bounds.as_ref()?, answer.timed);
    let mut text = bounds
        .bottleneck
        .as_ref()
        .map(|name| format!("The bottleneck is {name}. "))
        .unwrap_or_default();
    text += &format!(
        "The response time is at least {}",
        qt_model::time_text(bounds.min_response, timed)
    );
    text += &bounds
        .max_throughput
        .map(|most| format!(", and the throughput at most {}", rate_text(most, timed)))
        .unwrap_or_default();
    text += &bounds
        .saturation
        .map(|users| format!("; it saturates at a population of {}", rounded(users, 4)))
        .unwrap_or_default();
    Some(text + ". A station's figures are for one visit.")
}

/// The names of all these figures, each once.
pub fn names<'a>(lists: impl Iterator<Item = &'a Vec<Figure>>) -> Vec<String> {
    let mut names = Vec::new();
    for figure in lists.flatten() {
        if !names.iter().any(|name| name == figure.metric.name()) {
            names.push(figure.metric.to_string());
        }
    }
    names
}

pub fn cell_named(figures: &[Figure], name: &str, timed: bool) -> String {
    figures
        .iter()
        .find(|figure| figure.metric.name() == name)
        .map(|figure| cell(figure, timed))
        .unwrap_or_default()
}

/// A few parts stand side by side, and many one below the other.
fn parts(kind: &str, parts: &[Part], timed: bool) -> String {
    let mut names = names(parts.iter().map(|part| &part.metrics));
    let is_dull =
        |name: &String| parts.iter().all(|part| cell_named(&part.metrics, name, timed) == "0%");
    if names.len() > 6 {
        names.retain(|name| !is_dull(name));
    }
    let row = |part: &Part| {
        [part.name.clone()]
            .into_iter()
            .chain(names.iter().map(|name| cell_named(&part.metrics, name, timed)))
            .collect()
    };
    let mut rows: Vec<Vec<String>> = [[vec![kind.to_owned()], names.clone()].concat()]
        .into_iter()
        .chain(parts.iter().map(row))
        .collect();
    for (row, part) in rows[1..].iter_mut().zip(parts) {
        row.extend(
            part.visits
                .map(|visits| rounded(visits, 6))
                .into_iter()
                .chain(part.demand.map(|demand| qt_model::time_text(demand, timed))),
        );
    }
    rows[0].extend(parts[0].visits.iter().flat_map(|_| ["visits".into(), "demand".into()]));
    if parts.len() > 5 {
        return grid(rows, "lr");
    }
    grid(
        (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column].clone()).collect()),
        "lr",
    )
}

pub fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

pub fn point(point: &Point) -> String {
    point
        .values
        .iter()
        .map(|(key, value)| format!("{key} = {}", plain(value)))
        .collect::<Vec<_>>()
        .join(", ")
}

pub fn sweep(results: &[(&Point, Result<&Answer, &Error>)]) -> String {
    let answers = || results.iter().filter_map(|result| result.1.ok());
    let mut names = names(answers().map(|answer| &answer.metrics));
    let sizing = answers().find_map(|answer| answer.sizing.as_ref());
    // The usual metrics are too many to stand side by side.
    if names.len() >= 10 && names[0] == "in_system" {
        let is_target = |name: &str| {
            sizing.is_some_and(|sizing| {
                sizing.targets.iter().any(|target| target.metric.name() == name)
            })
        };
        let shows = |name: &str| {
            answers().any(|answer| answer.figure(name).is_some_and(|figure| figure.value > 0.0))
        };
        names.retain(|name| {
            is_target(name)
                || (["in_system", "wait", "utilization", "p_wait", "p_block", "p_abandon"]
                    .contains(&name.as_str())
                    && shows(name))
        });
    }
    let keys = results.first().into_iter().flat_map(|result| result.0.values.keys().cloned());
    let header = keys
        .chain(sizing.map(|sizing| sizing.vary.to_string()))
        .chain(names.clone())
        .chain(["method".into()])
        .collect();
    let row = |(point, result): &(&Point, Result<&Answer, &Error>)| {
        let mut row: Vec<String> = point.values.values().map(plain).collect();
        match result {
            Ok(answer) => {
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
            Err(error) if error.kind() == qt_model::ErrorKind::Unstable => {
                row.push("no steady state".into())
            }
            Err(_) => row.push("no answer".into()),
        }
        row
    };
    let mut assumed: Vec<String> = Vec::new();
    for note in answers().flat_map(|answer| &answer.notes) {
        if assumed.len() < 12 && !assumed.contains(note) {
            assumed.push(note.clone());
        }
    }
    let title = answers()
        .next()
        .and_then(|answer| answer.title.as_ref())
        .map(|title| paragraph(title, 0) + "\n");
    let errors = answers().any(|answer| !answer.exact).then_some(
        "\nChains and closed forms are exact; ± is the others' estimated error or 95% interval.\n",
    );
    title.unwrap_or_default()
        + &grid([header].into_iter().chain(results.iter().map(row)), "r")
        + errors.unwrap_or_default()
        + &notes(&assumed)
}
