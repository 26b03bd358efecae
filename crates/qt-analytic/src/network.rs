//! Product-form networks of one class.
//!
//! The figures are exact if service is exponential wherever jobs wait their turn, and if an open
//! network's arrivals are Poisson. At a delay, and under processor sharing or pre-emptive
//! last-come-first-served, any service law gives the same means.

use qt_dist::numeric::Absorbing;

pub use crate::closed_network::closed;
use crate::error::{self, Error};
use crate::{Figures, Markov};

/// A station.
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
    /// The service that one job needs here, over all its visits.
    pub fn demand(&self) -> f64 {
        self.visits * self.service_mean
    }
}

/// The steady state of a network.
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
    pub(crate) fn new(nodes: &[Node], throughput: f64, stations: Vec<Figures>) -> Self {
        let (in_system, in_queue) = stations
            .iter()
            .fold((0.0, 0.0), |sum, own| (sum.0 + own.in_system, sum.1 + own.in_queue));
        let limited = nodes
            .iter()
            .filter_map(|node| Some((throughput * node.demand(), node.servers? as f64)));
        let (busy, servers) = limited.fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
        let (wait, response, utilization) = (
            in_queue / throughput,
            in_system / throughput,
            (busy / f64::max(servers, 1.0)).min(1.0),
        );
        Self {
            whole: Figures {
                in_system,
                in_queue,
                wait,
                response,
                throughput,
                utilization,
                ..Figures::default()
            },
            stations,
        }
    }
}

pub(crate) fn check(nodes: &[Node]) -> Result<(), Error> {
    for (at, node) in nodes.iter().enumerate() {
        let sound = error::count("servers", node.servers.unwrap_or(1))
            .and(error::positive("the mean service time", node.service_mean));
        sound.and(error::non_negative("visits", node.visits)).map_err(|error| error.at(at))?;
    }
    error::positive("the total demand", nodes.iter().map(Node::demand).sum()).map(drop)
}

/// An open network (Jackson) that jobs enter at `arrival_rate`.
pub fn open(nodes: &[Node], arrival_rate: f64) -> Result<Solution, Error> {
    check(nodes)?;
    error::positive("the arrival rate", arrival_rate)?;
    let figures = |(at, node): (usize, &Node)| match (node.servers, arrival_rate * node.visits) {
        (Some(servers), rate) if rate > 1e-100 => Markov::new(rate, node.service_mean, servers)
            .and_then(|queue| queue.figures())
            .map_err(|error| error.at(at)),
        (_, rate) => Ok(Figures::lossless(rate, node.service_mean, usize::MAX, 0.0, 0.0)),
    };
    Ok(Solution::new(
        nodes,
        arrival_rate,
        nodes.iter().enumerate().map(figures).collect::<Result<_, _>>()?,
    ))
}

/// The mean visits to each station, from the chance of entering at each, and for each the stations
/// that follow it with their chances. The rest leave.
pub fn visits(entries: &[f64], routes: &[Vec<(usize, f64)>]) -> Result<Vec<f64>, Error> {
    let size = entries.len();
    if routes.len() != size || !(1..=5000).contains(&size) {
        return Err(Error::range(
            "the number of routes",
            routes.len() as f64,
            format!("that of the entries, {size}, and from 1 to 5000"),
        ));
    }
    let mut chain = Absorbing::new(size);
    for (from, routes) in routes.iter().enumerate() {
        error::non_negative("the chance of entering", entries[from])
            .map_err(|error| error.at(from))?;
        for &(to, chance) in routes {
            let entry = chain.rates[from * size..][..size].get_mut(to).ok_or_else(|| {
                Error::range("a route's station", to as f64, format!("below {size}")).at(from)
            })?;
            *entry +=
                error::non_negative("a route's chance", chance).map_err(|error| error.at(from))?;
        }
        let total: f64 = routes.iter().map(|route| route.1).sum();
        if total > 1.0 + 1e-9 {
            return Err(Error::range("the sum of the routes' chances", total, "at most 1").at(from));
        }
        chain.exits[from] = if total < 1.0 - 1e-9 { 1.0 - total } else { 0.0 };
    }
    let mut leaves: Vec<bool> = chain.exits.iter().map(|&exit| exit > 0.0).collect();
    let mut fresh: Vec<usize> = (0..size).filter(|&at| leaves[at]).collect();
    while let Some(to) = fresh.pop() {
        fresh.extend((0..size).filter(|&from| {
            chain.rates[from * size + to] > 0.0 && !std::mem::replace(&mut leaves[from], true)
        }));
    }
    if let Some(trap) = leaves.iter().position(|leaves| !leaves) {
        return Err(Error::Unsupported(
            "jobs are trapped for ever; make some routes from there sum to less than 1",
        )
        .at(trap));
    }
    let mut visits = entries.to_vec();
    chain.factor();
    chain.solve_left(&mut visits);
    Ok(visits)
}

/// What the demands alone say of a network, whatever its laws.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The station with the greatest demand on each server; None if all are delays.
    pub bottleneck: Option<usize>,
    /// The throughput that saturates it.
    pub max_throughput: f64,
    /// The response time with no waiting: the sum of the demands.
    pub min_response: f64,
}

impl Bounds {
    /// The asymptotic bounds of these stations.
    pub fn new(nodes: &[Node]) -> Result<Self, Error> {
        check(nodes)?;
        let most = |at: usize| {
            Some((at, nodes[at].servers? as f64 / nodes[at].demand()))
                .filter(|most| most.1.is_finite())
        };
        let least = (0..nodes.len()).filter_map(most).min_by(|a, b| a.1.total_cmp(&b.1));
        Ok(Self {
            bottleneck: least.map(|least| least.0),
            max_throughput: least.map_or(f64::INFINITY, |least| least.1),
            min_response: nodes.iter().map(Node::demand).sum(),
        })
    }

    /// The population beyond which users must queue.
    pub fn saturation(&self, think: f64) -> f64 {
        (self.min_response + think) * self.max_throughput
    }

    /// The greatest throughput and the least response time that a closed network can have.
    pub fn closed(&self, population: usize, think: f64) -> (f64, f64) {
        let users = population as f64;
        (
            (users / (self.min_response + think)).min(self.max_throughput),
            (users / self.max_throughput - think).max(self.min_response),
        )
    }
}
