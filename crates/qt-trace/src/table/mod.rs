//! From rows of cells to a table: named columns, and the rows of data below them.
//!
//! The first rows are held back as a sample. The header is found in it, and the columns are later
//! judged by it; then it is read again, as the start of the body.

mod body;
mod head;
mod header;
#[cfg(feature = "threads")]
mod relay;

use std::ops::Range;

use crate::bytes::{Contents, Source, legacy_encoding};
use crate::format::{self, BLANKS, Format, Row, SAMPLE_ROWS};
use crate::message::{Note, Remarks};
use crate::{Error, Options};
pub(crate) use body::Body;
pub(crate) use head::{Head, is_missing};
use header::{Header, Spelling, units_in};

/// The most comments kept with the sample, in case one of them is the header.
const MAX_SAMPLED_COMMENTS: usize = 10_000;

pub(crate) struct Table<'a> {
    pub head: Head,
    pub body: Body<'a>,
}

/// A header of one row or several, and the names that they give together.
pub(crate) struct OwnHeader {
    pub rows: Range<usize>,
    pub names: Vec<String>,
}

impl<'a> Table<'a> {
    /// `named` are columns that the header should have. None if the file has no rows.
    pub fn open(
        source: Source<'a>,
        options: &Options,
        named: &[&str],
        remarks: &mut Remarks,
    ) -> Result<Option<Self>, Error> {
        Self::of(Contents::unpack(source)?, options, named, |_, _| None, remarks)
    }

    /// The same, where `find_own` knows a kind of header that is not a row of words. It is given
    /// the first rows, and the way to the text of their cells, of which a comment has none.
    pub fn of(
        contents: Contents<'a>,
        options: &Options,
        named: &[&str],
        find_own: impl FnOnce(&[Row], &dyn Fn(&Row) -> Vec<String>) -> Option<OwnHeader>,
        remarks: &mut Remarks,
    ) -> Result<Option<Self>, Error> {
        let encoding = legacy_encoding(&contents.start);
        let mut format = format::open(contents, options)?;
        let mut rows = sample(format.as_mut())?;

        let spelling =
            Spelling { encoding, is_blank_separated: format.separator() == Some(BLANKS) };
        let texts = |row: &Row| if row.is_comment() { Vec::new() } else { spelling.names(row) };
        let mut header_row = None;
        let mut names = Vec::new();
        let mut units = None;
        if let Some(known) = format.column_names() {
            names = known;
        } else if let Some(own) = find_own(&rows, &texts) {
            header_row = Some(remove_header(&mut rows, own.rows.start, remarks));
            rows.drain(..own.rows.len() - 1);
            names = own.names;
        } else if let Some(header) = Header::find(&rows, named, spelling) {
            header_row = Some(remove_header(&mut rows, header.index, remarks));
            names = header.names;
            units = units_in(&rows, spelling);
            rows.drain(..usize::from(units.is_some()));
        }

        let sample: Vec<Row> = rows.iter().filter(|row| !row.is_comment()).cloned().collect();
        if sample.is_empty() {
            format.findings().refuse_if_all_were_left_out()?;
            return Ok(None);
        }

        let head = Head {
            names: complete_names(names, &sample),
            units: units.unwrap_or_default(),
            explained: explained_columns(format.as_ref()),
            sample,
            encoding,
            date_order: options.date_order,
            decimal_comma: options.decimal_comma,
            // Semicolons part cells where commas mark decimals.
            comma_is_likely: format.separator() == Some(b';'),
        };
        let body = Body::new(rows, format, header_row, head.width());
        Ok(Some(Self { head, body }))
    }
}

fn explained_columns(format: &dyn Format) -> Vec<String> {
    let layout = format.layout().unwrap_or_default();
    layout.defaults.named_columns().into_iter().map(str::to_owned).collect()
}

/// The first rows that are not blank, with the comments among them.
fn sample(format: &mut dyn Format) -> Result<Vec<Row>, Error> {
    let mut rows = Vec::new();
    let mut comments = 0;
    let mut row = Row::default();

    while rows.len() - comments < SAMPLE_ROWS && format.read_row(&mut row)? {
        if row.is_blank() || (row.is_comment() && comments == MAX_SAMPLED_COMMENTS) {
            continue;
        }
        comments += usize::from(row.is_comment());
        rows.push(row.clone());
    }
    Ok(rows)
}

/// Takes the header, and the titles above it, off the front of `rows`.
fn remove_header(rows: &mut Vec<Row>, index: usize, remarks: &mut Remarks) -> Row {
    let header = rows.remove(index);
    let has_titles = rows.drain(..index).any(|row| !row.is_comment());
    if has_titles {
        remarks.note(Note::TitlesAboveHeader { header_line: header.line });
    }
    header
}

/// Calls each column that has no name by its number. With no header, the median row says how many
/// columns there are.
fn complete_names(mut names: Vec<String>, sample: &[Row]) -> Vec<String> {
    if names.is_empty() {
        let mut widths: Vec<usize> = sample.iter().map(Row::width).collect();
        widths.sort_unstable();
        names.resize(widths[widths.len() / 2], String::new());
    }

    for (column, name) in names.iter_mut().enumerate() {
        if name.is_empty() {
            *name = (column + 1).to_string();
        }
    }
    names
}
