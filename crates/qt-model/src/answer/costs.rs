//! What an autoscaler costs, beside what would have done without one.

/// The fleets that meet the same targets on the same traffic.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Costs {
    /// The user's; or else bounds at what the autoscaler reached.
    pub targets: Vec<String>,
    /// The autoscaler's cost, and how it fares against those, in a sentence.
    pub sentence: String,
    /// The least fixed fleet.
    pub fixed_replicas: usize,
    /// Its cost; None in the long run.
    pub fixed_replica_hours: Option<f64>,
    /// None in the long run, or if none was found.
    pub hindsight: Option<Hindsight>,
}

/// The least replicas that each window of the traffic needed, if they are ready as it begins.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Hindsight {
    /// The length of each window. The last may be shorter.
    pub window: f64,
    /// Those of each, from time 0.
    pub replicas: Vec<usize>,
    /// Their cost.
    pub replica_hours: f64,
}
