//! An autoscaler's cost, beside those of the fleets that would have done without one.

use qt_model::{Answer, Costs, rounded, time_text};

use crate::page::Side::{Left, Right};
use crate::page::{Block, Table};

const DIGITS: usize = 3;

pub(super) fn blocks(costs: &Costs, answer: &Answer) -> Vec<Block> {
    let count = costs.fixed_replicas;
    let replicas = format!("{count} replica{}", if count == 1 { "" } else { "s" });

    let mut table = Table::new(&[Right, Left]);
    let mut add = |hours: f64, what: String| {
        table.push(vec![rounded(hours, DIGITS), format!("replica-hours by {what}")]);
    };

    let Some(fixed) = costs.fixed_replica_hours else {
        let text = format!("The least fixed fleet that does so has {replicas}.");
        return vec![Block::Lead(costs.sentence.clone()), Block::Text(text)];
    };
    add(fixed, format!("the least fixed fleet for that, of {replicas}"));

    if let Some(hindsight) = &costs.hindsight {
        let window = time_text(hindsight.window, answer.timed);
        add(
            hindsight.replica_hours,
            format!("the hindsight schedule, which holds it in each {window}"),
        );
    }
    vec![Block::Lead(costs.sentence.clone()), Block::Table(table)]
}
