//! Closed product-form networks.
//!
//! Mean-value analysis finds the chance that a multi-server station is empty as 1 less the rest,
//! and loses all its digits at a few hundred users. Buzen's convolution gives the same exact
//! figures by sums of positive terms, and wide numbers keep those from overflowing.
//!
//! Some stations together have a weight `G(n)` for each number `n` that they may hold. One station
//! alone has `g(n) = Π D / min(k, c)` over `k = 1 … n`, and joining it to others is a convolution.

use super::wide::Wide;
use super::{Node, Solution, check, total_demand};
use crate::error::{self, Error, LARGEST};
use crate::{BirthDeath, Figures, Top, UNLIMITED};

/// The most users, and the most operations of all the convolutions, which bounds the time.
const MAX_POPULATION: usize = 1_000_000;
const MAX_WORK: f64 = 2e9;

/// Joining a station costs an operation for each server and user, and as much as this many more.
const STATION_OVERHEAD: f64 = 4.0;

/// The least delay, as a share of the total demand: far too short to matter, it keeps every ratio
/// of weights finite.
const LEAST_DELAY: f64 = 1e-30;

/// A station at which users may have to wait. Any other acts as a delay.
struct Queue<'a> {
    station: usize,
    servers: usize,
    node: &'a Node,
}

/// A closed network of `population` users, who each think for a mean of `think` between requests.
///
/// The whole system's figures are of one request, and leave out those who are thinking.
///
/// By the theorem of Gordon and Newell, a state's chance is in proportion to the product of its
/// stations' weights `g(n)`. With `G(M)` for the sum of those products over all states of `M`
/// users, the throughput is `X = G(M − 1) / G(M)`.
pub fn closed(nodes: &[Node], population: usize, think: f64) -> Result<Solution, Error> {
    check(nodes)?;
    error::count("the population", population)?;

    let mut queues = Vec::new();
    let mut delay = 0.0;
    for (station, node) in nodes.iter().enumerate() {
        match node.servers {
            Some(servers) if servers < population && node.demand() > 0.0 => {
                queues.push(Queue { station, servers, node });
            }
            _ => delay += node.demand(),
        }
    }
    check_work(&queues, population)?;

    delay += error::non_negative("the think time", think)?;
    let delay = delay.max(LEAST_DELAY * total_demand(nodes));
    let solved = solve_queues(&queues, &unhindered_weights(delay, population))?;

    // By the forced flow law at any queue, or else by Little's law.
    let throughput = match solved.first() {
        Some(figures) => figures.throughput / queues[0].node.visits,
        None => population as f64 / delay,
    };

    let without_wait = |node: &Node| {
        let servers = node.servers.unwrap_or(UNLIMITED);
        Figures::lossless(throughput * node.visits, node.service_mean, servers, 0.0, 0.0)
    };
    let mut stations: Vec<Figures> = nodes.iter().map(without_wait).collect();
    for (queue, figures) in queues.iter().zip(solved) {
        stations[queue.station] = figures;
    }

    Ok(Solution::new(nodes, throughput, stations))
}

fn check_work(queues: &[Queue], population: usize) -> Result<(), Error> {
    let per_user: f64 = queues.iter().map(|queue| queue.servers as f64 + STATION_OVERHEAD).sum();
    let work = population as f64 * per_user * (queues.len() as f64 + 1.0).log2();

    if population > MAX_POPULATION || work > MAX_WORK {
        let expected = "at most a million, and less with very many servers or stations";
        return Err(Error::range("the population", population as f64, expected));
    }
    Ok(())
}

/// `demand^n / n!` for `n` up to `most`: the weights of a station while nobody waits there.
fn unhindered_weights(demand: f64, most: usize) -> Vec<Wide> {
    let mut weights = vec![Wide::ONE];
    for count in 1..=most {
        weights.push(weights[count - 1].times(demand / count as f64));
    }
    weights
}

/// The figures of each of `queues`, where all other stations together have the weights `outside`.
///
/// Each queue needs the weights of everything but itself. Each half of the queues shares the work
/// of joining the other half, so `k` queues take `k log k` joins and not `k²`.
fn solve_queues(queues: &[Queue], outside: &[Wide]) -> Result<Vec<Figures>, Error> {
    if queues.len() < 2 {
        return queues.iter().map(|queue| queue.figures(outside)).collect();
    }

    let (left, right) = queues.split_at(queues.len() / 2);
    let with = |others: &[Queue]| {
        others.iter().fold(outside.to_vec(), |weights, queue| queue.join(&weights))
    };

    let mut figures = solve_queues(left, &with(right))?;
    figures.extend(solve_queues(right, &with(left))?);
    Ok(figures)
}

impl Queue<'_> {
    /// By Norton's theorem, the `rest` of the network feeds this station as one station would: with
    /// `n` users in the rest, at the rate `V G(n − 1) / G(n)`.
    fn figures(&self, rest: &[Wide]) -> Result<Figures, Error> {
        let population = rest.len() - 1;
        let arrivals = |level: usize| match population - level {
            0 => 0.0,
            away => (self.node.visits * rest[away - 1].over(rest[away])).min(LARGEST),
        };
        let departures = |level: usize| level.min(self.servers) as f64 / self.node.service_mean;

        let arrival_rates = (0..=population).map(arrivals).collect();
        let departure_rates: Vec<f64> = (0..=population).map(departures).collect();
        let levels = BirthDeath::window(0, arrival_rates, &departure_rates, Top::Full)?;
        Ok(levels.figures(self.servers))
    }

    /// The weights of some stations and this one together: `Σ g(k) G(n − k)`.
    fn join(&self, others: &[Wide]) -> Vec<Wide> {
        let servers = self.servers;
        let demand = self.node.demand();
        let own = unhindered_weights(demand, servers);

        // From `c` on, `g` is geometric. So those terms of one sum follow from those of the last.
        let mut all_busy = Wide::ZERO;
        let mut joined = Vec::with_capacity(others.len());
        for total in 0..others.len() {
            if total >= servers {
                all_busy = all_busy.times(demand / servers as f64)
                    + own[servers] * others[total - servers];
            }

            let some_idle = own[..servers].iter().zip(others[..=total].iter().rev());
            joined.push(some_idle.fold(all_busy, |sum, (&here, &there)| sum + here * there));
        }
        joined
    }
}
