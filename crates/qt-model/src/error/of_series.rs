//! What can be wrong with a span of time, row by row.

use miette::Diagnostic;

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum SeriesProblem {}
