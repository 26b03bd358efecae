//! The sheet that says what the others mean.

use super::sheet::{Cell, Sheet};
use crate::data::Record;
use crate::page::{Block, Page};

/// What a result says to people.
#[derive(Default)]
pub(crate) struct Words<'a> {
    pub page: Page,
    pub warnings: &'a [String],
}

/// The sentences, the warnings, the fields of a result that are in no table, and the assumptions.
pub(super) fn sheet(words: &Words, fields: &[Record]) -> Sheet {
    let mut sheet = Sheet::headed("Summary", &["item", "value"]);
    let say = |sheet: &mut Sheet, item: &str, text: &str| {
        sheet.push([Cell::text(item), Cell::text(text)]);
    };

    if let Some(title) = &words.page.title {
        say(&mut sheet, "title", title);
    }
    for block in &words.page.blocks {
        if let Block::Lead(text) | Block::Text(text) | Block::Alert(text) = block {
            say(&mut sheet, "answer", text);
        }
    }
    for warning in words.warnings {
        say(&mut sheet, "warning", warning);
    }

    for block in &words.page.blocks {
        let Block::Basis { trust, notes } = block else { continue };

        if let Some(trust) = trust {
            say(&mut sheet, "how far to trust it", trust);
        }
        for note in notes {
            say(&mut sheet, "assumption", note);
        }
    }

    for (field, value) in fields.iter().flatten() {
        if !value.is_null() && !["title", "warnings"].contains(&field.as_str()) {
            sheet.push([Cell::text(field)].into_iter().chain(Cell::alike(field, &[value], false)));
        }
    }
    sheet
}
