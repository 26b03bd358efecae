//! A schedule that is too long to read row by row: a line for each day or week, and a week as a grid.

use std::collections::BTreeMap;

use qt_model::trace::format_clock;
use qt_model::{Figure, Interval, Plan};

use crate::chart::calendar::{date_of, weekday};
use crate::digits;
use crate::notation::Notation;
use crate::page::Side::{Left, Right};
use crate::page::{Block, Table};
use crate::unit::DAY;

const HOUR: f64 = 3600.0;

/// The most rows of a table: a day of quarter-hours, or about two screens.
const MOST_ROWS: usize = 100;

/// The most days that stand side by side, and that each get a line.
const MOST_IN_GRID: usize = 8;
const MOST_DAYS: usize = 62;

/// A day, or a week.
struct Part<'a> {
    name: String,
    intervals: &'a [Interval],
}

/// None if the schedule is short, or lies within a day or two.
pub(super) fn blocks(plan: &Plan, notation: Notation) -> Option<Vec<Block>> {
    let days = parts(plan, 1);
    if plan.intervals.len() <= MOST_ROWS || days.len() <= 2 {
        return None;
    }

    let mut blocks = grid(plan, &days).unwrap_or_default();
    blocks.push(Block::Table(if days.len() <= MOST_DAYS {
        totals("day", &days, plan, notation)
    } else {
        totals("week from", &parts(plan, 7), plan, notation)
    }));

    let count = digits::number(plan.intervals.len() as f64);
    blocks.push(Block::Text(format!(
        "With --format csv or -o FILE.xlsx, each of the {count} intervals has a row."
    )));
    Some(blocks)
}

/// The seconds from the plan's midnight to an interval's start.
fn on_the_clock(plan: &Plan, interval: &Interval) -> f64 {
    (plan.clock.unwrap_or(0.0) + interval.start - plan.intervals[0].start).round()
}

/// The intervals in runs of so many days.
fn parts(plan: &Plan, days: i64) -> Vec<Part<'_>> {
    let day = |interval: &Interval| on_the_clock(plan, interval).div_euclid(DAY) as i64;
    let since_first = |interval: &Interval| day(interval) - day(&plan.intervals[0]);
    let is_one_week = plan.intervals.last().is_some_and(|last| since_first(last) < 7);

    let name = |first: &Interval| match date_of(&first.label) {
        Some(date) if plan.has_weekdays => format!("{} {date}", weekday(day(first))),
        Some(date) => date.to_owned(),
        None if plan.has_weekdays && is_one_week => weekday(day(first)).to_owned(),
        None => format!("day {}", since_first(first) + 1),
    };

    let runs =
        plan.intervals.chunk_by(|one, next| since_first(one) / days == since_first(next) / days);
    runs.map(|intervals| Part { name: name(&intervals[0]), intervals }).collect()
}

fn leading(interval: &Interval) -> usize {
    interval.ahead.unwrap_or(interval.servers)
}

/// The days side by side, with a row for each time of day at which one of them has somebody.
fn grid(plan: &Plan, days: &[Part]) -> Option<Vec<Block>> {
    let mut rows: BTreeMap<i64, Vec<String>> = BTreeMap::new();
    if days.len() > MOST_IN_GRID {
        return None;
    }

    for (column, day) in days.iter().enumerate() {
        for interval in day.intervals {
            let cell = match (leading(interval), interval.on_duty) {
                (0, None | Some(0)) => continue,
                (servers, Some(on_duty)) => format!("{servers}/{on_duty}"),
                (servers, None) => servers.to_string(),
            };

            let time = on_the_clock(plan, interval).rem_euclid(DAY) as i64;
            rows.entry(time).or_insert_with(|| vec![String::new(); days.len()])[column] = cell;
        }
    }
    if rows.len() > MOST_ROWS {
        return None;
    }

    let mut corner = if plan.ahead.is_some() { "ahead" } else { "servers" }.to_owned();
    if plan.cover.is_some() {
        corner += "/on duty";
    }

    // The line for each day has its date.
    let short = |day: &Part| match day.name.split_once(' ') {
        Some((weekday, _)) if plan.has_weekdays && weekday != "day" => weekday.to_owned(),
        Some(_) | None => day.name.clone(),
    };
    let header = [corner].into_iter().chain(days.iter().map(short));

    let mut table = Table::headed(&[Left, Right], header.collect());
    for (time, cells) in rows {
        table.push([format_clock(time as f64, false)].into_iter().chain(cells).collect());
    }
    Some(vec![Block::Table(table)])
}

fn totals(kind: &str, parts: &[Part], plan: &Plan, notation: Notation) -> Table {
    let mut header = Vec::new();
    let mut rows = Vec::new();

    for part in parts {
        let cells = cells(part.intervals, plan, notation);
        if header.is_empty() {
            header.push(kind.to_owned());
            header.extend(cells.iter().map(|cell| cell.column.clone()));
        }
        rows.push([part.name.clone()].into_iter().chain(cells.into_iter().map(|cell| cell.text)));
    }

    let mut table = Table::headed(&[Left, Right], header);
    for row in rows {
        table.push(row.collect());
    }
    table
}

struct Cell {
    column: String,
    text: String,
}

/// The same columns for every part of one plan.
fn cells(intervals: &[Interval], plan: &Plan, notation: Notation) -> Vec<Cell> {
    let number =
        |column: &str, value: f64| Cell { column: column.into(), text: digits::number(value) };
    let hours = |count: fn(&Interval) -> usize| -> f64 {
        intervals.iter().map(|interval| count(interval) as f64 * interval.length / HOUR).sum()
    };
    let roster = |interval: &Interval| interval.ahead_roster.or(interval.roster);

    let arrivals = if plan.daily { "arrivals, all weeks" } else { "arrivals" };
    let mut cells = vec![
        number(arrivals, intervals.iter().map(|interval| interval.arrivals).sum()),
        number("peak", intervals.iter().map(leading).max().unwrap_or(0) as f64),
    ];
    if let Some(most) = intervals.iter().filter_map(roster).max() {
        cells.push(number("peak roster", most as f64));
    }

    cells.push(number("server-hours", hours(leading)));
    if plan.cover.is_some() {
        cells.push(number("on duty", hours(|interval| interval.on_duty.unwrap_or(0))));
    }
    if plan.ahead.is_some() {
        cells.push(number("in hindsight", hours(|interval| interval.servers)));
    }

    for target in notation.targets() {
        let figures = intervals.iter().flat_map(|interval| &interval.metrics);
        let badness = |figure: &Figure| if target.at_most { figure.value } else { -figure.value };
        let worst = figures
            .filter(|figure| figure.metric == target.metric)
            .max_by(|one, other| badness(one).total_cmp(&badness(other)));

        let text = super::cell(worst, notation);
        cells.push(Cell { column: format!("worst {}", target.metric), text });
    }
    cells
}
