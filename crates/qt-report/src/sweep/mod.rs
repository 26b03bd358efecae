//! The results of a sweep, written as they come.
//!
//! A line of JSON stands alone, so it is written at once. A table's widths and a CSV header depend
//! on every row. A short sweep is therefore held to its end. A long one is laid out from its first
//! rows, with room for what later ones may bring.

mod csv;
mod head;
mod outcome;
mod table;
mod table_stream;

pub use csv::CsvStream;
pub use outcome::{Identity, Outcome};
pub use table_stream::TableStream;

use crate::chart::Chart;
use crate::{data, plot};

/// Turns the outcomes of a sweep, given in order, into pieces of one text.
pub trait Stream {
    /// The text that can be written now that this outcome is known; perhaps none.
    fn push(&mut self, outcome: &Outcome) -> String;

    /// The rest of the text, after the last outcome.
    fn finish(&mut self) -> String;

    /// What a reader of the text should be told.
    fn warning(&self) -> Option<String> {
        None
    }
}

/// A sweep as JSON, one object a line.
#[derive(Debug)]
pub struct JsonStream {
    identity: Identity,
}

impl JsonStream {
    /// For the sweep of this identity.
    pub fn new(identity: Identity) -> Self {
        Self { identity }
    }
}

impl Stream for JsonStream {
    fn push(&mut self, outcome: &Outcome) -> String {
        data::json_line(&outcome.to_json(&self.identity))
    }

    fn finish(&mut self) -> String {
        String::new()
    }
}

/// A whole sweep as one web page.
pub fn sweep_html(outcomes: &[Outcome], warnings: &[String]) -> String {
    table::page(outcomes).html(&plot::of_sweep(outcomes), warnings)
}

/// A whole sweep's main plot; None if no point has an answer.
pub fn sweep_svg(outcomes: &[Outcome]) -> Option<String> {
    plot::of_sweep(outcomes).iter().find_map(Chart::svg)
}
