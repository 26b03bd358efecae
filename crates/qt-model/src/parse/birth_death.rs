//! The table `[birth_death]`: a queue given by its own rates.
//!
//! It becomes an M/M/c/N queue whose two clocks run at speeds that give those rates.

use qt_des::Speed;
use qt_dist::Law;

use super::context::Context;
use super::field::Field;
use crate::error::Error;
use crate::error::queue::QueueProblem;
use crate::limits;
use crate::scenario::queue::{DraftQueue, Room};
use crate::scenario::traffic::Traffic;
use crate::spec::keys::key::Key;
use crate::spec::keys::queue::birth_death::{BIRTHS, DEATHS, SERVERS};
use crate::spec::keys::root;
use crate::system::process::Process;
use crate::system::rules::{Rules, Servers};

const REPLACED: [Key; 6] =
    [root::QUEUE, root::ARRIVALS, root::SERVICE, root::PATIENCE, root::CLASS, root::LOG];

struct Rates {
    /// With 0, 1, … present, up to the capacity.
    births: Vec<f64>,
    /// With 1, 2, … present, up to the capacity.
    deaths: Vec<f64>,
}

pub(super) fn queue(
    top: &Field,
    table: &Field,
    context: &mut Context,
) -> Result<DraftQueue, Error> {
    if let Some(other) = top.first_of(&REPLACED) {
        return Err(other.refuse(QueueProblem::BesideOwnRates { table: other.path.clone() }));
    }

    let Rates { births, deaths } = rates(table, context)?;
    let capacity = deaths.len();
    let servers = table.optional(SERVERS, |count| count.count(1, capacity))?.unwrap_or(1);

    let arrival_speeds = births.iter().map(|rate| rate / births[0]).enumerate();
    let service_speeds = (1..)
        .zip(&deaths)
        .map(|(level, rate)| (level, rate / deaths[0] / servers.min(level) as f64));
    let rules = Rules {
        arrival_speed: Some(Speed::new(arrival_speeds.collect())?),
        service_speed: Some(Speed::new(service_speeds.collect())?),
        ..Rules::default()
    };

    Ok(DraftQueue {
        servers: Some(Servers::Fixed(servers)),
        room: Room::Fixed { capacity, place: table.place().clone() },
        rules,
        traffic: Traffic::known(
            Process::poisson(1.0 / births[0])?,
            Law::exponential(1.0 / deaths[0])?,
        ),
        has_own_rates: true,
    })
}

fn rates(table: &Field, context: &mut Context) -> Result<Rates, Error> {
    let up = table.need(BIRTHS)?;
    let down = table.need(DEATHS)?;
    let mut births = up.each(|field| rate(field, context))?;
    let deaths = down.each(|field| rate(field, context))?;

    let capacity = deaths.len();
    if capacity == 0 || deaths.contains(&0.0) {
        return Err(down.must("the rates with 1, 2, … present, each above 0"));
    }
    if !(capacity..=capacity + 1).contains(&births.len()) || births[0] == 0.0 {
        return Err(up.must(&format!(
            "the {capacity} rates with 0, 1, … present, the first above 0; \
             one more is the rate of those turned away"
        )));
    }

    births.resize(capacity + 1, 0.0);
    Ok(Rates { births, deaths })
}

fn rate(field: &Field, context: &mut Context) -> Result<f64, Error> {
    let rate = context.admit(field, field.rate()?)?;

    if rate != 0.0 && !limits::OWN_RATES.contains(&rate) {
        return Err(field.must("0, or a rate from 1e-14 to 1e14"));
    }
    Ok(rate)
}
