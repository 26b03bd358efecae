//! The shifts that cover a schedule.

use qt_model::{Cover, Crew};

use crate::digits;
use crate::page::Side::{Left, Right};
use crate::page::{Block, Table};

/// A longer list is for a workbook or a program, and a page gives the totals of each shift.
const MOST_ROWS: usize = 400;

pub(super) fn blocks(cover: &Cover) -> Vec<Block> {
    let mut blocks = vec![Block::Text(cover.sentence.clone())];

    if cover.shifts.len() > MOST_ROWS {
        blocks.push(Block::Table(totals(&cover.shifts)));
        blocks.push(Block::Text("-o plan.xlsx and --format json list every start.".into()));
    } else if !cover.shifts.is_empty() {
        blocks.push(Block::Table(table(&cover.shifts)));
    }
    blocks
}

fn table(crews: &[Crew]) -> Table {
    let has_breaks = crews.iter().any(|crew| !crew.breaks.is_empty());
    let mut header = ["shift", "start", "end", "people", "cost"].map(String::from).to_vec();
    header.extend(has_breaks.then(|| "breaks".into()));

    let mut table = Table::headed(&[Left, Left, Left, Right, Right, Left], header);
    for Crew { name, start, end, breaks, count, cost, .. } in crews {
        let mut row = vec![name.clone(), start.clone(), end.clone()];
        row.extend([count.to_string(), digits::typed(*cost)]);
        row.extend(has_breaks.then(|| breaks.join(", ")));
        table.push(row);
    }
    table
}

fn totals(crews: &[Crew]) -> Table {
    let mut names: Vec<&str> = crews.iter().map(|crew| crew.name.as_str()).collect();
    names.sort_unstable();
    names.dedup();

    let header = ["shift", "times worked", "cost"].map(String::from).to_vec();
    let mut table = Table::headed(&[Left, Right], header);

    for name in names {
        let own = crews.iter().filter(|crew| crew.name == name);
        let count: u64 = own.clone().map(|crew| crew.count).sum();
        let cost: f64 = own.map(|crew| crew.cost).sum();

        table.push(vec![name.to_owned(), count.to_string(), digits::typed(cost)]);
    }
    table
}
