//! What a schedule from a log says of days not yet seen.

/// The plan for a day that the log does not have.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Ahead {
    /// The sum of its servers times the hours.
    pub server_hours: f64,
}
