//! What an answer says of a forecast and its schedule.

use derive_more::Display;

#[derive(Debug, Clone, Display)]
pub(crate) enum ForecastNote {}

#[derive(Debug, Clone, Display)]
pub(crate) enum ForecastWarning {}
