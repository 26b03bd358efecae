//! What an answer says of a span of time, row by row.

use derive_more::Display;

#[derive(Debug, Clone, Display)]
pub(crate) enum SeriesNote {}

#[derive(Debug, Clone, Display)]
pub(crate) enum SeriesWarning {}
