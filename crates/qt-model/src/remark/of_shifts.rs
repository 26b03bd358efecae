//! What an answer says of the shifts that cover a schedule.

use derive_more::Display;

#[derive(Debug, Clone, Display)]
pub(crate) enum ShiftNote {}

#[derive(Debug, Clone, Display)]
pub(crate) enum ShiftWarning {}
