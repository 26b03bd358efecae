//! The law of the number present.

use qt_model::{Level, rounded};

use crate::digits::Quantity;
use crate::page::Side::{Left, Right};
use crate::page::{Block, Table};
use crate::unit::Unit;

/// None if the law was not asked for.
pub(super) fn block(levels: &[Level]) -> Option<Block> {
    let knows_arrivals = levels.first()?.found.is_some();
    let has_errors = levels.iter().any(|level| level.error > Some(0.0));

    let header = [
        "n",
        "p(n)",
        if has_errors { "±" } else { "" },
        if knows_arrivals { "found by arrivals" } else { "" },
    ];
    let mut table = Table::headed(&[Right, Left], header.map(String::from).to_vec());

    for level in levels {
        let error = level.error.filter(|_| has_errors);

        // What arrivals find has no error of its own. It is exact where the share of time is.
        let found_error = level.error.filter(|&error| error == 0.0);

        table.push(vec![
            level.present.to_string(),
            share(level.probability, level.error),
            error.map(|error| rounded(error, 2)).unwrap_or_default(),
            level.found.map(|found| share(found, found_error)).unwrap_or_default(),
        ]);
    }
    Some(Block::Table(table))
}

/// A share to the digits that its error supports. The error has a column of its own.
fn share(value: f64, error: Option<f64>) -> String {
    let error = error.filter(|_| value > 0.0);
    Quantity { error, ..Quantity::share(value, Unit::NONE) }.reading().value
}
