//! What can be wrong with a plan for a day not yet seen.

use miette::Diagnostic;

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum AheadProblem {}
