//! A schedule: the servers for each interval.

mod ahead;
mod days;

use qt_model::{Figure, Interval, Plan};

use crate::notation::Notation;
use crate::page::Side::{Left, Right};
use crate::page::{Block, Table};
use crate::{digits, metrics};

/// A column of whole numbers.
struct Counts {
    name: &'static str,
    of: fn(&Interval) -> Option<u64>,
}

pub(super) fn blocks(plan: &Plan, notation: Notation) -> Vec<Block> {
    let mut blocks =
        days::blocks(plan, notation).unwrap_or_else(|| vec![Block::Table(table(plan, notation))]);

    blocks.extend(ahead::blocks(plan, notation));
    blocks
}

fn table(plan: &Plan, notation: Notation) -> Table {
    let intervals = &plan.intervals;
    let names = metrics::names(intervals.iter().flat_map(|interval| &interval.metrics));
    let counts = counts(plan);

    let mut header = ["interval", "arrivals"].map(String::from).to_vec();
    header.extend(counts.iter().map(|column| column.name.to_owned()));
    header.extend(names.iter().cloned());

    let mut table = Table::headed(&[Left, Right], header);
    for interval in intervals {
        let count = |column: &Counts| (column.of)(interval).map(|count| count.to_string());

        let mut row = vec![interval.label.clone(), digits::number(interval.arrivals)];
        row.extend(counts.iter().map(count).map(Option::unwrap_or_default));
        row.extend(
            names.iter().map(|name| cell(metrics::named(&interval.metrics, name), notation)),
        );
        table.push(row);
    }
    table
}

/// With its error if it has one, and else to four digits.
fn cell(figure: Option<&Figure>, notation: Notation) -> String {
    figure.map(|figure| notation.in_a_row(figure).to_string()).unwrap_or_default()
}

/// The plan that leads comes first, with its roster. The figures are of the servers that come last.
fn counts(plan: &Plan) -> Vec<Counts> {
    let column = |name, of| Counts { name, of };
    let servers = |interval: &Interval| Some(interval.servers as u64);
    let on_duty = column("on duty", |interval| interval.on_duty.map(|count| count as u64));

    let mut counts = Vec::new();
    if plan.ahead.is_some() {
        counts.push(column("ahead", |interval| interval.ahead.map(|count| count as u64)));
        counts.push(column("roster", |interval| interval.ahead_roster));
        counts.extend([column("hindsight", servers), on_duty]);
    } else {
        counts.push(column("servers", servers));
        if plan.intervals.iter().any(feels_backlog) {
            let steady = |interval: &Interval| interval.steady_servers.map(|count| count as u64);
            counts.push(column("without backlog", steady));
        }
        counts.extend([column("roster", |interval| interval.roster), on_duty]);
    }

    counts.retain(|column| plan.intervals.iter().any(|interval| (column.of)(interval).is_some()));
    counts
}

/// Whether an interval needs other servers than it would as a steady queue by itself.
fn feels_backlog(interval: &Interval) -> bool {
    interval.steady_servers.is_some_and(|steady| steady != interval.servers)
}
