//! What can be wrong with a model file as a whole.

use std::path::PathBuf;

use miette::Diagnostic;

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum FileProblem {
    #[error("cannot open {}: {why}", .path.display())]
    CannotOpen { path: PathBuf, why: String },

    #[error("{why}")]
    CannotRead { why: String },

    #[error("a model file is at most 8 MB")]
    #[diagnostic(help("if this is a log, give it with --log"))]
    TooLarge,

    #[error("this is {what}, and not a model file in TOML")]
    #[diagnostic(help("give a log with --log, or a forecast with --forecast"))]
    NotAModel { what: &'static str },

    #[error("{why}")]
    Syntax { why: String },

    #[error("{why}")]
    #[diagnostic(help("text and values with units go in quotes, as in \"200ms\""))]
    Unquoted { why: String },

    #[error("this number is too large")]
    NumberTooLarge,
}
