//! What can be wrong with the shifts that cover a schedule.

use miette::Diagnostic;

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum ShiftProblem {}
