//! The short ladder for a queue that changes with time: the solver through time, and then simulation.

use super::solvers::{Rung, climb};
use crate::error::Error;
use crate::error::obstacle::Obstacle;
use crate::methods::solved::Solved;
use crate::methods::transient;
use crate::request::Request;
use crate::system::queue::Queue;

/// The solver's figures if they suffice; else the reason to simulate.
pub(super) fn by_solver(queue: &Queue, request: &Request) -> Result<Rung<Solved>, Error> {
    Ok(match climb(transient::solve(queue, request))? {
        Rung::Reached(solved) if !transient::suffices(&solved, request) => {
            Rung::Declined(Error::new(Obstacle::TransientImprecise))
        }
        rung => rung,
    })
}
