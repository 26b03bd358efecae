//! The three engines behind one interface, and the choice between them.

use std::fmt;

use crate::events;
use crate::lanes::{self, Lanes};
use crate::marked::Marked;
use crate::needs::Needs;
use crate::random::Seed;
use crate::recursion::{self, Recursion};
use crate::tally::Tally;
use crate::{Customer, Error, Ledger, System};

/// The lanes are preferred to the recursion below this [`lanes::cost`].
const LANES_BEAT_RECURSION: f64 = 200.0;

/// And to the events engine, which is slower, below this.
const LANES_BEAT_EVENTS: f64 = 800.0;

/// A way to simulate.
///
/// ```
/// use qt_des::{Engine, Simulation, System, dist::Law};
///
/// // A constant time has no phases, which rules the lanes out.
/// let system = System::queue(Law::exponential(2.0)?, Law::deterministic(1.0)?, 1);
/// assert_eq!(Simulation::default().engine_for(&system, &())?, Engine::Recursion);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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

impl Engine {
    /// Begins one replication.
    pub(crate) fn start(
        self,
        system: &System,
        needs: &Needs,
        seed: Seed,
    ) -> Result<Box<dyn Run>, Error> {
        Ok(match self {
            Self::Events => events::start(system, needs, seed),
            Self::Recursion if system.marks.are_any() => Box::new(Marked::new(system, needs, seed)),
            Self::Recursion => Box::new(Recursion::new(system, needs, seed)),
            Self::Lanes => Box::new(Lanes::new(system, needs, seed)?),
        })
    }
}

/// One replication, which can be run further at any time.
pub(crate) trait Run: Send {
    /// Goes on until about this many more customers have left, and lists them if asked.
    fn advance(&mut self, customers: u64, list: Option<&mut Vec<Customer>>) -> Result<(), Error>;

    /// The whole system's tally, and then those of its parts.
    fn tallies(&mut self) -> &mut [Tally];

    /// Where the arrivals have gone.
    fn ledger(&self) -> Ledger;

    /// The independent copies of the system that share the customers.
    fn copies(&self) -> u64 {
        1
    }
}

/// What an engine cannot do, in words that follow "cannot simulate".
pub(crate) type Obstacle = &'static str;

/// The engine asked for, if it is able, or else the fastest. `is_brief` says that warming up the
/// lanes' many copies would take longer than the run itself.
pub(crate) fn choose(
    system: &System,
    needs: &Needs,
    asked: Option<Engine>,
    is_brief: bool,
) -> Result<Engine, Error> {
    let lanes = lanes::cost(system, needs);
    let recursion = recursion::covers(system, needs);

    let fastest = match (lanes, recursion) {
        (Ok(cost), Ok(())) if cost < LANES_BEAT_RECURSION && !is_brief => Engine::Lanes,
        (_, Ok(())) => Engine::Recursion,
        (Ok(cost), Err(_)) if cost < LANES_BEAT_EVENTS && !is_brief => Engine::Lanes,
        (_, Err(_)) => Engine::Events,
    };
    let Some(asked) = asked else { return Ok(fastest) };

    let obstacle = match asked {
        Engine::Events => None,
        Engine::Recursion => recursion.err(),
        Engine::Lanes => lanes.err(),
    };
    match obstacle {
        Some(what) => Err(Error::WrongEngine { asked, what, able: fastest }),
        None => Ok(asked),
    }
}
