//! What a caller may say about a log.

use crate::DateOrder;

/// What the log must hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Expect {
    /// Whatever it has. A lone column of numbers is read as durations, unless its name says gaps.
    #[default]
    Any,
    /// Arrival times and durations.
    Both,
    /// Arrival times. Durations are read only if their column is named.
    Arrivals,
    /// Durations. Arrival times are read only if their column is named.
    Durations,
}

/// How to read a log. Columns are named by header, in any case, or by number from 1.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The column of arrival times, or two: the date and the time of day.
    pub time_columns: Vec<String>,
    /// A column of gaps between arrivals, instead of their times.
    pub gap_column: Option<String>,
    /// The seconds that 1 stands for, where times or gaps are plain numbers.
    pub time_unit: Option<f64>,
    /// The column of durations.
    pub duration_column: Option<String>,
    /// A column of end times, instead of durations.
    pub end_column: Option<String>,
    /// The seconds that 1 stands for in the durations. By default the unit that ends the column's
    /// name, as in `took_ms`, or else a second.
    pub duration_unit: Option<f64>,
    /// The times are those of completion, so each request arrived its duration earlier.
    pub stamped_at_end: bool,
    /// The order of day and month, where the dates do not show it.
    pub date_order: Option<DateOrder>,
    /// Keep the arrivals from this time on.
    pub from: Option<String>,
    /// Keep the arrivals before this time.
    pub to: Option<String>,
    /// Conditions that a row must meet, such as `outcome = AGENT` or `status < 500`.
    pub conditions: Vec<String>,
    /// The separator, if it is not to be found by itself. A space stands for any run of blanks.
    pub separator: Option<u8>,
    /// Whether the decimal mark is a comma, if that is not to be found by itself.
    pub decimal_comma: Option<bool>,
    /// The sheet of a workbook. By default the only one with data.
    pub sheet: Option<String>,
    /// What the log must hold.
    pub expect: Expect,
}
