//! A fleet, put to the simulator.

use qt_des::Discipline;
use qt_des::fleet::{self, FleetOutcome};

use super::through_time::{self, Runs};
use super::translate::{self, Wanted};
use crate::answer::figures::Run;
use crate::error::Error;
use crate::error::of_fleet::FleetProblem;
use crate::methods::solved::Solved;
use crate::remark::basis::Basis;
use crate::remark::note::Note;
use crate::remark::of_fleet::FleetWarning;
use crate::remark::of_series::SeriesBasis;
use crate::request::Request;
use crate::system::autoscaler::Autoscaler;
use crate::system::batching::Batching;
use crate::system::fleet::{Fleet, Front};
use crate::vocabulary::method::Method;
use crate::vocabulary::rules::WhenFull;

pub(in crate::methods) fn solve(fleet: &Fleet, request: &Request) -> Result<Solved, Error> {
    if let Some(what) = obstacle(fleet, request) {
        return Err(Error::new(FleetProblem::Uncovered { what }));
    }

    let metrics = through_time::metrics(request);
    let FleetOutcome { figures, warm_up, runaways, was_stranded } = {
        let span =
            request.span.as_ref().map(|it| through_time::span(it, fleet.front.rules(), request));
        let simulation = through_time::simulation(request, &metrics);
        let watch = &*request.settings.watcher.watch;

        replicas(fleet).run(&system(fleet), span.as_ref(), &simulation, watch)?
    };
    if runaways == figures.runs {
        let has_retries = fleet.client.is_some_and(|client| client.attempts > 1);
        return Err(Error::new(FleetProblem::RunsAway { has_retries }));
    }

    let is_determined = figures.is_determined;
    let runs = Runs { request, metrics, outcome: figures };
    let run = Run { warm_up, ..runs.report() };

    let (method, basis) = basis(fleet, request, &run, is_determined);
    let mut solved = runs.solved(method, basis, std::iter::empty());

    if let Front::Log(replay) = &fleet.front {
        solved.remarks.notes.extend(replay.workload.notes.iter().cloned().map(Note::OfReplay));
    }
    if runaways > 0 {
        solved
            .remarks
            .warn(FleetWarning::Runaways { count: runaways, runs: run.replications }.into());
    }
    if was_stranded {
        solved.remarks.warn(FleetWarning::Stranded.into());
    }
    Ok(Solved { run: Some(run), ..solved })
}

fn basis(fleet: &Fleet, request: &Request, run: &Run, is_determined: bool) -> (Method, Basis) {
    match &fleet.front {
        Front::Log(_) if is_determined && fleet.batching.is_some() => {
            (Method::Replay, Basis::ReplayInSteps { requests: run.customers })
        }
        Front::Log(_) if is_determined => {
            (Method::Replay, Basis::Replay { requests: run.customers })
        }
        Front::Log(_) => (Method::Replay, Basis::ReplayWithChance { run: run.clone() }),

        Front::Laws(_) if request.span.is_some() => {
            (Method::Simulation, Basis::OfSeries(SeriesBasis::Runs { count: run.replications }))
        }
        Front::Laws(_) => (Method::Simulation, Basis::Simulation { run: run.clone() }),
    }
}

/// What the simulator of fleets would have to leave aside.
fn obstacle(fleet: &Fleet, request: &Request) -> Option<&'static str> {
    let rules = fleet.front.rules();
    let (has_classes, has_widths) = match &fleet.front {
        Front::Laws(queue) => (queue.classes().len() > 1, false),
        Front::Log(replay) => (replay.workload.classes.is_some(), replay.workload.widths.is_some()),
    };
    let keeps_to_arrivals = matches!(rules.discipline, Discipline::Fcfs | Discipline::Lcfs);

    let obstacles = [
        (has_classes, "classes"),
        (has_widths, "jobs that hold several servers"),
        (!keeps_to_arrivals, "a queue.discipline other than fcfs and lcfs"),
        (rules.population.is_some(), "a queue.population"),
        (rules.when_full == WhenFull::Pause, "arrivals that pause at a full queue"),
        (rules.has_speeds(), "speeds that follow the number present"),
        (request.levels, "--levels"),
        (request.span.as_ref().is_some_and(|span| span.at.is_some()), "--at"),
    ];
    obstacles.into_iter().find_map(|(holds, what)| holds.then_some(what))
}

/// The traffic and the rules. The servers and the room are the replicas' matter.
fn system(fleet: &Fleet) -> qt_des::System {
    let mut system = match &fleet.front {
        Front::Laws(queue) => translate::queue(queue),
        Front::Log(replay) => translate::replay(replay, Wanted::Whole),
    };

    system.stations[0].servers = qt_des::Servers::Unlimited;
    system.capacity = None;
    system
}

fn replicas(fleet: &Fleet) -> fleet::Fleet {
    fleet::Fleet {
        replicas: fleet.replicas,
        slots: fleet.slots,
        shifts: fleet.front.servers().schedule().cloned(),
        balance: fleet.balance,
        startup: fleet.startup.clone(),
        room: fleet.room,
        autoscaler: fleet.autoscaler.as_ref().map(Autoscaler::for_the_simulator),
        client: fleet.client,
        batching: fleet.batching.as_ref().map(Batching::for_the_simulator),
    }
}
