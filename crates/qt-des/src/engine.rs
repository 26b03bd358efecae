//! The three engines behind one interface, and the choice between them.

use std::fmt;

use crate::tally::{Needs, Tally};
use crate::{Error, Ledger, System, lanes, recursion};

/// A way to simulate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// A calendar of events. It covers everything.
    Events,
    /// The recursion of Lindley, and of Kiefer and Wolfowitz.
    Recursion,
    /// The jump chain of a phase-type queue, in vector lanes.
    Lanes,
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Events => "events",
            Self::Recursion => "recursion",
            Self::Lanes => "lanes",
        })
    }
}

/// How a customer's time in the system ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// It got all its service.
    Served,
    /// It was turned away.
    Lost,
    /// It gave up waiting.
    Abandoned,
}

/// One customer who has left.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Customer {
    /// Its place among the arrivals of its replication, from 0.
    pub number: u64,
    /// The index of its source.
    pub class: usize,
    /// When it arrived.
    pub arrival: f64,
    /// When it first started, if it did.
    pub start: Option<f64>,
    /// When it left.
    pub departure: f64,
    /// The time that it spent not in service.
    pub wait: f64,
    /// The service that it needed, at normal speed.
    pub service: f64,
    /// How it ended.
    pub fate: Fate,
}

/// One replication, which can be run further at any time.
pub(crate) trait Run: Send {
    /// Goes on until about this many more customers have left, and lists them if asked.
    fn advance(&mut self, customers: u64, list: Option<&mut Vec<Customer>>) -> Result<(), Error>;

    /// The whole system's tally, and then those of its classes or of its stations.
    fn tallies(&mut self) -> &mut [Tally];

    fn ledger(&self) -> Ledger;

    /// The independent copies of the system that share the customers.
    fn copies(&self) -> u64 {
        1
    }
}

/// The engine asked for, if it is able, or else the fastest. `brief` says that warming up many
/// copies would take longer than the run itself.
pub(crate) fn choose(
    system: &System,
    needs: &Needs,
    asked: Option<Engine>,
    brief: bool,
) -> Result<Engine, Error> {
    let (lanes, recursion) = (lanes::cost(system, needs), recursion::covers(system, needs));
    let best = match (lanes, recursion) {
        (Ok(cost), Ok(())) if cost < 200.0 && !brief => Engine::Lanes,
        (_, Ok(())) => Engine::Recursion,
        (Ok(cost), _) if cost < 800.0 && !brief => Engine::Lanes,
        _ => Engine::Events,
    };
    match (asked, lanes, recursion) {
        (Some(asked @ Engine::Lanes), Err(what), _)
        | (Some(asked @ Engine::Recursion), _, Err(what)) => {
            Err(Error::WrongEngine { asked, what, able: best })
        }
        _ => Ok(asked.unwrap_or(best)),
    }
}
