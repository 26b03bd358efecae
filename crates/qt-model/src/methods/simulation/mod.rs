//! The simulator, put to each kind of system. It covers everything.

pub(super) mod fleet;
mod length;
mod measured;
pub(super) mod through_time;
mod translate;
mod unseen;

use qt_des::{Bound, Passes, Resampling, Scope, Statistic};

pub(super) use self::length::{Depth, PRECISION};
use self::measured::Measured;
use self::translate::Wanted;
use super::solved::Solved;
use crate::error::{Error, Problem};
use crate::remark::note::Note;
use crate::remark::of_replay::{ReplayNote, ReplayWarning};
use crate::remark::warning::Warning;
use crate::request::{Purpose, Request, Settings};
use crate::system::network::Network;
use crate::system::queue::{Queue, Replay};
use crate::system::rules::Servers;
use crate::system::workload::Class;

pub(super) fn of_queue(queue: &Queue, request: &Request, depth: Depth) -> Result<Solved, Error> {
    let measured = Measured::run(&translate::queue(queue), request, depth)?;
    let mut solved = measured.as_simulation();

    let classes = queue.classes();
    if classes.len() > 1 {
        for (index, class) in classes.iter().enumerate() {
            let part = measured.part(&class.name, &solved, Scope::Class(index));
            solved.classes.push(part);
        }
    }

    let short_jobs_wait = queue.counts_as_fcfs() && classes.iter().any(has_very_short_jobs);
    if short_jobs_wait && solved.value(Statistic::Stretch).is_some_and(|stretch| stretch > 1.0) {
        solved.remarks.warn(Warning::EndlessStretch);
    }

    // The variance of the wait is as infinite as the third moment of the service.
    let has_heavy_tail = classes.iter().any(|class| class.service.moment(3).is_infinite());
    if has_heavy_tail && queue.capacity.is_none() {
        solved.remarks.warn(Warning::HeavyTail);
    }
    Ok(solved)
}

pub(super) fn of_replay(replay: &Replay, request: &Request) -> Result<Solved, Error> {
    let mut solved = match &request.span {
        Some(span) => through_time::of_replay(replay, span, request)?,
        None => of_whole_log(replay, request)?,
    };

    solved.remarks.notes.extend(replay.workload.notes.iter().cloned().map(Note::OfReplay));
    if replay.rules.arrival_schedule.is_some() {
        solved.remarks.warn(Warning::OfReplay(ReplayWarning::FactorsMoveRows));
    }

    if let Some(classes) = &replay.workload.classes
        && !solved.classes.is_empty()
        && replay.rules.ranks_classes()
    {
        solved.remarks.note(Note::OfReplay(ReplayNote::ClassOrder(classes.names.clone())));
    }
    Ok(solved)
}

fn of_whole_log(replay: &Replay, request: &Request) -> Result<Solved, Error> {
    let wanted =
        if request.purpose == Purpose::Verdict { Wanted::Whole } else { Wanted::EachClass };
    let measured = Measured::run(&translate::replay(replay, wanted), request, Depth::Full)?;
    let mut solved = measured.as_replay();

    if let Some(classes) = replay.workload.classes.as_ref().filter(|_| wanted == Wanted::EachClass)
    {
        for (index, name) in classes.names.iter().enumerate() {
            let part = measured.part(name, &solved, Scope::Class(index));
            solved.classes.push(part);
        }
    }

    if let Servers::Scheduled { shifts, .. } = &replay.servers
        && !request.by_step.is_empty()
    {
        let in_step = |step| measured.figures(&request.by_step, Scope::Step(step));
        solved.steps = (0..shifts.values().len()).map(in_step).collect();
    }
    Ok(solved)
}

/// How often the bounds hold when the replay's blocks are drawn anew.
pub(crate) fn resample(
    replay: &Replay,
    settings: &Settings,
    resampling: &Resampling,
    bounds: &[Bound],
) -> Result<Passes, Error> {
    let system = translate::replay(replay, Wanted::Whole);
    Ok(resampling.passes(&settings.simulation, &system, bounds)?)
}

pub(super) fn of_network(network: &Network, request: &Request) -> Result<Solved, Error> {
    let system = translate::network(network);

    let checked = request.settings.simulation.engine_for(&system, &());
    if let Err(error @ qt_des::Error::Unstable { station, .. }) = checked {
        let station = network.stations[station].name.clone();
        return Err(Error::new(Problem::AtStation { station, why: error.into() }));
    }

    let measured = Measured::run(&system, request, Depth::Full)?;
    let mut solved = measured.as_simulation();

    for (index, station) in network.stations.iter().enumerate() {
        // One station that every job visits once is the whole.
        let own = Scope::Station(index);
        let scope = if measured.has(own) { own } else { Scope::Whole };

        let part = measured.part(&station.name, &solved, scope);
        solved.stations.push(part);
    }

    if network.by_visits {
        solved.remarks.note(Note::RoutedByVisits);
    }
    Ok(solved)
}

/// Whether the service law has a density near 0, so that the mean of one over it is infinite.
fn has_very_short_jobs(Class { service, .. }: &Class) -> bool {
    /// A job of this share of the mean is very short.
    const VERY_SHORT: f64 = 1e-9;
    /// A density a hundredth of the exponential law's gives this chance of such a job.
    const NOTABLE_CHANCE: f64 = 1e-11;

    service.cdf(VERY_SHORT * service.mean()) > NOTABLE_CHANCE && service.cdf(0.0) == 0.0
}
