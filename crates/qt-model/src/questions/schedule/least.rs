//! The least servers in each of many intervals, where one's backlog counts against the next.

use super::brackets::Brackets;
use crate::error::Error;

/// A target that is still missed with two million times the first guess is out of reach.
const DOUBLINGS: usize = 22;

/// Topping up adds one server a round. After every few rounds it adds a further share of the servers,
/// so that by the last it has multiplied them some fiftyfold.
const TOP_UP_ROUNDS: usize = 60;
const ROUNDS_AT_ONE_PACE: usize = 8;
const SERVERS_FOR_ONE_MORE: usize = 50;

/// Traffic on which whole schedules can be tried.
pub(in crate::questions) trait Tries {
    /// Which intervals miss a target with these servers.
    fn missed(&self, servers: &[usize]) -> Result<Vec<bool>, Error>;

    /// The same before more are added. It may refuse a target that no more would meet.
    fn missed_with_hope(&self, servers: &[usize]) -> Result<Vec<bool>, Error> {
        self.missed(servers)
    }

    /// Why there is no schedule, if this interval misses whatever it is given.
    fn out_of_reach(&self, interval: usize) -> Error;
}

/// How servers are added where a target is missed.
#[derive(Debug, Clone, Copy)]
enum Growth {
    /// Quickly, to numbers that will be trimmed.
    Doubling,
    /// Slowly, since the numbers are to stay.
    ToppingUp,
}

impl Growth {
    fn rounds(self) -> usize {
        match self {
            Self::Doubling => DOUBLINGS,
            Self::ToppingUp => TOP_UP_ROUNDS,
        }
    }

    fn more(self, servers: usize, round: usize) -> usize {
        match self {
            Self::Doubling => servers,
            Self::ToppingUp => 1 + servers * (round / ROUNDS_AT_ONE_PACE) / SERVERS_FOR_ONE_MORE,
        }
    }
}

/// The least servers with which each interval meets the targets, and no fewer than its `fewest`.
pub(in crate::questions) fn least(
    traffic: &impl Tries,
    first_guess: Vec<usize>,
    fewest: impl Iterator<Item = usize>,
) -> Result<Vec<usize>, Error> {
    let enough = grow(traffic, first_guess, Growth::Doubling)?;
    let trimmed = trim(traffic, Brackets::between(fewest, enough))?;

    // An interval that was trimmed beside generous neighbours may miss beside their final numbers.
    grow(traffic, trimmed, Growth::ToppingUp)
}

/// Adds servers where a target is missed, until none is.
fn grow(
    traffic: &impl Tries,
    mut servers: Vec<usize>,
    growth: Growth,
) -> Result<Vec<usize>, Error> {
    let mut first_missed = 0;

    for round in 0..growth.rounds() {
        let missed = traffic.missed_with_hope(&servers)?;
        let Some(first) = missed.iter().position(|&missed| missed) else { return Ok(servers) };
        first_missed = first;

        for (count, missed) in servers.iter_mut().zip(missed) {
            if missed {
                *count = count.saturating_add(growth.more(*count, round));
            }
        }
    }
    Err(traffic.out_of_reach(first_missed))
}

fn trim(traffic: &impl Tries, mut brackets: Brackets) -> Result<Vec<usize>, Error> {
    while !brackets.are_closed() {
        // Neighbours share backlog, so only every other interval moves in one trial.
        for parity in [0, 1] {
            let probed = brackets.open_intervals(parity);
            if probed.is_empty() {
                continue;
            }

            let servers = brackets.midpoints_at(&probed);
            let missed = traffic.missed(&servers)?;
            for &interval in &probed {
                brackets.narrow(interval, servers[interval], missed[interval]);
            }
        }
    }
    Ok(brackets.into_enough())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn topping_up_starts_with_single_servers_and_ends_fiftyfold() {
        let after = |rounds: usize| {
            (0..rounds)
                .fold(1000, |servers, round| servers + Growth::ToppingUp.more(servers, round))
        };

        assert_eq!(after(ROUNDS_AT_ONE_PACE), 1000 + ROUNDS_AT_ONE_PACE);
        assert!((40_000..60_000).contains(&after(TOP_UP_ROUNDS)));
    }
}
