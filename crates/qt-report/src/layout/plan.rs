//! A schedule: the servers for each interval.

use qt_model::{Interval, Plan};

use crate::notation::Notation;
use crate::page::Side::{Left, Right};
use crate::page::Table;
use crate::{digits, metrics};

pub(super) fn table(plan: &Plan, notation: Notation) -> Table {
    let intervals = &plan.intervals;
    let names = metrics::names(intervals.iter().flat_map(|interval| &interval.metrics));
    let backlog_matters = intervals.iter().any(feels_backlog);

    let mut header = ["interval", "arrivals", "servers"].map(String::from).to_vec();
    if backlog_matters {
        header.push("without backlog".into());
    }
    if intervals.iter().any(|interval| interval.roster.is_some()) {
        header.push("roster".into());
    }
    header.extend(names.iter().cloned());

    let mut table = Table::headed(&[Left, Right], header);
    for interval in intervals {
        let arrivals = digits::number(interval.arrivals);
        let mut row = vec![interval.label.clone(), arrivals, interval.servers.to_string()];
        if backlog_matters {
            row.push(interval.steady_servers.map(|count| count.to_string()).unwrap_or_default());
        }
        row.extend(interval.roster.map(|staff| staff.to_string()));

        for name in &names {
            let figure = metrics::named(&interval.metrics, name);
            row.push(figure.map(|figure| notation.rough(figure)).unwrap_or_default());
        }
        table.push(row);
    }
    table
}

/// Whether an interval needs other servers than it would as a steady queue by itself.
fn feels_backlog(interval: &Interval) -> bool {
    interval.steady_servers.is_some_and(|steady| steady != interval.servers)
}
