//! The words that a model chooses between.
//!
//! Each set of words is one table, from which parsing, the JSON Schema and the manual's list follow.

pub(crate) mod discipline;
pub(crate) mod fleet;
pub(crate) mod method;
pub(crate) mod names;
pub(crate) mod rules;
pub(crate) mod vary;
pub(crate) mod weekday;
