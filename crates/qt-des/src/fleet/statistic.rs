//! What can be measured of a fleet, beside all that a queue has.

/// A figure of a fleet. A queue's own figures are of its attempts, as the servers see them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FleetStatistic {
    /// The mean number of replicas, starting and draining ones included.
    Replicas,
    /// The most that a run had at once.
    MostReplicas,
    /// Their sum over time, where time is in seconds.
    ReplicaHours,
    /// The share of attempts that found no replica ready, or were taken by one as it became so.
    Cold,
    /// The share of requests of which no attempt was answered in time.
    Fail,
    /// Answers that came in time, per unit of time.
    Goodput,
    /// The mean number of attempts of a request.
    Attempts,
    /// The mean time to an answer's first token.
    Ttft,
    /// The mean, over answers of two tokens or more, of the time for each token after the first.
    Tpot,
    /// The least time to the first token that this share do not exceed.
    TtftQuantile(f64),
    /// The same for the time for each later token.
    TpotQuantile(f64),
}
