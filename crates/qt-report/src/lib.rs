#![doc = include_str!("../README.md")]

// For people, a result is first laid out as a page of blocks (`layout`) and a list of charts
// (`plot`). `page` then writes the blocks as text or HTML, and `chart` draws the charts as SVG. For
// programs, `data` flattens the result's JSON into CSV, and `workbook` puts the same rows in sheets.
mod chart;
mod data;
mod digits;
mod layout;
mod metrics;
mod notation;
mod page;
mod plot;
mod reply;
mod report;
mod sweep;
mod text;
mod unit;
mod workbook;

/// The crate whose answers are reported.
pub use qt_model as model;
pub use report::Report;

/// For the command, and outside the promise of a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::data::{SCHEMA, csv, csv_text, csv_warning, json_line};
    pub use crate::digits::{number, percent, probability, typed};
    pub use crate::page::{Side, Table, notes};
    pub use crate::reply::Reply;
    pub use crate::sweep::{
        CsvStream, Identity, JsonStream, Outcome, Stream, TableStream, sweep_html, sweep_svg,
    };
    pub use crate::text::{safe, safe_lines};
    pub use crate::workbook::sweep_xlsx;
}
