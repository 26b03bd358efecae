//! Rows or columns that were lost, and guesses that may be wrong.

use std::fmt::{self, Display, Formatter};

use super::rejects::Rejected;
use super::{Quoted, Role};
use crate::cell::{Mark, format_clock};

#[derive(Debug)]
pub(crate) enum Warning {
    OfFormat(String),
    Skipped(Rejected),
    DoubtfulMark { column: String, taken: Mark },
    TimesTakenAsSeconds { column: String, hint: Option<&'static str> },
    OnlyRises { column: String },
    NamedAsEnds { column: String },
    WaitsAsDurations { column: String },
    HalfOfTime { unused: String, date: String, time: String },
    ClockSetBack { from: f64, to: f64 },
    ManyMidnights { rows: usize },
    SpoiltMeasurement { line: u64, cell: Quoted },
    MayBeCut { line: u64, cell: Quoted },
    IdleCondition { condition: String },
    StrayGap(StrayGap),
    // With no bad cell, the column's sample has no values at all.
    UnreadableColumn { role: Role, column: String, bad_cell: Option<Quoted> },
    ExtraTimeColumn { column: String },
    UnreadableLabel { line: u64, label: Quoted },
    NotForForecasts { flags: Vec<&'static str> },
}

impl Display for Warning {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::OfFormat(text) => f.write_str(text),
            Self::Skipped(rejected) => f.write_str(&rejected.describe("skipped")),
            Self::DoubtfulMark { column, taken } => write!(
                f,
                "column {column:?} does not show its decimal mark, which was taken to be a {}; \
                 if its numbers are a thousand times off, give --decimal {}",
                mark_name(*taken),
                mark_name(taken.other())
            ),
            Self::TimesTakenAsSeconds { column, hint } => write!(
                f,
                "the times in column {column:?} are plain numbers and were read as seconds; \
                 --time-unit says what they are{}",
                hint.map(|hint| format!(" ({hint})")).unwrap_or_default()
            ),
            Self::OnlyRises { column } => write!(
                f,
                "column {column:?} was taken for the times only because its numbers rise; \
                 name the right one with --time-column"
            ),
            Self::NamedAsEnds { column } => named_as_ends(f, column),
            Self::WaitsAsDurations { column } => write!(
                f,
                "column {column:?} was taken for the durations, but is named as waits; \
                 name the right one with --duration-column"
            ),
            Self::HalfOfTime { unused, date, time } => write!(
                f,
                "column {unused:?} was left unused, so the times have only a date or only a time \
                 of day; give --time-column {date:?} --time-column {time:?}"
            ),
            Self::ClockSetBack { from, to } => write!(
                f,
                "the clock steps back from {} to {}, as when summer time ends, so two hours' rows \
                 share one; write the times with their offsets, or keep one side with --from or --to",
                format_clock(*from, true),
                format_clock(*to, false)
            ),
            Self::ManyMidnights { rows } => write!(
                f,
                "{rows} rows arrive at 0:00:00 exactly, and were kept; if that is a placeholder, \
                 leave them out with --where"
            ),
            Self::SpoiltMeasurement { line, cell } => write!(
                f,
                "the measurement at line {line} is not a length of time ({cell}); \
                 it and any like it were taken as empty"
            ),
            Self::MayBeCut { line, cell } => write!(
                f,
                "the file stops at {cell} in line {line}, with no end of line; \
                 if that row was cut short, remove it"
            ),
            Self::IdleCondition { condition } => write!(
                f,
                "the condition {condition:?} left out nothing, since no row has that value; \
                 check its spelling"
            ),
            Self::UnreadableLabel { line, label } => write!(
                f,
                "the label {label} at line {line} is not a time, so no interval has a start, and \
                 they are taken to follow each other with no pause; mend it"
            ),
            Self::NotForForecasts { flags } => {
                write!(f, "a forecast was read without {}: only logs have that", flags.join(", "))
            }
            Self::StrayGap(gap) => gap.fmt(f),
            Self::UnreadableColumn { role, column, bad_cell } => {
                let fault = match bad_cell {
                    Some(cell) => format!("half or more cannot be read, such as {cell}"),
                    None => "none has a value".to_owned(),
                };
                write!(
                    f,
                    "column {column:?} could be the {}, but was left out: of its first cells, \
                     {fault}; mend them, remove the column, or name the right one with {}",
                    role.noun(),
                    role.column_flags()
                )
            }
            Self::ExtraTimeColumn { column } => write!(
                f,
                "time column {column:?} was left out, since only the first two are read; \
                 give --time-column one column, or a date and a time column"
            ),
        }
    }
}

pub(super) fn named_as_ends(f: &mut Formatter, column: &str) -> fmt::Result {
    write!(
        f,
        "column {column:?} is named as ends, but was read as arrivals; \
         if its times are those of completion, give --stamped-at-end"
    )
}

fn mark_name(mark: Mark) -> &'static str {
    match mark {
        Mark::Point => "point",
        Mark::Comma => "comma",
    }
}

/// One gap that is most of a log. Its times are seconds after the first arrival.
#[derive(Debug)]
pub(crate) struct StrayGap {
    pub start: f64,
    pub end: f64,
    /// The last arrival of the log.
    pub span: f64,
    /// The first arrival on the log's own clock.
    pub clock: Option<f64>,
    pub rows_before: usize,
    pub rows: usize,
}

impl Display for StrayGap {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Self { start, end, span, clock, rows_before, rows } = *self;
        let percent = 100.0 * (end - start) / span;
        let shown = |time: f64| match clock {
            Some(clock) => format_clock(clock + time, true),
            None => format!("{time:.0} s"),
        };

        write!(
            f,
            "one gap, from {} to {}, is {percent:.0}% of the log's span, with {rows_before} of the \
             {rows} rows before it; it lowers the mean rate, so keep one side with --from or --to",
            shown(start),
            shown(end)
        )
    }
}
