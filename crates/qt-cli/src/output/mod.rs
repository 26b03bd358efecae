//! Where results go. Every output is checked and opened before any work is done.

mod claims;
mod content;
mod destination;
mod place;
mod staged;

use qt_report::Report;
use qt_report::internal::{csv, csv_warning, json_line};

pub use claims::Claims;
pub use content::Content;
pub use destination::{Audience, Destination};

use crate::args::{Format, OutputArgs, PictureArgs};
use crate::failure::Failure;
use crate::tell;

/// The text of a result, and its pictures.
pub struct Outputs {
    pub format: Format,
    pub main: Destination,
    /// It takes the place of the text.
    pub workbook: Option<Destination>,
    pub pictures: Pictures,
}

pub struct Pictures {
    report: Option<Destination>,
    plot: Option<Destination>,
}

/// Opens what `--output` names, or else standard output.
pub fn open_main(args: &OutputArgs, claims: &mut Claims) -> Result<Destination, Failure> {
    claims.open_or_stdout(args.output.as_deref(), Content::Text(args.format))
}

impl Outputs {
    pub fn open(
        output: &OutputArgs,
        pictures: &PictureArgs,
        claims: &mut Claims,
    ) -> Result<Self, Failure> {
        let path = output.output.as_deref();
        let named = claims.open_or_stdout(path, Content::Tables(output.format))?;
        let (main, workbook) = if path.is_some_and(content::is_workbook) {
            (Destination::Nowhere, Some(named))
        } else {
            (named, None)
        };

        let report = claims.open_if_named(pictures.report.as_deref(), Content::Report)?;
        let plot = claims.open_if_named(pictures.plot.as_deref(), Content::Plot)?;
        Ok(Self { format: output.format, main, workbook, pictures: Pictures { report, plot } })
    }

    /// Writes one result everywhere, and then tells its warnings.
    pub fn deliver(self, report: Report) -> Result<(), Failure> {
        let mut left_out = None;
        let text = match self.format {
            Format::Table => report.text(),
            Format::Json => json_line(&report.json()),
            Format::Csv => {
                let json = report.json();
                left_out = csv_warning(&json).or_else(|| shifts_left_out(&json));
                csv([&json])
            }
        };

        let delivered = match self.workbook {
            Some(workbook) => workbook.deliver_workbook(report.xlsx()),
            None => self.main.deliver(&text),
        };
        let drawn = delivered.and_then(|()| self.pictures.draw(|| report.html(), || report.svg()));

        tell::warnings(report.warnings());
        if let Some(warning) = left_out {
            tell::warning(&warning);
        }
        drawn
    }
}

fn shifts_left_out(result: &serde_json::Value) -> Option<String> {
    let warning =
        "the CSV has just the schedule; -o plan.xlsx and --format json have the shifts too";
    result["shifts"].is_array().then(|| warning.into())
}

impl Pictures {
    pub fn are_wanted(&self) -> bool {
        self.report.is_some() || self.plot.is_some()
    }

    /// Makes and writes those that were asked for.
    pub fn draw(
        self,
        html: impl FnOnce() -> String,
        svg: impl FnOnce() -> Option<String>,
    ) -> Result<(), Failure> {
        if let Some(report) = self.report {
            report.deliver(&html())?;
        }

        if let Some(plot) = self.plot {
            let nothing = || Failure::no_answer("there is nothing to plot: there is no figure");
            plot.deliver(&svg().ok_or_else(nothing)?)?;
        }
        Ok(())
    }
}
