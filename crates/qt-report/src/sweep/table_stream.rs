//! A sweep's table, written row by row.
//!
//! A long sweep's columns start wide enough for its first rows and for most figures. A row that
//! needs more widens them, under a fresh header. A point that does not fit the columns is shown in
//! full.

use super::head::Head;
use super::table::{self, Basis};
use super::{Outcome, Stream};
use crate::metrics;
use crate::page::{self, Page, Side};

/// The least width of a figure's column: that of "no steady state", which holds any exact figure
/// too.
const FIGURE_WIDTH: usize = 15;

/// A sweep as a table for people.
#[derive(Debug)]
pub struct TableStream {
    head: Head,
    form: Form,
}

#[derive(Debug)]
enum Form {
    Undecided,
    Rows(Rows),
    /// Each point in full, one after the other.
    Sections,
}

#[derive(Debug)]
struct Rows {
    /// The metrics that have a column.
    names: Vec<String>,
    header: Vec<String>,
    widths: Vec<usize>,
    basis: Basis,
}

impl TableStream {
    /// For this many points.
    pub fn new(points: usize) -> Self {
        Self { head: Head::new(points), form: Form::Undecided }
    }

    /// Chooses the form of a long sweep, and gives the text of the points held so far.
    fn begin(&mut self) -> String {
        let held = self.head.take();
        if !held.iter().all(table::fits_a_row) {
            self.form = Form::Sections;
            return table::page(&held).text();
        }

        let mut rows = Rows::new(&held);
        let mut text = Page { title: table::title(&held), blocks: Vec::new() }.text();
        text += &rows.line(&rows.header);
        for outcome in &held {
            text += &rows.push(outcome);
        }

        self.form = Form::Rows(rows);
        text
    }
}

impl Stream for TableStream {
    fn push(&mut self, outcome: &Outcome) -> String {
        match &mut self.form {
            Form::Undecided => {
                let can_begin = self.head.hold(outcome);
                if can_begin { self.begin() } else { String::new() }
            }
            Form::Rows(rows) => rows.push(outcome),
            Form::Sections => section(outcome),
        }
    }

    fn finish(&mut self) -> String {
        match &self.form {
            Form::Undecided => table::page(&self.head.take()).text(),
            Form::Rows(rows) => format!("\n{}", rows.basis.block().text()),
            Form::Sections => String::new(),
        }
    }
}

impl Rows {
    fn new(first: &[Outcome]) -> Self {
        // A main metric that is 0 so far may not stay so.
        let names = metrics::main_where(&table::answers(first), |_| true);
        let sample = table::table(first, &names);

        let keys = first.first().map_or(0, |outcome| outcome.point.values.len());
        let mut widths = sample.widths();
        for width in widths.iter_mut().skip(keys) {
            *width = FIGURE_WIDTH.max(*width);
        }

        let header = sample.rows.into_iter().next().unwrap_or_default();
        Self { names, header, widths, basis: Basis::default() }
    }

    fn push(&mut self, outcome: &Outcome) -> String {
        if !self.has_columns_for(outcome) {
            return section(outcome) + "\n";
        }
        if let Some(answer) = outcome.main_answer() {
            self.basis.add(answer);
        }

        let row = table::row(outcome, &self.names);
        if self.widen_for(&row) {
            format!("\n{}{}", self.line(&self.header), self.line(&row))
        } else {
            self.line(&row)
        }
    }

    fn has_columns_for(&self, outcome: &Outcome) -> bool {
        let Some(answer) = outcome.main_answer() else { return true };
        let needed = metrics::main(&[answer]);
        table::fits_a_row(outcome) && needed.iter().all(|name| self.names.contains(name))
    }

    /// Says whether any column had to grow.
    fn widen_for(&mut self, row: &[String]) -> bool {
        let mut has_grown = false;
        for (width, cell) in self.widths.iter_mut().zip(row) {
            let needed = page::width(cell);
            has_grown |= needed > *width;
            *width = needed.max(*width);
        }
        has_grown
    }

    fn line(&self, row: &[String]) -> String {
        page::line(row, &self.widths, |_| Side::Right)
    }
}

fn section(outcome: &Outcome) -> String {
    format!("\n{}", Page { title: None, blocks: table::section(outcome) }.text())
}
