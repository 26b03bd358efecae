//! The table `[queue]`, with the rules that stand in the tables of its laws.

use qt_dist::Law;

use super::context::Context;
use super::field::Field;
use super::{batch, clocks, patience, room, station};
use crate::error::Error;
use crate::error::law::LawProblem;
use crate::error::queue::QueueProblem;
use crate::limits;
use crate::scenario::queue::{DraftQueue, Room};
use crate::scenario::traffic::Traffic;
use crate::spec::keys::key::Rivalry;
use crate::spec::keys::law::{LOAD, SCHEDULE, SPEED};
use crate::spec::keys::{queue, root};
use crate::system::process::Process;
use crate::system::rules::{Rules, Servers};
use crate::vocabulary::rules::{Side, WHEN_FULL};

pub(super) fn queue(
    top: &Field,
    traffic: Traffic,
    context: &mut Context,
) -> Result<DraftQueue, Error> {
    if let Some(schedule) = top.table(root::SERVICE).get(SCHEDULE) {
        return Err(schedule.refuse(LawProblem::ServiceSchedule));
    }

    let patience = patience::law(top, context)?.or_else(|| logged_patience(&traffic));

    let table = top.table(root::QUEUE);
    let servers = servers(&table, context)?;
    let rules = Rules { patience, ..rules(top, context)? };
    let room = room::room(&table)?;

    let queue = DraftQueue { servers, room, rules, traffic, has_own_rates: false };
    check(&queue, top)?;
    Ok(queue)
}

fn logged_patience(traffic: &Traffic) -> Option<Law> {
    let log = traffic.replayable().or_else(|| traffic.service()?.log())?;
    log.data.patience.clone()
}

fn servers(table: &Field, context: &mut Context) -> Result<Option<Servers>, Error> {
    table.at_most_one(Rivalry::Servers)?;

    match table.get(queue::SCHEDULE) {
        Some(schedule) => clocks::shifts(&schedule, context).map(Some),
        None => table.optional(queue::SERVERS, steady_servers),
    }
}

/// Unlike a station's, they may have a fraction.
fn steady_servers(field: &Field) -> Result<Servers, Error> {
    let range = limits::LEAST_FRACTION..limits::SERVERS as f64;

    match field.number() {
        Ok(count) if count.fract() != 0.0 && range.contains(&count) => {
            Ok(Servers::Fractional(count))
        }
        _ => station::servers(field),
    }
}

/// All but the patience, which is a law of its own.
fn rules(top: &Field, context: &mut Context) -> Result<Rules, Error> {
    let table = top.table(root::QUEUE);
    let arrivals = top.table(root::ARRIVALS);
    let service = top.table(root::SERVICE);

    let when_full = table.optional(queue::WHEN_FULL, |rule| rule.choice(&WHEN_FULL))?;

    Ok(Rules {
        when_full: when_full.unwrap_or_default(),
        population: table.optional(queue::POPULATION, |count| count.count(1, limits::SERVERS))?,
        discipline: station::discipline(&table, context)?,
        arrival_schedule: arrivals
            .optional(SCHEDULE, |schedule| clocks::arrival_factors(schedule, context))?,
        arrival_speed: arrivals.optional(SPEED, |speed| clocks::speed(speed, Side::Arrivals))?,
        service_speed: service.optional(SPEED, |speed| clocks::speed(speed, Side::Service))?,
        patience: None,
        balk: patience::balk(top)?,
        batch: batch::sizes(&arrivals, context)?,
        stream_of: None,
        service_schedule: None,
        volume_cv: 0.0,
    })
}

/// Refuses parts that are each sound, but do not go together.
fn check(queue: &DraftQueue, top: &Field) -> Result<(), Error> {
    let table = top.table(root::QUEUE);
    let is_unlimited = matches!(queue.servers, Some(Servers::Unlimited));
    let has_population = queue.rules.population.is_some();

    if let Some(load) = top.table(root::ARRIVALS).get(LOAD)
        && (is_unlimited || has_population)
    {
        return Err(load.refuse(QueueProblem::MeaninglessLoad));
    }
    if has_population && !has_think_times(&queue.traffic) {
        return Err(table.need(queue::POPULATION)?.refuse(QueueProblem::PopulationWithoutThinking));
    }
    if is_unlimited && matches!(queue.room, Room::Follows { .. }) {
        return Err(table.need(queue::SERVERS)?.refuse(QueueProblem::RoomOfUnlimitedServers));
    }
    batch::check_clock(queue, top)
}

/// Whether the arrivals are one law of independent times, which each source can draw from.
fn has_think_times(traffic: &Traffic) -> bool {
    let process = match traffic {
        Traffic::Single { arrivals, .. } => arrivals.given(),
        Traffic::Classes(classes) if classes.len() == 1 => Some(&classes[0].arrivals),
        Traffic::Classes(_) => None,
    };
    matches!(process, Some(Process::Gaps(_)))
}
