//! A kind of shift that people may work.

use std::ops::Range;

/// All times are in seconds.
#[derive(Debug, Clone)]
pub(crate) struct Shift {
    pub name: String,
    /// With its breaks. It is at most a day.
    pub length: f64,
    /// The times of day at which it may start, rising.
    pub starts: Vec<f64>,
    /// Each way to take its breaks, as rising times from its start. With no breaks, there is one way.
    pub ways: Vec<Vec<Range<f64>>>,
    /// Of one person for one shift.
    pub cost: f64,
    /// The most people who may start it on one day.
    pub most: Option<u64>,
    /// The weekdays on which it may start, from Monday.
    pub days: Option<[bool; 7]>,
}
