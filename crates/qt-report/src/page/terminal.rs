//! A page as plain text.

use super::{Block, Page};
use crate::text::{safe, safe_lines};

/// The most characters in a line of a paragraph. It is fixed, so that output is the same
/// everywhere.
const LINE_LENGTH: usize = 100;

const NOTE: &str = "Note: ";

impl Page {
    /// The title, and then the blocks with blank lines between them.
    pub fn text(&self) -> String {
        let title = self.title.as_deref().map(|title| paragraph(title, 0)).unwrap_or_default();
        let mut blocks: Vec<String> = self.blocks.iter().map(Block::text).collect();
        blocks.retain(|text| !text.is_empty());
        title + &blocks.join("\n")
    }
}

impl Block {
    pub fn text(&self) -> String {
        match self {
            Self::Lead(text) | Self::Text(text) | Self::Alert(text) => paragraph(text, 0),
            Self::Table(table) => table.text(),
            Self::Code(lines) => safe_lines(lines),
            Self::Basis { trust: Some(trust), notes: all } => paragraph(trust, 0) + &notes(all),
            Self::Basis { trust: None, notes: all } => notes(all),
        }
    }
}

/// Each note as a paragraph of its own.
pub fn notes(notes: &[String]) -> String {
    notes.iter().map(|note| paragraph(&format!("{NOTE}{note}."), NOTE.len())).collect()
}

/// Text broken into lines between words, the later lines indented.
fn paragraph(text: &str, indent: usize) -> String {
    let mut lines = String::new();
    let mut used = 0;

    for word in safe(text).split(' ') {
        let length = word.chars().count();
        if used > 0 && used + 1 + length > LINE_LENGTH {
            lines.push('\n');
            lines += &" ".repeat(indent);
            used = indent;
        } else if used > 0 {
            lines.push(' ');
            used += 1;
        }
        lines += word;
        used += length;
    }
    lines + "\n"
}
