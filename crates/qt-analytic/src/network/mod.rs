//! Product-form networks of one class.
//!
//! The figures are exact if service is exponential wherever jobs wait their turn, and if an open
//! network's arrivals are Poisson. At a delay, and under processor sharing or pre-emptive
//! last-come-first-served, any service law gives the same means.
//!
//! "Product form" says that the chance of a state of the whole network is a product with one factor
//! for each station, as if that station stood alone.

mod bounds;
mod closed;
mod open;
mod traffic;
mod wide;

pub use bounds::Bounds;
pub use closed::closed;
pub use open::open;
pub use traffic::visits;

use crate::Figures;
use crate::error::{self, Error};

/// A station.
///
/// ```
/// // A disk that each job visits 20 times, for 25 ms each, has a demand of half a second.
/// let disk = qt_analytic::network::Node::new(Some(1), 0.025, 20.0);
/// assert_eq!(disk.demand(), 0.5);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Its servers; None for a pure delay.
    pub servers: Option<usize>,
    /// The mean time of one visit's service.
    pub service_mean: f64,
    /// The mean visits of one job.
    pub visits: f64,
}

impl Node {
    /// A station with these servers, mean service and visits.
    pub fn new(servers: Option<usize>, service_mean: f64, visits: f64) -> Self {
        Self { servers, service_mean, visits }
    }

    /// The service that one job needs here, over all its visits: `D = V S`.
    pub fn demand(&self) -> f64 {
        self.visits * self.service_mean
    }

    fn check(&self) -> Result<(), Error> {
        if let Some(servers) = self.servers {
            error::count("servers", servers)?;
        }
        error::positive("the mean service time", self.service_mean)?;
        error::non_negative("visits", self.visits)?;
        Ok(())
    }
}

/// The steady state of a network.
///
/// ```
/// use qt_analytic::network::{Node, open};
///
/// // Two M/M/1 stations in a row, with the response times 1 / (2 − 1) and 1 / (5 − 1).
/// let solution = open(&[Node::new(Some(1), 0.5, 1.0), Node::new(Some(1), 0.2, 1.0)], 1.0)?;
/// assert!((solution.stations[1].response - 0.25).abs() < 1e-12);
/// assert!((solution.whole.response - 1.25).abs() < 1e-12);
/// # Ok::<(), qt_analytic::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The means for a whole job, and the share of all servers that are busy. The shares of
    /// arrivals have no formula, and are left at 0.
    pub whole: Figures,
    /// The figures of each station, for one visit.
    pub stations: Vec<Figures>,
}

impl Solution {
    /// Numbers add up over the stations, and a job's times follow by Little's law.
    fn new(nodes: &[Node], throughput: f64, stations: Vec<Figures>) -> Self {
        let in_system: f64 = stations.iter().map(|station| station.in_system).sum();
        let in_queue: f64 = stations.iter().map(|station| station.in_queue).sum();

        // By the utilization law, `X D` servers of a station are busy. A delay has none to count.
        let mut busy = 0.0;
        let mut all_servers = 0.0;
        for node in nodes {
            if let Some(servers) = node.servers {
                busy += throughput * node.demand();
                all_servers += servers as f64;
            }
        }

        let whole = Figures {
            in_system,
            in_queue,
            wait: in_queue / throughput,
            response: in_system / throughput,
            throughput,
            utilization: (busy / f64::max(all_servers, 1.0)).min(1.0),
            ..Figures::default()
        };
        Self { whole, stations }
    }
}

/// The service that one job needs in all.
fn total_demand(nodes: &[Node]) -> f64 {
    nodes.iter().map(Node::demand).sum()
}

fn check(nodes: &[Node]) -> Result<(), Error> {
    for (station, node) in nodes.iter().enumerate() {
        node.check().map_err(|error| error.at_station(station))?;
    }
    error::positive("the total demand", total_demand(nodes))?;
    Ok(())
}
