//! What a caller may say about a log.

use crate::{DateOrder, LogFormat, TokenUse};

/// What the log must hold.
///
/// ```
/// use qt_trace::{Expect, Log, Options};
///
/// // Where arrivals are expected, a lone column of numbers is the gaps before them.
/// let mut options = Options::default();
/// options.expect = Expect::Arrivals;
/// let log = Log::read("3\n1\n2\n".as_bytes(), &options)?;
/// assert_eq!(log.span(), 1.0 + 2.0);
/// # Ok::<(), qt_trace::Error>(())
/// ```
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
    /// Durations. Arrival times are read only if their column is named, or another option needs
    /// them: `end_column`, `start_column`, `stamped_at_end`, `from`, `to`, `days` or `hours`.
    Durations,
}

/// How to read a log. Columns are named by header, in any case, or by number from 1.
///
/// ```
/// use qt_trace::{Log, Options};
///
/// let text = "when,wait,talk,outcome\n09:00,1,3,AGENT\n09:01,4,0,HANG\n09:05,0,2,AGENT\n";
/// let mut options = Options::default();
/// options.duration_column = Some("talk".into());
/// options.duration_unit = Some(60.0);
/// options.conditions = vec!["outcome = AGENT".into()];
///
/// let log = Log::read(text.as_bytes(), &options)?;
/// assert_eq!(log.durations().collect::<Vec<_>>(), [180.0, 120.0]);
/// # Ok::<(), qt_trace::Error>(())
/// ```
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
    /// The log's format, if it is not to be found by itself.
    pub format: Option<LogFormat>,
    /// A regular expression for one line. Its named groups are the columns.
    pub pattern: Option<String>,
    /// The column of the waits that were observed. Plain numbers have the unit that ends its name,
    /// or else `duration_unit`.
    pub wait_column: Option<String>,
    /// A column of the times at which service began, instead of waits.
    pub start_column: Option<String>,
    /// The column that says which rows gave up.
    pub outcome_column: Option<String>,
    /// Its values in those rows, in any case.
    pub abandoned: Vec<String>,
    /// The column that says who served each row.
    pub server_column: Option<String>,
    /// The column of each row's class.
    pub class_column: Option<String>,
    /// The column of how many servers each row holds at once.
    pub width_column: Option<String>,
    /// Keep the arrivals of these weekdays, such as `sun-thu` or `sat,sun`.
    pub days: Option<String>,
    /// Keep the arrivals at these times of day, such as `07:00-24:00`.
    pub hours: Option<String>,
    /// A forecast's column of servers.
    #[doc(hidden)]
    pub staff_column: Option<String>,
    /// Whether it is a language model's log. Its `duration_column` is then that of the latencies.
    #[doc(hidden)]
    pub tokens: TokenUse,
    /// Its columns of the tokens in each prompt and in each answer, and of the times to the first token.
    #[doc(hidden)]
    pub input_column: Option<String>,
    #[doc(hidden)]
    pub output_column: Option<String>,
    #[doc(hidden)]
    pub ttft_column: Option<String>,
    #[doc(hidden)]
    pub monitoring: Monitoring,
}

/// How to read a forecast that comes from monitoring.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Monitoring {
    /// What the values are, if that is not to be guessed.
    pub values: Option<Values>,
    /// What stands in for those that are missing.
    pub gaps: Gaps,
    /// The seconds of the intervals into which the steps are merged.
    pub window: Option<f64>,
    /// The seconds that 1 stands for in a histogram's bounds. By default `duration_unit`.
    pub latency_unit: Option<f64>,
}

/// What the values of a series are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Values {
    /// The arrivals in a fixed time.
    Rate {
        /// Its seconds.
        per: f64,
    },
    /// The arrivals since the counter was last reset.
    Counter,
    /// The arrivals in one step.
    Counts,
}

/// What stands in for missing values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Gaps {
    /// A straight line between those on either side.
    #[default]
    Line,
    /// No traffic.
    Zero,
}

impl Options {
    /// The columns that were named, and so should be in the header.
    pub(crate) fn named_columns(&self) -> Vec<&str> {
        let others = [
            &self.gap_column,
            &self.duration_column,
            &self.end_column,
            &self.wait_column,
            &self.start_column,
            &self.outcome_column,
            &self.server_column,
            &self.class_column,
            &self.width_column,
            &self.input_column,
            &self.output_column,
            &self.ttft_column,
        ];
        self.time_columns.iter().chain(others.into_iter().flatten()).map(String::as_str).collect()
    }

    /// Whether only the arrivals between two times are kept.
    pub(crate) fn is_bounded(&self) -> bool {
        self.from.is_some() || self.to.is_some()
    }

    /// Whether some option makes no sense without arrival times.
    pub(crate) fn needs_times(&self) -> bool {
        let others = [&self.end_column, &self.start_column, &self.days, &self.hours];
        others.iter().any(|option| option.is_some()) || self.is_bounded() || self.stamped_at_end
    }
}
