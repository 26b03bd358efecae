//! What can be wrong with a key or its value, whatever it means.

use miette::Diagnostic;

use crate::limits;
use crate::vocabulary::names::Suggestion;

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum KeyProblem {
    #[error("a key looks like queue.servers")]
    Malformed,

    #[error("there is no `{part}` to set in `{key}`")]
    NothingToSet { part: String, key: String },

    #[error("unknown key `{key}`")]
    #[diagnostic(help("{suggestion}"))]
    Unknown { key: String, suggestion: Suggestion },

    #[error("unknown key `{key}`")]
    #[diagnostic(help("it belongs under [{home}]"))]
    Misplaced { key: String, home: &'static str },

    #[error("unknown key `{key}`")]
    #[diagnostic(help("it is for a log, and not for a forecast"))]
    NotForAForecast { key: String },

    #[error("{key} is missing")]
    #[diagnostic(help("add it"))]
    Missing { key: String },

    #[error("{first} and {second} contradict each other")]
    #[diagnostic(help("keep one"))]
    Contradiction { first: String, second: String },

    #[error("{key} is {value}, but must be {expected}")]
    Unfit { key: String, value: String, expected: String },

    #[error("{key} is {value}")]
    #[diagnostic(help("{suggestion}"))]
    NotAChoice { key: String, value: String, suggestion: Suggestion },

    #[error("{with} has a unit but {without} has none")]
    #[diagnostic(help(
        "give every time and rate a unit, such as \"200ms\" or \"5/s\", or give none{}",
        if *in_matrix { "; a matrix takes unit = \"s\" beside it" } else { "" }
    ))]
    MixedUnits { with: String, without: String, in_matrix: bool },

    #[error("at most {} metrics can be asked for", limits::METRICS)]
    #[diagnostic(help("--levels gives every p(n)"))]
    TooManyMetrics,

    #[error("solver.order is for the closure, but solver.method is {method}")]
    #[diagnostic(help("remove one"))]
    OrderWithoutClosure { method: String },

    #[error("the sweep has more than {} points", limits::SWEEP_POINTS)]
    #[diagnostic(help("split it"))]
    TooManyPoints,

    #[error("the sweep sets both {first} and {second}, which say the same")]
    #[diagnostic(help("keep one"))]
    SweptTwice { first: String, second: String },

    #[error("the index is {index}, but must be below the sweep's {points} points")]
    NoSuchPoint { index: usize, points: usize },
}
