//! What an answer says of a plan for a day not yet seen.

use derive_more::Display;

#[derive(Debug, Clone, Display)]
pub(crate) enum AheadNote {}

#[derive(Debug, Clone, Display)]
pub(crate) enum AheadWarning {}
