//! What is known of a language model's measured run before it is fitted.

use qt_des::fleet::batching::Given;

use crate::log::logged::Logged;

/// What goes with a log that is a language model's measured run.
pub(crate) struct RunTable {
    /// What is known of its server.
    pub given: Given,
    /// The rows that have a latency, as a plain log.
    pub latencies: Option<Logged>,
    /// Whether only its columns tell that it is a language model's.
    pub is_guessed: bool,
}
