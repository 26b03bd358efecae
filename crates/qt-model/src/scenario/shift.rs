//! A shift that people may be given.

#[derive(Debug, Clone)]
pub(crate) struct Shift {}
