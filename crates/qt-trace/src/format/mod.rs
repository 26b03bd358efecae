//! From bytes to rows of cells.
//!
//! Each format is one module behind the [`Format`] trait, and [`open`] tells which a file is in.
//! Every format gives its cells as text, so what a cell means is decided once for all of them.

mod delimited;
mod json;
mod row;
mod separator;
mod sheet;
mod words;

use crate::bytes::Contents;
use crate::message::Problem;
use crate::{Error, Options};
pub(crate) use row::Row;

/// The rows looked at to tell what the columns are.
pub(crate) const SAMPLE_ROWS: usize = 300;

/// The separator that stands for any run of blanks.
pub(crate) const BLANKS: u8 = b' ';

/// A file that is being cut into rows.
pub(crate) trait Format {
    /// Reads the next row into `row`, and says whether there was one. A line that is no row gives
    /// one cell, its text.
    fn read_row(&mut self, row: &mut Row) -> Result<bool, Error>;

    /// The names of the columns, where the format knows them. Otherwise a header is looked for.
    fn column_names(&self) -> Option<Vec<String>> {
        None
    }

    /// What parts the cells, where something does.
    fn separator(&self) -> Option<u8> {
        None
    }
}

/// Tells the format from the first bytes.
pub(crate) fn open<'a>(
    contents: Contents<'a>,
    options: &Options,
) -> Result<Box<dyn Format + 'a>, Error> {
    if contents.is_workbook() {
        return Ok(Box::new(sheet::Sheet::open(contents, options.sheet.as_deref())?));
    }
    if contents.start.contains(&0) {
        return Err(Problem::NotText.into());
    }
    if json::is_json(&contents.start) {
        return Ok(Box::new(json::Objects::open(contents)?));
    }

    let separator = options.separator.unwrap_or_else(|| separator::find(&contents.start));
    Ok(separator::open(contents, separator))
}
