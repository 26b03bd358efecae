//! A result as blocks of text, which a terminal and a web page both show.

mod html;
mod table;
mod terminal;

pub use table::{Side, Table};
pub(crate) use table::{line, width};
pub use terminal::notes;

#[derive(Debug, Default)]
pub(crate) struct Page {
    pub title: Option<String>,
    pub blocks: Vec<Block>,
}

#[derive(Debug)]
pub(crate) enum Block {
    /// The answer in a sentence.
    Lead(String),
    Text(String),
    /// A sentence that must not be overlooked.
    Alert(String),
    Table(Table),
    /// Lines to be copied as they stand.
    Code(String),
    /// How far to trust the answer, and what was assumed.
    Basis {
        trust: Option<String>,
        notes: Vec<String>,
    },
}
