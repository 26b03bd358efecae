//! What is said of a forecast's layout, and of the rows that are kept.

use std::fmt::{self, Display, Formatter};

use crate::Error;
use crate::limits::{MAX_WHOLE_BYTES, MEGABYTE};
use crate::message::{Note, Quoted, Warning};

/// The most values of a column that a message lists: about a line of them.
const MAX_LISTED: usize = 12;

/// Some rows of a file.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lines {
    pub first: u64,
    pub count: usize,
}

impl Lines {
    /// None if there are none.
    pub fn of(mut lines: impl Iterator<Item = u64>) -> Option<Self> {
        Some(Self { first: lines.next()?, count: 1 + lines.count() })
    }
}

/// The different values of a column, in the order in which they come.
#[derive(Debug)]
pub(super) struct Values {
    pub column: String,
    pub values: Vec<String>,
}

impl Values {
    /// A `--where` that keeps the first of them.
    fn flag(&self) -> String {
        let value = self.values.iter().find(|value| !value.is_empty());
        format!("--where {:?}", format!("{} = {}", self.column, value.map_or("", String::as_str)))
    }
}

impl Display for Values {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let quoted = |value: &String| Quoted::new(value.as_bytes()).to_string();
        let listed: Vec<String> = self.values.iter().take(MAX_LISTED).map(quoted).collect();
        write!(f, "column {:?} has {}", self.column, listed.join(", "))?;

        match self.values.len() - listed.len() {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

fn joined(columns: &[Values], words: fn(&Values) -> String, joint: &str) -> String {
    columns.iter().map(words).collect::<Vec<_>>().join(joint)
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Refusal {
    #[error(
        "the interval {label} comes more than once, since several queues are mixed: {}; \
         keep one with {}",
        joined(columns, Values::to_string, ", and "),
        joined(columns, Values::flag, " ")
    )]
    MixedQueues { label: Quoted, columns: Vec<Values> },

    #[error("no row passes --where: {}", joined(columns, Values::to_string, ", and "))]
    NoRowPasses { columns: Vec<Values> },

    #[error("none of the {intervals} intervals starts within --days and --hours; loosen them")]
    NoneInCalendar { intervals: usize },

    #[error(
        "--days and --hours need intervals that are times of day; name them with --time-column"
    )]
    NoClock,

    #[error("--days needs dates or weekdays, but the forecast's intervals show none for sure")]
    NoWeekdays,

    #[error(
        "line {line}: {label} is not a time of day, as the other intervals are; mend or remove it"
    )]
    NotATime { line: u64, label: Quoted },

    #[error("line {line}: the staff is {cell}, but must be a number of 0 or more")]
    Staff { line: u64, cell: Quoted },

    #[error("the forecast's rows take more than {} MB; remove columns", MAX_WHOLE_BYTES / MEGABYTE)]
    Large,
}

#[doc(hidden)]
impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::Invalid(refusal.to_string())
    }
}

#[derive(Debug)]
pub(super) enum Found {
    Grid { first: Quoted, last: Quoted, are_days: bool },
    HandlingRow { line: u64 },
    Days { column: String },
    Hours { column: String },
    ConsecutiveDays,
    SortedByDay,
    Totals(Lines),
    TotalColumn { column: String },
    Closed(Lines),
    Unstaffed(Lines),
    OutOfCalendar { intervals: usize },
    NoHandlingTimes,
}

impl Display for Found {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Grid { first, last, are_days } => {
                let kind = if *are_days { "days" } else { "times of day" };
                write!(f, "the columns from {first} to {last} were read as {kind}")
            }
            Self::HandlingRow { line } => write!(f, "line {line} gives each day's handling time"),
            Self::Days { column } => write!(f, "days are from column {column:?}"),
            Self::Hours { column } => write!(f, "column {column:?} was read as times of day"),
            Self::ConsecutiveDays => {
                f.write_str("the days have no weekdays or full dates, and were taken to follow each other")
            }
            Self::SortedByDay => f.write_str("the rows were put in order of their days"),
            Self::Totals(Lines { first, count: 1 }) => {
                write!(f, "line {first} is a total, and was left out")
            }
            Self::Totals(Lines { first, count }) => {
                write!(f, "{count} rows are totals, the first at line {first}, and were left out")
            }
            Self::TotalColumn { column } => {
                write!(f, "column {column:?} is a total, and was left out")
            }
            Self::Closed(Lines { first, count: 1 }) => {
                write!(f, "an interval at line {first} has no volume, and was taken as closed")
            }
            Self::Closed(Lines { first, count }) => write!(
                f,
                "{count} intervals have no volume, the first at line {first}, and were taken as closed"
            ),
            Self::Unstaffed(Lines { first, .. }) => {
                write!(f, "a staff that is left empty, as at line {first}, was taken as 0")
            }
            Self::OutOfCalendar { intervals } => {
                write!(f, "--days and --hours left out {intervals} of the intervals")
            }
            Self::NoHandlingTimes => f.write_str(
                "no column is named as handling times, so none were read; --duration-column names one",
            ),
        }
    }
}

impl From<Found> for Note {
    fn from(found: Found) -> Self {
        Self::OfFormat(found.to_string())
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Doubt {
    #[error(
        "the condition {condition:?} left out rows with an empty cell, the first at line {line}; \
         if they go on from the row above, fill them in"
    )]
    Unfilled { condition: String, line: u64 },

    #[error(
        "column {column:?} has numbers, but is not named as the columns beside it, and was left out"
    )]
    StrayColumn { column: String },

    #[error(
        "the times begin again with each value of column {column:?}, and were taken for further days; \
         if those are queues, keep one with --where"
    )]
    DaysOrQueues { column: String },

    #[error(
        "the volume of {label} at line {line} is empty, between two that are not, and was taken as \
         closed; if it is missing, fill it in"
    )]
    EmptyAmongOpen { label: Quoted, line: u64 },
}

impl From<Doubt> for Warning {
    fn from(doubt: Doubt) -> Self {
        Self::OfFormat(doubt.to_string())
    }
}
