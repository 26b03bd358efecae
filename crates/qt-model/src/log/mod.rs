//! A log as a part of a model: its figures, and the laws that take its place.

pub(crate) mod cache;
pub(crate) mod calendar;
pub(crate) mod counts;
pub(crate) mod data;
pub(crate) mod doubts;
pub(crate) mod fits;
pub(crate) mod fitting;
pub(crate) mod logged;
pub(crate) mod observed;
pub(crate) mod prepare;
pub(crate) mod series;
pub(crate) mod tokens;
