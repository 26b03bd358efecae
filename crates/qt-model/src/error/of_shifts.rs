//! What can be wrong with the shifts that cover a schedule.

use miette::Diagnostic;

use crate::limits;
use crate::units::text::{grouped, time_text};

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum ShiftProblem {
    #[error(
        "{key} ends {} after the start of a shift of {}",
        time_text(*end, true),
        time_text(*shift, true)
    )]
    #[diagnostic(help("`after` counts from the shift's start"))]
    BreakPastTheEnd { key: String, end: f64, shift: f64 },

    #[error("{key} overlaps another break")]
    #[diagnostic(help("`after` counts from the shift's start"))]
    BreaksOverlap { key: String },

    #[error(
        "the shifts offer more than {} choices of start and breaks in a day",
        grouped(limits::SHIFTS as u64)
    )]
    #[diagnostic(help("give them longer steps"))]
    TooManyInADay,

    #[error("the schedule is too long for so many shifts")]
    #[diagnostic(help("plan it in parts, or give the shifts fewer starts"))]
    TooManyInAll,

    #[error("the shift {name:?} has days, but the schedule's weekdays are not known")]
    #[diagnostic(help("give the forecast dates or weekdays, or fold a log with --period week"))]
    NoWeekdays { name: String },

    #[error("no shift can cover the interval {interval}: nobody is at work at {time}")]
    #[diagnostic(help("add a shift or a start that is at work then, and not on a break"))]
    Uncovered { interval: String, time: String },

    #[error(
        "the best roster found within the shifts' `most` cannot cover the interval {interval}: \
         it has {on_duty} of the {needed} people needed"
    )]
    #[diagnostic(help("raise `most`, or add a shift"))]
    TooFewPeople { interval: String, on_duty: u64, needed: u64 },

    #[error("the search for shifts failed: {why}")]
    #[diagnostic(help("bring the shifts' costs closer together"))]
    SolverFailed { why: String },
}
