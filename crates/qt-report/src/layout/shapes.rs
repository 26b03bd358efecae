//! How an answer moves with the skewness that a mean and a cv leave open.

use qt_model::{Answer, rounded};

use crate::metrics;
use crate::notation::Notation;
use crate::page::Side::{Left, Right};
use crate::page::{Block, Table};

/// Nothing, if no range of shapes was asked for.
pub(super) fn blocks(answer: &Answer) -> Vec<Block> {
    if answer.shapes.is_empty() {
        return Vec::new();
    }
    vec![Block::Text(introduction(answer)), Block::Table(table(answer))]
}

fn introduction(answer: &Answer) -> String {
    let mut text = String::from(
        "A mean and a cv leave the shape open. With another skewness, one side at a time",
    );

    if let Some(sizing) = &answer.sizing
        && let Some((least, most)) = answer.shape_range(None)
    {
        let size = |value| Notation::of(answer).size(sizing, Some(value));
        text += &format!(", anything from {} to {}", size(least), size(most));
    }
    text + ":"
}

/// Each shape with its size, or else with its main figures.
fn table(answer: &Answer) -> Table {
    let notation = Notation::of(answer);
    let columns = match &answer.sizing {
        Some(sizing) => vec![sizing.vary.to_string()],
        None => metrics::main(&[answer]),
    };

    let mut header = vec!["side".to_owned(), "skewness".to_owned()];
    header.extend(columns.iter().cloned());
    let mut table = Table::headed(&[Left, Right], header);

    for shape in &answer.shapes {
        let figure = |name: &String| match metrics::named(&shape.metrics, name) {
            Some(figure) => notation.rough(figure),
            None => "none".to_owned(),
        };

        let mut row = vec![shape.side.to_owned(), rounded(shape.skewness, 3)];
        match &answer.sizing {
            Some(sizing) => row.push(notation.size(sizing, shape.value)),
            None => row.extend(columns.iter().map(figure)),
        }
        table.push(row);
    }
    table
}
