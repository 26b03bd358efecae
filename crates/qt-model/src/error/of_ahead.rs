//! What can be wrong with a plan for a day not yet seen.

use miette::Diagnostic;

use crate::units::text::{counted, time_text};

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum AheadProblem {
    #[error("a plan for each weekday needs dates, and this log has none")]
    #[diagnostic(help("name its column of dates with --time-column, or leave out --period week"))]
    NoDates,

    #[error("a plan for each weekday needs a week, and this log covers {}", counted(*days, "day"))]
    #[diagnostic(help("give a longer log, or leave out --period week"))]
    LessThanAWeek { days: usize },

    #[error("windows of {} do not divide a day, and so not a weekday", time_text(*window, true))]
    #[diagnostic(help("give one that does, such as --window 30min"))]
    UnevenWindow { window: f64 },

    #[error("a scaled log runs faster than its clock, and so has no weekdays")]
    #[diagnostic(help("leave out --scale or --period week"))]
    ScaledWeek,

    #[error("--hold day is for a forecast; a log's schedule meets the targets in every interval")]
    #[diagnostic(help("leave it out"))]
    HoldOfLog,
}
