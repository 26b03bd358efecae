//! A message with its exit status.

use qt_model::ErrorKind;

#[derive(Debug)]
pub struct Failure {
    /// 2 for input that is wrong, 1 for a sound question with no answer.
    pub status: u8,
    pub message: String,
}

impl Failure {
    pub fn input(message: impl ToString) -> Self {
        Self { status: 2, message: message.to_string() }
    }
}

impl From<qt_model::Error> for Failure {
    fn from(error: qt_model::Error) -> Self {
        Self {
            status: if error.kind() == ErrorKind::NoAnswer { 1 } else { 2 },
            message: error.to_string(),
        }
    }
}
