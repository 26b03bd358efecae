//! Numbers, times and rates, in and out of text.

pub(crate) mod read;
pub(crate) mod text;
