//! What each flag writes, held against what the name of its file promises.
//!
//! Text in a file named `plan.pdf` opens in no program, and the user learns of it only after the
//! work. So a name that promises another format is refused. A name that promises nothing is always
//! taken.

use std::path::Path;

use crate::args::Format;
use crate::failure::Failure;
use crate::tell;

/// What goes into an output.
#[derive(Debug, Clone, Copy)]
pub enum Content {
    /// The result itself, by `--output`.
    Text(Format),
    /// The same, by a command that can also write a workbook.
    Tables(Format),
    Plot,
    Report,
    Events,
}

/// The kind of file that an extension stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Promise {
    Csv,
    Json,
    Svg,
    Html,
    Workbook,
    Image,
    Document,
    Archive,
    /// Tables in a format for databases and data frames.
    Data,
}

impl Promise {
    fn of(extension: &str) -> Option<Self> {
        Some(match extension {
            "csv" => Self::Csv,
            "json" | "jsonl" | "ndjson" => Self::Json,
            "svg" => Self::Svg,
            "html" | "htm" => Self::Html,
            "xlsx" | "xls" | "xlsm" | "xlsb" | "xltx" | "ods" | "numbers" => Self::Workbook,
            "png" | "jpg" | "jpeg" | "gif" | "webp" | "avif" | "heic" | "bmp" | "tif" | "tiff"
            | "eps" | "emf" => Self::Image,
            "pdf" | "ps" | "doc" | "docx" | "odt" | "rtf" | "ppt" | "pptx" | "odp" | "epub" => {
                Self::Document
            }
            "gz" | "tgz" | "svgz" | "zip" | "zst" | "bz2" | "xz" | "lz4" | "7z" | "rar" | "tar" => {
                Self::Archive
            }
            "parquet" | "arrow" | "feather" | "avro" | "orc" | "sqlite" | "sqlite3" | "db"
            | "duckdb" | "h5" | "hdf5" | "npy" | "npz" | "pkl" | "rds" | "mat" => Self::Data,
            _ => return None,
        })
    }
}

/// Whether a name asks for the one kind of workbook that qt writes.
pub fn is_workbook(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xlsx"))
}

impl Content {
    /// Refuses a name that promises a format which this content cannot be.
    pub fn check_name(self, path: &Path) -> Result<(), Failure> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let Some(promise) = Promise::of(&extension) else { return Ok(()) };

        match (self, promise) {
            (Self::Plot, Promise::Svg)
            | (Self::Report, Promise::Html)
            | (Self::Events, Promise::Csv) => Ok(()),
            (Self::Tables(Format::Table), _) if is_workbook(path) => Ok(()),
            (Self::Tables(_), _) if is_workbook(path) => Err(Failure::input(
                "a name that ends in .xlsx gets a workbook; leave out --format, or change the name",
            )),
            (Self::Text(format) | Self::Tables(format), Promise::Csv | Promise::Json) => {
                warn_of_other_text(format, promise, &extension);
                Ok(())
            }
            _ => Err(Failure::input(format!(
                "{}, and not {extension}; {}",
                self.description(),
                self.fix(promise)
            ))),
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::Text(_) => "--output writes a table, JSON or CSV",
            Self::Tables(_) => "--output writes a table, JSON, CSV or xlsx",
            Self::Plot => "--plot writes SVG",
            Self::Report => "--report writes HTML",
            Self::Events => "--events writes CSV",
        }
    }

    fn fix(self, promise: Promise) -> &'static str {
        match (self, promise) {
            (Self::Tables(_), Promise::Workbook) => {
                "end the name with .xlsx; or give --format csv and end it with .csv"
            }
            (Self::Tables(format), _) => Self::Text(format).fix(promise),
            (Self::Text(_), Promise::Svg | Promise::Image) => "for a picture, give --plot FILE.svg",
            (Self::Text(_), Promise::Html) => "for a web page, give --report FILE.html",
            (Self::Text(_), Promise::Document) => {
                "give --report FILE.html, and print that from a browser"
            }
            (Self::Text(_), Promise::Archive) => {
                "leave out --output and pipe the text to a packer, as in `| gzip > FILE.gz`"
            }
            (Self::Text(_), Promise::Workbook) => {
                "give --format csv and end the name with .csv, which spreadsheets open"
            }
            (Self::Text(_), _) => "give --format csv and end the name with .csv",
            (Self::Plot, _) => "end the name with .svg",
            (Self::Report, Promise::Document) => {
                "end the name with .html, and print that from a browser"
            }
            (Self::Report, _) => "end the name with .html",
            (Self::Events, Promise::Archive) => {
                "end the name with .csv, or give a pipe, as in `--events >(gzip > FILE.gz)`"
            }
            (Self::Events, _) => "end the name with .csv",
        }
    }
}

/// `--format` alone chooses among the kinds of text, so a name that disagrees gets only a warning.
fn warn_of_other_text(format: Format, promise: Promise, extension: &str) {
    let gets = match (format, promise) {
        (Format::Table, _) => "a table for people",
        (Format::Json, Promise::Csv) => "JSON",
        (Format::Csv, Promise::Json) => "CSV",
        _ => return,
    };

    let wanted = if promise == Promise::Csv { "csv" } else { "json" };
    tell::warning(&format!("the .{extension} file gets {gets}; add --format {wanted}"));
}
