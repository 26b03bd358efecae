//! The tables `[[station]]` and `[network]`.

use qt_dist::Law;

use super::context::Context;
use super::field::Field;
use super::law::{self, NO_FLAGS};
use super::routing;
use super::station::{Named, discipline, named, servers};
use crate::error::Error;
use crate::error::key::KeyProblem;
use crate::error::network::NetworkProblem;
use crate::limits;
use crate::spec::keys::key::Key;
use crate::spec::keys::network::{POPULATION, THINK, station};
use crate::spec::keys::root;
use crate::system::network::{Jobs, Network, Route, Station, Stream, Users};
use crate::system::rules::Servers;

const OF_A_QUEUE: [Key; 6] =
    [root::QUEUE, root::SERVICE, root::PATIENCE, root::CLASS, root::LOG, root::BIRTH_DEATH];

/// What the tables of the stations say.
#[derive(Default)]
struct Stations {
    stations: Vec<Station>,
    /// Empty if they have routes instead.
    visits: Vec<f64>,
    streams: Vec<Stream>,
}

pub(super) fn network(top: &Field, context: &mut Context) -> Result<Network, Error> {
    let Some(list) = top.get(root::STATION) else {
        return Err(top.table(root::NETWORK).refuse(NetworkProblem::NoStations));
    };
    if let Some(other) = top.first_of(&OF_A_QUEUE) {
        return Err(other.refuse(NetworkProblem::TableOfAQueue { table: other.path.clone() }));
    }

    let tables = named(&list, limits::STATIONS)?;
    let Stations { mut stations, mut visits, mut streams } = stations(&tables, context)?;

    let by_visits = !visits.is_empty();
    let entries = if by_visits {
        routing::route_by_visits(&mut stations, &visits)
    } else {
        vec![Route::certain(0)]
    };

    if let Some(arrivals) = top.get(root::ARRIVALS) {
        if let Some(own) = first_with(&tables, station::ARRIVALS) {
            let first = format!("[{}]", root::ARRIVALS.name);
            return Err(arrivals.refuse(KeyProblem::Contradiction { first, second: own.path }));
        }
        streams
            .push(Stream { arrivals: law::stream(&arrivals, context)?, entries: entries.clone() });
    }

    let jobs = match (top.get(root::NETWORK), streams.is_empty()) {
        (None, false) => Jobs::Open(streams),
        (Some(table), true) => Jobs::Closed(users(&table, entries, context)?),
        (Some(table), false) => return Err(table.refuse(NetworkProblem::ClosedAndOpen)),
        (None, true) => return Err(list.refuse(NetworkProblem::NoJobs)),
    };

    if !by_visits {
        if matches!(jobs, Jobs::Closed(_)) {
            routing::end_requests_on_return(&mut stations);
        }
        visits = routing::count_visits(&stations, &jobs).map_err(|why| why.at(list.place()))?;
    }
    Ok(Network { stations, visits, jobs, by_visits })
}

fn first_with<'a>(tables: &[Named<'a>], key: Key) -> Option<Field<'a>> {
    tables.iter().find_map(|named| named.table.get(key))
}

fn stations(tables: &[Named], context: &mut Context) -> Result<Stations, Error> {
    let by_visits = first_with(tables, station::VISITS).is_some();
    let of_routes = first_with(tables, station::ROUTE).or(first_with(tables, station::ARRIVALS));
    if by_visits && let Some(other) = of_routes {
        return Err(other.refuse(NetworkProblem::VisitsAndRoutes { key: other.path.clone() }));
    }

    let mut read = Stations::default();
    for (index, named) in tables.iter().enumerate() {
        read.stations.push(one_station(named, tables, context)?);

        if by_visits {
            let fits = |visits| visits == 0.0 || limits::VISITS.contains(&visits);
            let field = named.table.need(station::VISITS)?;
            read.visits.push(field.such_that(fits, "a number from 0 to 1e9")?);
        }
        if let Some(table) = named.table.get(station::ARRIVALS) {
            let arrivals = law::stream(&table, context)?;
            read.streams.push(Stream { arrivals, entries: vec![Route::certain(index)] });
        }
    }
    Ok(read)
}

fn one_station(own: &Named, all: &[Named], context: &mut Context) -> Result<Station, Error> {
    let table = &own.table;
    let service = table.need(station::SERVICE)?;

    Ok(Station {
        name: own.name.clone(),
        servers: table.optional(station::SERVERS, servers)?.unwrap_or(Servers::Fixed(1)),
        discipline: discipline(table, context)?,
        service: law::time(&service, NO_FLAGS, context)?,
        routes: routing::routes(&table.table(station::ROUTE), all)?,
    })
}

fn users(table: &Field, entries: Vec<Route>, context: &mut Context) -> Result<Users, Error> {
    let population = table.need(POPULATION)?.count(1, limits::USERS)?;

    let think = match table.get(THINK) {
        Some(law) if !law.node.entries().is_empty() => law::time(&law, NO_FLAGS, context)?,
        Some(mean) if mean.time()?.value > 0.0 => Law::exponential(context.duration(&mean)?)?,
        Some(_) | None => Law::discrete(&[0.0], &[1.0])?,
    };
    Ok(Users { population, think, entries })
}
