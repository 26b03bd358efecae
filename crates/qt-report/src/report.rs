//! The front door: one result, in each of its forms.

use std::io;

use qt_model::{Answer, Comparison, Fit, Tuning};
use serde_json::Value;

use crate::chart::Chart;
use crate::page::{Block, Page};
use crate::workbook::Words;
use crate::{data, layout, plot, text, workbook};

/// An [`Answer`], a [`Comparison`], a [`Fit`] or a [`Tuning`], ready to be written out. `Report::from`
/// makes one.
///
/// ```
/// use qt_report::{Report, model::Spec};
///
/// // By Erlang's loss formula, two lines that are offered one erlang lose a fifth of the calls.
/// let text = "queue = { servers = 2, capacity = 2 }\narrivals.rate = 1\nservice.mean = 1";
/// let answer = Spec::parse(text, "lines.toml")?.model()?.solve()?;
///
/// assert!(Report::from(&answer).text().contains(" 20%  arrivals turned away"));
/// # Ok::<(), qt_report::model::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Report<'a> {
    subject: Subject<'a>,
}

#[derive(Debug, Clone, Copy)]
enum Subject<'a> {
    Answer(&'a Answer),
    Comparison(&'a Comparison),
    Fit(&'a Fit),
    Tuning(&'a Tuning),
}

impl<'a> From<&'a Answer> for Report<'a> {
    fn from(answer: &'a Answer) -> Self {
        Self { subject: Subject::Answer(answer) }
    }
}

impl<'a> From<&'a Comparison> for Report<'a> {
    fn from(comparison: &'a Comparison) -> Self {
        Self { subject: Subject::Comparison(comparison) }
    }
}

impl<'a> From<&'a Fit> for Report<'a> {
    fn from(fit: &'a Fit) -> Self {
        Self { subject: Subject::Fit(fit) }
    }
}

impl<'a> From<&'a Tuning> for Report<'a> {
    fn from(tuning: &'a Tuning) -> Self {
        Self { subject: Subject::Tuning(tuning) }
    }
}

impl<'a> Report<'a> {
    /// Tables and paragraphs in plain text, with no control character but the line feed.
    /// A fit's text is a model file. Warnings are left for the caller to show.
    pub fn text(&self) -> String {
        let page = self.page().text();
        let Subject::Fit(fit) = self.subject else { return page };

        // The description is a comment, so that the whole is a model file.
        let mut file = String::new();
        for line in page.lines() {
            file += format!("# {line}").trim_end();
            file.push('\n');
        }
        file + "\n" + &text::safe_lines(&fit.model)
    }

    /// A header and one row, or a row for each level, method, interval or setting, with every digit.
    pub fn csv(&self) -> String {
        data::csv([&self.json()])
    }

    /// The main plot; None if there is nothing to draw. A model that was asked
    /// [`with_details`](qt_model::Model::with_details) has the better plots.
    pub fn svg(&self) -> Option<String> {
        self.charts().iter().find_map(Chart::svg)
    }

    /// One web page with the tables, the warnings and all the plots. It needs no other file, and
    /// runs no script.
    pub fn html(&self) -> String {
        self.page_for_others().html(&self.charts(), self.warnings())
    }

    /// The bytes of an xlsx workbook: a sheet for each table, and one with the sentences, the
    /// assumptions and the warnings. It fails only if a table is too large for a sheet.
    pub fn xlsx(&self) -> io::Result<Vec<u8>> {
        let words = Words { page: self.page_for_others(), warnings: self.warnings() };

        match self.subject {
            Subject::Answer(answer) => workbook::of_answer(answer, &words),
            Subject::Comparison(_) => workbook::of_comparison(&self.json(), &words),
            Subject::Fit(_) => workbook::of_fields(&self.json(), &words),
            Subject::Tuning(_) => workbook::of_tuning(&self.json(), &words),
        }
    }

    /// The page for a reader who has not seen the model.
    fn page_for_others(&self) -> Page {
        let mut page = self.page();
        let answer = match self.subject {
            Subject::Answer(answer) => answer,
            Subject::Comparison(comparison) => comparison.reference(),
            Subject::Fit(_) | Subject::Tuning(_) => return page,
        };

        layout::introduce(&mut page, answer);
        for block in &mut page.blocks {
            if let Block::Basis { notes, .. } = block {
                notes.splice(..0, answer.assumptions.iter().cloned());
            }
        }
        page
    }

    #[doc(hidden)]
    pub fn json(&self) -> Value {
        match self.subject {
            Subject::Answer(answer) => answer.to_json(),
            Subject::Comparison(comparison) => comparison.to_json(),
            Subject::Fit(fit) => fit.to_json(),
            Subject::Tuning(tuning) => tuning.to_json(),
        }
    }

    #[doc(hidden)]
    pub fn warnings(&self) -> &'a [String] {
        match self.subject {
            Subject::Answer(answer) => &answer.warnings,
            Subject::Comparison(comparison) => &comparison.reference().warnings,
            Subject::Fit(fit) => &fit.warnings,
            Subject::Tuning(tuning) => &tuning.warnings,
        }
    }

    pub(crate) fn page(&self) -> Page {
        match self.subject {
            Subject::Answer(answer) => layout::of_answer(answer),
            Subject::Comparison(comparison) => layout::of_comparison(comparison),
            Subject::Fit(fit) => layout::of_fit(fit),
            Subject::Tuning(tuning) => layout::of_tuning(tuning),
        }
    }

    pub(crate) fn charts(&self) -> Vec<Chart> {
        match self.subject {
            Subject::Answer(answer) => plot::of_answer(answer),
            Subject::Comparison(comparison) => plot::of_comparison(comparison),
            Subject::Fit(fit) => plot::of_fit(fit),
            Subject::Tuning(tuning) => plot::of_tuning(tuning),
        }
    }
}
