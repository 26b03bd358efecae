//! The shifts that cover a schedule.

/// The people to put on each shift.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Cover {
    /// What they cost in all.
    pub cost: f64,
}
