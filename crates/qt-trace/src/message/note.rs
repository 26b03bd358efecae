//! What was found or decided while reading.

use std::fmt::{self, Display, Formatter};

use super::Role;
use super::warning::named_as_ends;
use crate::LogFormat;
use crate::cell::{DateOrder, Epoch};

#[derive(Debug)]
pub(crate) enum Note {
    Format { format: LogFormat, taken: String },
    OfFormat(String),
    EmptyFile { name: String },
    TitlesAboveHeader { header_line: u64 },
    Found { role: Role, columns: Vec<String> },
    UnitFromName { role: Role, column: String, unit: f64 },
    TakenAsSeconds { role: Role, column: String },
    Counted { column: String, unit: f64, epoch: Epoch },
    TwoFields { column: String, starts_with_hours: bool },
    DateOrder(DateOrder),
    ChosenByName { role: Role, column: String },
    NoDurations,
    NamedAsEnds { column: String },
    UnreadWaits { column: String },
    UnreadStarts { column: String },
    CommentedOut { rows: u64, first_line: u64 },
    PastMidnight,
    Sorted,
    Filtered { rows: u64 },
}

impl Display for Note {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Format { format, taken } if taken.is_empty() => {
                write!(f, "the log was read as {format}")
            }
            Self::Format { format, taken } => write!(f, "the log was read as {format}: {taken}"),
            Self::OfFormat(text) => f.write_str(text),
            Self::EmptyFile { name } => write!(f, "{name} has no rows"),
            Self::TitlesAboveHeader { header_line } => write!(
                f,
                "the header is at line {header_line}; the lines above it were taken as titles"
            ),
            Self::Found { role, columns } => {
                let names: Vec<String> = columns.iter().map(|name| format!("{name:?}")).collect();
                write!(f, "{} are from column {}", role.noun(), names.join(" and "))
            }
            Self::UnitFromName { role, column, unit } => {
                let flag = role.unit_flag();
                write!(f, "by its name, 1 in column {column:?} is {unit} s; {flag} overrides that")
            }
            Self::TakenAsSeconds { role, column } => {
                let flag = role.unit_flag();
                write!(
                    f,
                    "column {column:?} names no unit, and was read as seconds; {flag} overrides that"
                )
            }
            Self::Counted { column, unit, epoch } => write!(
                f,
                "column {column:?} was read as {} since {}; --time-unit overrides that",
                unit_name(*unit),
                epoch_name(*epoch)
            ),
            Self::TwoFields { column, starts_with_hours } => {
                let fields = if *starts_with_hours { "hours:minutes" } else { "minutes:seconds" };
                write!(f, "column {column:?} was read as {fields}")
            }
            Self::DateOrder(order) => {
                let order = order_name(*order);
                write!(f, "the dates were read as {order}; --date-order overrides that")
            }
            Self::ChosenByName { role, column } => write!(
                f,
                "of the columns that could be the {}, {column:?} was chosen by its name; \
                 {} names another",
                role.full_noun(),
                role.column_flags()
            ),
            Self::NoDurations => f.write_str(
                "no column is named as durations, so none were read; --duration-column names one",
            ),
            Self::NamedAsEnds { column } => named_as_ends(f, column),
            Self::UnreadWaits { column } => {
                write!(f, "column {column:?} seems to hold waits; --wait-column reads them")
            }
            Self::UnreadStarts { column } => write!(
                f,
                "column {column:?} seems to hold the starts of service; --start-column reads them"
            ),
            Self::CommentedOut { rows: 1, first_line } => {
                write!(f, "line {first_line} starts with \"# \", and was left out as a comment")
            }
            Self::CommentedOut { rows, first_line } => write!(
                f,
                "{rows} rows start with \"# \", the first at line {first_line}, \
                 and were left out as comments"
            ),
            Self::PastMidnight => {
                write!(f, "the times have no dates, and were taken to run past midnight")
            }
            Self::Sorted => write!(f, "the rows were put in order of arrival"),
            Self::Filtered { rows } => write!(f, "the filters left out {rows} rows"),
        }
    }
}

fn unit_name(unit: f64) -> &'static str {
    match unit {
        1e-9 => "nanoseconds",
        1e-7 => "ticks of 100 ns",
        1e-6 => "microseconds",
        1e-3 => "milliseconds",
        1.0 => "seconds",
        _ => "days",
    }
}

fn epoch_name(epoch: Epoch) -> &'static str {
    match epoch {
        Epoch::Unix => "1970",
        Epoch::DotNet => "the year 1",
        Epoch::Windows => "1601",
        Epoch::Spreadsheet => "1900, as in a spreadsheet",
    }
}

fn order_name(order: DateOrder) -> &'static str {
    match order {
        DateOrder::DayFirst => "day, month, year",
        DateOrder::MonthFirst => "month, day, year",
        DateOrder::YearFirst => "year, month, day",
    }
}
