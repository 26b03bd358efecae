//! The asymptotic bounds: no job is faster than its own service, and no server more than always
//! busy.

use super::{Node, check, total_demand};
use crate::Error;

/// What the demands alone say of a network, whatever its laws.
///
/// ```
/// use qt_analytic::network::{Bounds, Node};
///
/// // Four servers with a demand of 1 can do 4 jobs per unit of time, but one with 0.5 only 2.
/// let bounds = Bounds::new(&[Node::new(Some(4), 1.0, 1.0), Node::new(Some(1), 0.5, 1.0)])?;
/// assert_eq!(bounds.bottleneck, Some(1));
/// assert_eq!((bounds.max_throughput, bounds.min_response), (2.0, 1.5));
/// # Ok::<(), qt_analytic::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The station with the greatest demand on each server; None if all are delays.
    pub bottleneck: Option<usize>,
    /// The throughput that saturates it: `X_max = c / D` of that station.
    pub max_throughput: f64,
    /// The response time with no waiting: `R_min`, the sum of the demands.
    pub min_response: f64,
}

impl Bounds {
    /// The asymptotic bounds of these stations.
    pub fn new(nodes: &[Node]) -> Result<Self, Error> {
        check(nodes)?;

        let mut bottleneck = None;
        let mut max_throughput = f64::INFINITY;
        for (station, node) in nodes.iter().enumerate() {
            let Some(servers) = node.servers else { continue };

            let saturating = servers as f64 / node.demand();
            if node.demand() > 0.0 && saturating < max_throughput {
                bottleneck = Some(station);
                max_throughput = saturating;
            }
        }

        Ok(Self { bottleneck, max_throughput, min_response: total_demand(nodes) })
    }

    /// The population beyond which users must queue: `(R_min + Z) X_max`, for the think time `Z`.
    pub fn saturation(&self, think: f64) -> f64 {
        (self.min_response + think) * self.max_throughput
    }

    /// The greatest throughput and the least response time that a closed network can have.
    ///
    /// ```text
    /// X ≤ min(M / (R_min + Z), X_max),   R ≥ max(M / X_max − Z, R_min),   for M users
    /// ```
    pub fn closed(&self, population: usize, think: f64) -> (f64, f64) {
        let users = population as f64;
        let throughput = (users / (self.min_response + think)).min(self.max_throughput);
        let response = (users / self.max_throughput - think).max(self.min_response);
        (throughput, response)
    }
}
