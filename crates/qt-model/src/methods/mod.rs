//! The methods, and the choice between them.
//!
//! Each method is a module that takes a system and a [`Request`] to a [`Solved`]. Before the real work
//! it refuses what it does not cover, with an [`Obstacle`], and what would pass its budget. No method
//! knows another: only this file, [`auto`] and [`by_name`] know them all.

mod auto;
mod batches;
mod by_name;
mod chain;
mod closed_form;
mod closure;
mod fitting;
mod fixed_point;
mod fractional;
mod patience;
mod phases;
mod plain_fleet;
mod precision;
mod product_form;
mod rule_of_thumb;
mod simulation;
pub(crate) mod solved;
mod steady;
mod surrogate;
pub(crate) mod transient;

use self::plain_fleet::Copies;
pub(crate) use self::simulation::resample;
use self::solved::Solved;
use crate::error::obstacle::Obstacle;
use crate::error::of_fleet::FleetProblem;
use crate::error::question::QuestionProblem;
use crate::error::{Error, ErrorKind, Problem, Wayout};
use crate::remark::note::Note;
use crate::request::Request;
use crate::system::System;
use crate::system::fleet::{Fleet, Front};
use crate::system::network::Network;
use crate::system::queue::{Queue, Replay};
use crate::vocabulary::method::{Choice, Method};

/// The figures of a system, by the method that the request names or else the best that applies.
pub(crate) fn solve(system: &System, request: &Request) -> Result<Solved, Error> {
    match system {
        System::Queue(queue) => of_queue(queue, request),
        System::Replay(replay) => of_replay(replay, request),
        System::Network(network) => of_network(network, request),
        System::Fleet(fleet) => of_fleet(fleet, request),
    }
}

fn of_queue(queue: &Queue, request: &Request) -> Result<Solved, Error> {
    if let Some(servers) = queue.servers.fraction() {
        return fractional::solve(queue, servers, request);
    }

    match request.settings.choice {
        Choice::Auto => by_the_best(queue, request),

        Choice::ClosureFirst => match queue_by(Method::Closure, queue, request) {
            Err(why) if why.kind() == ErrorKind::Uncovered => {
                by_the_best(queue, request).map(with_order_unused)
            }
            result => result.map_err(|why| failed(Method::Closure, why, Wayout::NoOrder)),
        },

        Choice::Only(method) => {
            let has_order = request.settings.order.is_some();
            let wayout = if has_order { Wayout::AutoWithoutOrder } else { Wayout::Auto };
            queue_by(method, queue, request).map_err(|why| failed(method, why, wayout))
        }
    }
}

fn by_the_best(queue: &Queue, request: &Request) -> Result<Solved, Error> {
    if let Some(span) = &request.span {
        return auto::over_span(queue, span, request);
    }

    match queue.rules.batch {
        Some(_) => batches::solve(queue, request),
        None => auto::of_queue(queue, request),
    }
}

fn queue_by(method: Method, queue: &Queue, request: &Request) -> Result<Solved, Error> {
    let has_batches = queue.rules.batch.is_some();

    if let Some(span) = &request.span {
        return match method {
            Method::Transient => transient::solve(queue, request),
            Method::Simulation => simulation::through_time::of_queue(queue, span, request),
            Method::Replay | Method::Observed => Err(Error::new(QuestionProblem::NothingToReplay)),
            Method::ClosedForm
            | Method::Chain
            | Method::Closure
            | Method::FixedPoint
            | Method::Erlang
            | Method::Kingman
            | Method::AllenCunneen => Err(Error::new(Obstacle::OnlyTheLongRun)),
        };
    }

    match method {
        Method::ClosedForm if has_batches => batches::formula::solve(queue, request),
        Method::Chain | Method::Closure | Method::FixedPoint if has_batches => {
            queue_by(method, &batches::one_by_one(queue)?, request)
        }

        Method::ClosedForm => closed_form::solve(queue, request),
        Method::Chain => by_name::chain(queue, request),
        Method::Closure => by_name::closure(queue, request),
        Method::FixedPoint => by_name::fixed_point(queue, request),
        Method::Transient => transient::solve(queue, request),
        Method::Simulation => simulation::of_queue(queue, request, simulation::Depth::Full),
        Method::Replay | Method::Observed => Err(Error::new(QuestionProblem::NothingToReplay)),
        Method::Erlang => Ok(closed_form::solve(&queue.as_erlang_saw_it()?, request)?.by_erlang()),
        Method::Kingman => rule_of_thumb::solve(queue, request, rule_of_thumb::KINGMAN),
        Method::AllenCunneen => rule_of_thumb::solve(queue, request, rule_of_thumb::ALLEN_CUNNEEN),
    }
}

fn of_replay(replay: &Replay, request: &Request) -> Result<Solved, Error> {
    match request.settings.choice {
        Choice::Auto | Choice::Only(Method::Replay) => simulation::of_replay(replay, request),
        Choice::Only(Method::Erlang) => of_queue(&replay.as_erlang_saw_it()?, request),

        Choice::ClosureFirst
        | Choice::Only(
            Method::ClosedForm
            | Method::Chain
            | Method::Closure
            | Method::FixedPoint
            | Method::Transient
            | Method::Simulation
            | Method::Kingman
            | Method::AllenCunneen
            | Method::Observed,
        ) => Err(Error::new(Obstacle::RecordedTraffic)),
    }
}

fn of_network(network: &Network, request: &Request) -> Result<Solved, Error> {
    // The formulas name a saturated station, whatever the laws and the method.
    let by_formula = match product_form::solve(network, request) {
        Err(why) if why.kind() == ErrorKind::Unstable => return Err(why),
        result => result,
    };

    let mut solved = match request.settings.choice {
        Choice::Auto => auto::of_network(network, request, by_formula)?,
        Choice::ClosureFirst => with_order_unused(auto::of_network(network, request, by_formula)?),

        Choice::Only(Method::ClosedForm) => {
            by_formula.map_err(|why| failed(Method::ClosedForm, why, Wayout::Auto))?
        }
        Choice::Only(Method::Simulation) => simulation::of_network(network, request)?,
        Choice::Only(Method::Erlang) => product_form::assumed(network, request)?.by_erlang(),

        Choice::Only(
            method @ (Method::Chain
            | Method::Closure
            | Method::FixedPoint
            | Method::Transient
            | Method::Replay
            | Method::Observed
            | Method::Kingman
            | Method::AllenCunneen),
        ) => return Err(Error::new(Obstacle::NotForNetworks { method })),
    };

    product_form::add_demands(&mut solved, network)?;
    Ok(solved)
}

/// Whether a fleet is a plain queue, or so many copies of one, for all that is asked of it.
pub(crate) fn is_plain(fleet: &Fleet, request: &Request) -> bool {
    Copies::of(fleet, request).is_ok_and(|copies| copies.is_some())
}

/// The figures of a fleet that is one queue, from those that the queue was found to have.
pub(crate) fn as_of_fleet(
    solved: Solved,
    fleet: &Fleet,
    request: &Request,
) -> Result<Solved, Error> {
    Ok(match Copies::of(fleet, request)? {
        Some(copies) => copies.solved(solved, request),
        None => solved,
    })
}

fn of_fleet(fleet: &Fleet, request: &Request) -> Result<Solved, Error> {
    if let Some(copies) = Copies::of(fleet, request)? {
        let solved = solve(&copies.system, &copies.request(request))?;
        return Ok(copies.solved(solved, request));
    }

    match (request.settings.choice, &fleet.front) {
        (Choice::Auto | Choice::Only(Method::Simulation), _)
        | (Choice::Only(Method::Replay), Front::Log(_)) => simulation::fleet::solve(fleet, request),

        (Choice::ClosureFirst, _) => {
            simulation::fleet::solve(fleet, request).map(with_order_unused)
        }
        (Choice::Only(Method::Replay), _) => Err(Error::new(QuestionProblem::NothingToReplay)),
        (Choice::Only(method), _) => Err(Error::new(FleetProblem::Method { method })),
    }
}

fn with_order_unused(mut solved: Solved) -> Solved {
    solved.remarks.note(Note::OrderUnused);
    solved
}

/// The error of a method that was asked for, with the way out if the fault is the method's.
fn failed(method: Method, why: Error, wayout: Wayout) -> Error {
    if !why.is_of_the_method() {
        return why;
    }
    Error::new(Problem::MethodFailed { method, why, wayout })
}
