//! Open networks: jobs come from outside, and leave in the end.

use super::{Node, Solution, check};
use crate::error::{self, Error, SMALLEST};
use crate::{Figures, Markov, UNLIMITED};

/// An open network that jobs enter at `arrival_rate`.
///
/// By Jackson's theorem, each station has the figures of an M/M/c queue with the arrival rate
/// `λ V`.
pub fn open(nodes: &[Node], arrival_rate: f64) -> Result<Solution, Error> {
    check(nodes)?;
    error::positive("the arrival rate", arrival_rate)?;

    let mut stations = Vec::with_capacity(nodes.len());
    for (station, node) in nodes.iter().enumerate() {
        let figures = alone(node, arrival_rate * node.visits);
        stations.push(figures.map_err(|error| error.at_station(station))?);
    }

    Ok(Solution::new(nodes, arrival_rate, stations))
}

/// The figures of a station that stands alone, under Poisson arrivals.
fn alone(node: &Node, arrival_rate: f64) -> Result<Figures, Error> {
    match node.servers {
        Some(servers) if arrival_rate > SMALLEST => {
            Markov::new(arrival_rate, node.service_mean, servers)?.figures()
        }
        // Nobody waits at a delay, or where nobody comes.
        _ => Ok(Figures::lossless(arrival_rate, node.service_mean, UNLIMITED, 0.0, 0.0)),
    }
}
