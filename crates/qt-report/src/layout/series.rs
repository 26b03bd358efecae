//! A span of time: when its backlog clears, and a line for each of its rows.

use qt_model::{Answer, Clearing, ClearingTime, Dimension, Figure, Row, time_text};

use super::row_times::RowTimes;
use crate::digits::{self, Quantity, Reading};
use crate::metrics;
use crate::notation::Notation;
use crate::page::Side::{Left, Right};
use crate::page::{Block, Table};
use crate::unit::Unit;

/// A series of up to this many rows is shown whole: a day of quarter-hours.
const MOST_ROWS: usize = 100;

/// Of a longer one, these many of the first, the worst and the last rows are shown.
const FIRST_ROWS: usize = 12;
const WORST_ROWS: usize = 12;
const LAST_ROWS: usize = 4;

/// The columns where no metric was asked for. The losses are left out if they never happen.
const USUAL: [&str; 4] = ["in_system", "utilization", "p_wait", "wait"];
const LOSSES: [&str; 2] = ["p_block", "p_abandon"];

/// The same under an autoscaler, with clients, and of a language-model server.
const OF_AN_AUTOSCALER: [&str; 5] = ["replicas", "throughput", "utilization", "wait", "wait_p99"];
const OF_CLIENTS: [&str; 5] = ["p_fail", "goodput", "throughput", "attempts", "in_system"];
const OF_TOKENS: [&str; 4] = ["ttft", "tpot", "throughput", "in_system"];

/// The same where nobody arrives.
const OF_A_BACKLOG: [&str; 3] = ["in_system", "in_queue", "utilization"];

/// The time to clear is told without an error that is below this share of it.
const NEGLIGIBLE: f64 = 5e-4;

/// One column of figures.
pub(super) struct Column<'a> {
    pub header: String,
    pub metric: &'a str,
    pub rows: &'a [Row],
}

/// The metrics that the rows show: those that the user named, and then the usual ones.
pub(crate) fn shown(answer: &Answer) -> Vec<&str> {
    let figures = || answer.series.iter().flat_map(|row| &row.metrics);
    let exists = |name: &&str| figures().any(|figure| figure.metric.name() == *name);
    let happens = |name: &&str| figures().any(|it| it.metric.name() == *name && it.value > 0.0);

    let mut names: Vec<&str> = answer.timeline.named.iter().map(|metric| metric.name()).collect();
    if !answer.timeline.has_only_named {
        // Only an autoscaler has cold starts unasked, and failures hold all the losses.
        let is_autoscaled = exists(&"p_cold");
        let has_clients = exists(&"attempts");

        names.extend(is_autoscaled.then_some("replicas"));
        names.extend(match () {
            () if has_clients => &OF_CLIENTS[..],
            () if exists(&"ttft") => &OF_TOKENS,
            () if is_autoscaled => &OF_AN_AUTOSCALER,
            () if exists(&"wait") => &USUAL,
            () => &OF_A_BACKLOG,
        });
        names.extend(LOSSES.into_iter().filter(happens).filter(|_| !has_clients));
    }

    let is_first = |&(place, name): &(usize, &&str)| !names[..place].contains(name);
    names.iter().enumerate().filter(is_first).map(|(_, &name)| name).filter(exists).collect()
}

/// The table of an answer's rows; nothing if it has none.
pub(super) fn blocks(answer: &Answer) -> Vec<Block> {
    let column = |metric| Column { header: String::from(metric), metric, rows: &answer.series };

    with_columns(answer, &shown(answer).into_iter().map(column).collect::<Vec<_>>())
}

/// The same with these columns, whose rows are of the same times.
pub(super) fn with_columns(answer: &Answer, columns: &[Column]) -> Vec<Block> {
    let rows = &answer.series;
    if rows.is_empty() {
        return Vec::new();
    }
    if rows.len() <= MOST_ROWS {
        return vec![Block::Table(table(answer, columns, &Vec::from_iter(0..rows.len())))];
    }

    let metric = telling(answer, columns);
    let text = format!(
        "Of {} rows, these are the first, the last, and those with the worst {metric}. \
         --format csv or json gives them all.",
        rows.len()
    );
    vec![Block::Table(table(answer, columns, &picked(rows, metric))), Block::Text(text)]
}

/// What the figures of the whole are of, unless that is the long run.
pub(super) fn caption(answer: &Answer) -> Option<Block> {
    let text = match answer.at {
        Some(at) => {
            format!("At time {}, and for one who arrives then:", time_text(at, answer.timed))
        }
        None if answer.series.is_empty() => return None,
        None => "Over the whole span:".into(),
    };
    Some(Block::Text(text))
}

/// How long the backlog lasts, in a sentence.
pub(super) fn clearing(answer: &Answer) -> Option<String> {
    let Clearing { start_with, median, p95, .. } = answer.clearing?;
    let text = |time| clearing_time(time, answer.timed);

    let last_row = answer.series.last().map_or(0.0, |last| last.to);
    let end = time_text(last_row.max(answer.at.unwrap_or(0.0)), answer.timed);

    let fate = match (median, p95) {
        (Some(median), Some(p95)) if median == p95 => format!("is gone after {}", text(median)),
        (Some(median), Some(p95)) => format!(
            "is gone after about {} (the median), and in 95% of cases within {}",
            text(median),
            text(p95)
        ),
        (Some(median), None) => format!(
            "is gone after about {} (the median), but lasts beyond {end} in over 5% of cases",
            text(median)
        ),
        (None, _) => format!("most likely lasts beyond {end}"),
    };
    Some(format!("With {start_with} present at the start, the waiting line {fate}."))
}

/// To four digits, or else with the error that these would hide.
pub(crate) fn clearing_time(time: ClearingTime, timed: bool) -> String {
    let unit = Unit::fitting(Dimension::Time, time.value, timed);
    let error = time.error.filter(|&error| error > NEGLIGIBLE * time.value);

    Quantity { error, unit, ..Quantity::exact(time.value) }.reading().to_string()
}

/// The metric by which rows are better or worse.
fn telling<'a>(answer: &Answer, columns: &[Column<'a>]) -> &'a str {
    let is_telling = |name: &&str| {
        !answer.timeline.named.is_empty() || ["p_fail", "ttft", "wait"].contains(name)
    };
    let mut names = columns.iter().map(|column| column.metric);

    names.clone().find(is_telling).or(names.next()).unwrap_or_default()
}

/// The places of the rows that stand for a long series, in order.
fn picked(rows: &[Row], metric: &str) -> Vec<usize> {
    let is_better_high =
        metric.starts_with("service_level") || ["p_no_wait", "goodput"].contains(&metric);
    let badness = |place: usize| match rows[place].figure(metric) {
        Some(figure) if is_better_high => -figure.value,
        Some(figure) => figure.value,
        None => f64::NEG_INFINITY,
    };

    let mut places = Vec::from_iter(FIRST_ROWS..rows.len() - LAST_ROWS);
    places.sort_by(|&one, &other| badness(other).total_cmp(&badness(one)));
    places.truncate(WORST_ROWS);

    places.extend((0..FIRST_ROWS).chain(rows.len() - LAST_ROWS..rows.len()));
    places.sort_unstable();
    places
}

/// The rows at these places, with a mark where some are left out. Each figure has its error beside it.
fn table(answer: &Answer, columns: &[Column], places: &[usize]) -> Table {
    let times = RowTimes::of(answer);
    let has_arrivals = answer.series.iter().any(|row| row.arrivals.is_some());
    let has_servers = answer.series.iter().any(|row| row.servers.is_some());

    let mut header = times.header();
    header.extend(has_arrivals.then(|| "arrivals".into()));
    header.extend(has_servers.then(|| "servers".into()));

    let mut sides = vec![Right; header.len()];
    sides[0] = times.side();
    for column in columns {
        header.extend([column.header.clone(), String::new()]);
        sides.extend([Right, Left]);
    }

    let mut table = Table::headed(&sides, header);
    for (line, &place) in places.iter().enumerate() {
        if line > 0 && places[line - 1] + 1 < place {
            table.push(vec!["…".into()]);
        }

        let row = &answer.series[place];
        let mut cells = times.cells(row);
        cells.extend(has_arrivals.then(|| row.arrivals.map(digits::number).unwrap_or_default()));
        cells.extend(has_servers.then(|| row.servers.map(digits::number).unwrap_or_default()));

        for column in columns {
            let figures = column.rows.get(place).map_or(&[][..], |row| &row.metrics);
            let figure = metrics::named(figures, column.metric);
            cells.extend(figure.map(|it| compact(it, Notation::of(answer))).unwrap_or_default());
        }
        table.push(cells);
    }
    table
}

/// A value with its unit, and its error without.
fn compact(figure: &Figure, notation: Notation) -> [String; 2] {
    let Reading { value, error } = notation.in_a_row(figure);
    let bare =
        |error: String| format!("±{}", error.trim_end_matches(|it: char| !it.is_ascii_digit()));

    [value, error.map(bare).unwrap_or_default()]
}
