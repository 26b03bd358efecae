//! A message with its exit status.

use std::process::ExitCode;

use qt_model::ErrorKind;

/// Why a command failed. The later is the worse.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// The question is sound, but has no answer.
    NoAnswer = 1,
    /// The input is wrong.
    WrongInput = 2,
}

#[derive(Debug)]
pub struct Failure {
    pub status: Status,
    pub message: String,
}

impl Failure {
    pub fn input(message: impl ToString) -> Self {
        Self { status: Status::WrongInput, message: message.to_string() }
    }

    pub fn no_answer(message: impl ToString) -> Self {
        Self { status: Status::NoAnswer, message: message.to_string() }
    }
}

impl From<qt_model::Error> for Failure {
    fn from(error: qt_model::Error) -> Self {
        match error.kind() {
            ErrorKind::NoAnswer => Self::no_answer(error),
            _ => Self::input(error),
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}
