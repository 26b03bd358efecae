//! What can be wrong with a forecast and its schedule.

use miette::Diagnostic;

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum ForecastProblem {}
