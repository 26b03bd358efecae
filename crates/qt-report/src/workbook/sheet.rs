//! Cells with their types, and their form in a worksheet.
//!
//! A number keeps every digit, and only its format rounds it. Text is written as text, which no
//! spreadsheet takes for a formula.

use qt_model::{Dimension, Metric};
use rust_xlsxwriter::{Format, FormatAlign, Worksheet, XlsxError};
use serde_json::Value;

use crate::page::width;
use crate::text::{plain, safe};

/// The most that a cell holds is 32,767 units of UTF-16, and a character may take two.
const MOST_CHARACTERS: usize = 16_000;

/// The digits that are shown of the largest number in a column, and the most decimals for that.
const DIGITS: i32 = 4;
const MOST_DECIMALS: i32 = 9;

/// In characters. Longer text is wrapped.
const NARROWEST: usize = 10;
const WIDEST: usize = 100;

/// The characters that a column has to spare, since a proportional font may need them.
const PADDING: usize = 3;

#[derive(Debug, Clone)]
pub(super) enum Cell {
    Empty,
    Heading(String),
    Text(String),
    Switch(bool),
    Number { value: f64, format: String },
}

#[derive(Debug)]
pub(super) struct Sheet {
    name: &'static str,
    rows: Vec<Vec<Cell>>,
}

impl Cell {
    pub fn text(text: &str) -> Self {
        Self::Text(fitted(text))
    }

    /// The values of one field, with one format for all its numbers.
    pub fn alike(field: &str, values: &[&Value], timed: bool) -> Vec<Self> {
        let numbers: Vec<f64> = values.iter().filter_map(|value| value.as_f64()).collect();
        let format = number_format(field, &numbers, timed);

        let cell = |value: &&Value| match (value, value.as_f64()) {
            (_, Some(value)) => Self::Number { value, format: format.clone() },
            (Value::Null, _) => Self::Empty,
            (Value::Bool(switch), _) => Self::Switch(*switch),
            (Value::Array(items), _) if items.is_empty() => Self::Empty,
            (Value::Array(items), _) => {
                Self::text(&items.iter().map(plain).collect::<Vec<_>>().join("; "))
            }
            (other, _) => Self::text(&plain(other)),
        };
        values.iter().map(cell).collect()
    }

    fn width(&self) -> usize {
        match self {
            Self::Heading(text) | Self::Text(text) => width(text),
            Self::Number { value, format } => format.len() + value.abs().max(1.0).log10() as usize,
            Self::Empty | Self::Switch(_) => 0,
        }
    }
}

fn fitted(text: &str) -> String {
    safe(text).chars().take(MOST_CHARACTERS).collect()
}

/// What kind of quantity a field is, if it is a metric's value or error, perhaps of a named part.
fn dimension(field: &str) -> Option<Dimension> {
    if field == "headroom" {
        return Some(Dimension::Share);
    }

    let name = field.strip_suffix("_error").unwrap_or(field);
    let after_dots = name.match_indices('.').map(|(dot, _)| &name[dot + 1..]);
    let metric = [name].into_iter().chain(after_dots).find_map(|name| name.parse::<Metric>().ok());

    metric.map(|metric| metric.dimension())
}

fn number_format(field: &str, numbers: &[f64], timed: bool) -> String {
    let dimension = dimension(field);
    let unit = match dimension {
        Some(Dimension::Share) => "%",
        Some(Dimension::Time) if timed => "\" s\"",
        Some(Dimension::Rate) if timed => "\"/s\"",
        _ => "",
    };

    let scale = if dimension == Some(Dimension::Share) { 100.0 } else { 1.0 };
    let largest = scale * numbers.iter().fold(0.0, |largest, number| number.abs().max(largest));
    if numbers.iter().all(|number| number.fract() == 0.0) {
        return format!("0{unit}");
    }

    match DIGITS - 1 - largest.log10().floor() as i32 {
        decimals if decimals > MOST_DECIMALS => "0.00E+00".into(),
        decimals => format!("0.{}{unit}", "0".repeat(decimals.max(1) as usize)),
    }
}

impl Sheet {
    pub fn new(name: &'static str) -> Self {
        Self { name, rows: Vec::new() }
    }

    pub fn headed(name: &'static str, header: &[&str]) -> Self {
        let header = header.iter().map(|&heading| Cell::Heading(heading.into())).collect();
        Self { name, rows: vec![header] }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = Cell>) {
        self.rows.push(row.into_iter().collect());
    }

    /// All the columns of a sheet are of one length.
    pub fn add_column(&mut self, heading: &str, cells: Vec<Cell>) {
        self.rows.resize(1 + cells.len(), Vec::new());
        let cells = [Cell::Heading(fitted(heading))].into_iter().chain(cells);

        for (row, cell) in self.rows.iter_mut().zip(cells) {
            row.push(cell);
        }
    }

    pub fn write(&self, worksheet: &mut Worksheet) -> Result<(), XlsxError> {
        worksheet.set_name(self.name)?.set_freeze_panes(1, 0)?;
        let columns = self.rows.iter().map(Vec::len).max().unwrap_or(0);

        for index in 0..columns {
            let column = u16::try_from(index).map_err(|_| XlsxError::RowColumnLimitError)?;
            let cells = || self.rows.iter().map(|row| row.get(index).unwrap_or(&Cell::Empty));

            let widest = cells().map(Cell::width).max().unwrap_or(0) + PADDING;
            worksheet.set_column_width(column, widest.clamp(NARROWEST, WIDEST) as f64)?;

            // A heading keeps to the side of its numbers, and a number among prose to the prose's.
            let has_text = cells().any(|cell| matches!(cell, Cell::Text(_)));
            let side = if has_text { FormatAlign::Left } else { FormatAlign::Right };
            let style = Format::new().set_align(side).set_align(FormatAlign::Top);

            for (row, cell) in (0..).zip(cells()) {
                write_cell(worksheet, row, column, cell, style.clone())?;
            }
        }
        Ok(())
    }
}

fn write_cell(
    worksheet: &mut Worksheet,
    row: u32,
    column: u16,
    cell: &Cell,
    style: Format,
) -> Result<(), XlsxError> {
    let written = match cell {
        Cell::Empty => return Ok(()),
        Cell::Heading(text) => {
            worksheet.write_string_with_format(row, column, text, &style.set_bold())
        }
        Cell::Text(text) if width(text) + PADDING > WIDEST => {
            worksheet.write_string_with_format(row, column, text, &style.set_text_wrap())
        }
        Cell::Text(text) => worksheet.write_string_with_format(row, column, text, &style),
        Cell::Switch(switch) => worksheet.write_boolean_with_format(row, column, *switch, &style),
        Cell::Number { value, format } => {
            worksheet.write_number_with_format(row, column, *value, &style.set_num_format(format))
        }
    };
    written.map(drop)
}
