//! Closed product-form networks.
//!
//! Mean-value analysis finds the chance that a multi-server station is empty as 1 less the rest, and
//! loses all its digits at a few hundred users. Buzen's convolution gives the same exact figures by
//! sums of positive terms, and wide numbers keep those from overflowing.

use crate::error::{self, Error};
use crate::network::{Node, Solution, check};
use crate::wide::Wide;
use crate::{BirthDeath, Figures, Top};

/// A closed network of `population` users, who each think for a mean of `think` between requests.
///
/// The whole system's figures are of one request, and leave out those who are thinking.
pub fn closed(nodes: &[Node], population: usize, think: f64) -> Result<Solution, Error> {
    check(nodes)?;
    error::count("the population", population)?;
    let queues: Vec<usize> = (0..nodes.len())
        .filter(|&at| {
            nodes[at].demand() > 0.0
                && nodes[at].servers.is_some_and(|servers| servers < population)
        })
        .collect();
    let servers: f64 = queues.iter().map(|&at| nodes[at].servers.unwrap_or(0) as f64 + 4.0).sum();
    if population > 1_000_000
        || population as f64 * servers * (queues.len() as f64 + 1.0).log2() > 2e9
    {
        return Err(Error::range(
            "the population",
            population as f64,
            "at most a million, and less with very many servers or stations",
        ));
    }
    let delay = (0..nodes.len())
        .filter(|at| !queues.contains(at))
        .map(|at| nodes[at].demand())
        .sum::<f64>()
        + error::non_negative("the think time", think)?;
    // With no delay at all, one far too short to matter keeps every ratio finite.
    let delay = delay.max(1e-30 * nodes.iter().map(Node::demand).sum::<f64>());
    let mut weights = vec![Wide::ONE];
    (1..=population).for_each(|count| weights.push(weights[count - 1].times(delay / count as f64)));
    let mut found: Vec<(usize, Figures)> = Vec::new();
    leave_one_out(nodes, &queues, weights, &mut |at, others| {
        let (node, servers) = (&nodes[at], nodes[at].servers.unwrap_or(1));
        // The rest of the network feeds the station as one station would (Norton's theorem).
        let feed = |present: usize| {
            (population - present)
                .checked_sub(1)
                .map_or(0.0, |rest| (node.visits * others[rest].over(others[rest + 1])).min(1e100))
        };
        let departures: Vec<f64> = (0..=population)
            .map(|present| present.min(servers) as f64 / node.service_mean)
            .collect();
        found.push((
            at,
            BirthDeath::window(0, (0..=population).map(feed).collect(), &departures, Top::Full)?
                .figures(servers),
        ));
        Ok(())
    })?;
    let throughput = found
        .first()
        .map_or(population as f64 / delay, |(at, figures)| figures.throughput / nodes[*at].visits);
    let figures = |(at, node): (usize, &Node)| {
        let unhindered = || {
            Figures::lossless(
                throughput * node.visits,
                node.service_mean,
                node.servers.unwrap_or(usize::MAX),
                0.0,
                0.0,
            )
        };
        found.iter().find(|found| found.0 == at).map_or_else(unhindered, |found| found.1)
    };
    Ok(Solution::new(nodes, throughput, nodes.iter().enumerate().map(figures).collect()))
}

type Visit<'a> = dyn FnMut(usize, &[Wide]) -> Result<(), Error> + 'a;

/// Calls `visit` for each of `queues`, with the weights of `outside` and all the others together.
fn leave_one_out(
    nodes: &[Node],
    queues: &[usize],
    outside: Vec<Wide>,
    visit: &mut Visit,
) -> Result<(), Error> {
    if queues.len() < 2 {
        return queues.iter().try_for_each(|&only| visit(only, &outside));
    }
    let (left, right) = queues.split_at(queues.len() / 2);
    for (own, others) in [(left, right), (right, left)] {
        leave_one_out(
            nodes,
            own,
            others.iter().fold(outside.clone(), |weights, &at| join(&weights, &nodes[at])),
            visit,
        )?;
    }
    Ok(())
}

/// The weight of each population, with one more station. Beyond its servers its own are geometric.
fn join(weights: &[Wide], node: &Node) -> Vec<Wide> {
    let (servers, mut own) = (node.servers.unwrap_or(1), vec![Wide::ONE]);
    (1..=servers).for_each(|count| own.push(own[count - 1].times(node.demand() / count as f64)));
    let mut queued = Wide::ZERO;
    let joined = |total: usize| {
        if total >= servers {
            queued = queued.times(node.demand() / servers as f64)
                + own[servers] * weights[total - servers];
        }
        own[..servers]
            .iter()
            .zip(weights[..=total].iter().rev())
            .fold(queued, |sum, (&here, &there)| sum + here * there)
    };
    (0..weights.len()).map(joined).collect()
}
