//! The solver through time.

pub(crate) mod course;
