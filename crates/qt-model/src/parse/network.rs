//! The `[[station]]` tables and `[network]`.

use qt_dist::Law;

use super::queue::{discipline, named, plain, servers};
use super::{Context, Field};
use crate::error::{Error, suggest};
use crate::network::{Network, Routes, Stop};
use crate::units::rounded;

const MAX_STATIONS: usize = 1000;

impl Context<'_> {
    pub(super) fn network(&mut self) -> Result<Network, Error> {
        let list = self.root.get("station").ok_or_else(|| {
            self.table("network").refuse("a network needs its [[station]] tables")
        })?;
        if let Some(other) = ["queue", "service", "patience", "class", "log", "birth_death"]
            .iter()
            .find_map(|key| self.root.get(key))
        {
            return Err(other.refuse(format!("[{}] is for a single queue, and [[station]] makes a network; use --set with station.NAME.servers, network.population and the like instead", other.path)));
        }
        let tables = named(&list, MAX_STATIONS)?;
        let first_with = |key: &str| tables.iter().find_map(|table| table.1.get(key));
        let by_visits = first_with("visits").is_some();
        if let Some(other) = first_with("route").or(first_with("arrivals")).filter(|_| by_visits) {
            return Err(other.refuse(format!("{} and `visits` contradict each other; give visits everywhere, with the rate in [arrivals], or routes", other.path)));
        }
        let mut network = Network {
            stops: Vec::new(),
            sources: Vec::new(),
            closed: None,
            entries: vec![(0, 1.0)],
            by_visits,
        };
        for (at, (name, table)) in tables.iter().enumerate() {
            let service = table.need("service")?;
            plain(&service)?;
            let in_range = |visits: f64| visits == 0.0 || (1e-12..=1e9).contains(&visits);
            network.stops.push(Stop {
                name: name.clone(),
                servers: table.optional("servers", servers)?.unwrap_or(Some(1)),
                discipline: discipline(table, self.units)?,
                service: self.law(&service, "")?,
                routes: table
                    .optional("route", |route| routes(route, &tables))?
                    .unwrap_or_default(),
                visits: if by_visits {
                    table.need("visits")?.such_that(in_range, "a number from 0 to 1e9")?
                } else {
                    0.0
                },
            });
            if let Some(arrivals) = table.get("arrivals") {
                network.sources.push((self.stream(&arrivals)?, vec![(at, 1.0)]));
            }
        }
        if by_visits {
            route_by_visits(&mut network);
        }
        if let Some(arrivals) = self.root.get("arrivals") {
            if let Some(own) = first_with("arrivals") {
                return Err(arrivals.refuse(format!(
                    "[arrivals] and {} contradict each other; keep one",
                    own.path
                )));
            }
            network.sources.push((self.stream(&arrivals)?, network.entries.clone()));
        }
        match (self.root.get("network"), network.sources.is_empty()) {
            (Some(table), true) => {
                network.closed =
                    Some((table.need("population")?.count(1, 1_000_000)?, self.think(&table)?))
            }
            (Some(table), false) => {
                return Err(table.refuse(
                    "a network is closed, with a population, or open, with arrivals; remove one",
                ));
            }
            (None, true) => {
                return Err(list.refuse(
                    "the network has no jobs; give arrivals, or a population under [network]",
                ));
            }
            (None, false) => (),
        }
        if !by_visits {
            count_visits(&mut network).map_err(|error| error.at(&list.node.place))?;
        }
        Ok(network)
    }

    fn think(&mut self, network: &Field) -> Result<Law, Error> {
        match network.get("think") {
            Some(table) if !table.node.entries().is_empty() => {
                super::field::check_law(&table).and(plain(&table))?;
                self.law(&table, "")
            }
            Some(time) if time.time_amount()?.0 > 0.0 => {
                Ok(Law::exponential(time.time(self.units)?)?)
            }
            _ => Ok(Law::discrete(&[0.0], &[1.0])?),
        }
    }
}

fn routes(route: &Field, stations: &[(String, Field)]) -> Result<Routes, Error> {
    let mut routes = Routes::new();
    for (name, node) in route.node.entries() {
        let field = Field::alone(route.key(name), node);
        let unknown = || {
            field.refuse(format!(
                "{} names no station; {}",
                field.path,
                suggest(name, stations.iter().take(50).map(|station| station.0.as_str()))
            ))
        };
        let station = stations.iter().position(|station| station.0 == *name).ok_or_else(unknown)?;
        routes.push((
            station,
            field.such_that(|chance| (0.0..=1.0).contains(&chance), "a chance from 0 to 1")?,
        ));
    }
    let total: f64 = routes.iter().map(|route| route.1).sum();
    if total > 1.0 + 1e-9 {
        return Err(route.refuse(format!(
            "{} sums to {}, but must sum to at most 1; the rest leaves",
            route.path,
            rounded(total, 7)
        )));
    }
    Ok(routes)
}

/// Each next station is drawn in proportion to the visits.
fn route_by_visits(network: &mut Network) {
    let total: f64 = network.stops.iter().map(|stop| stop.visits).sum::<f64>().max(1.0);
    network.entries = network
        .stops
        .iter()
        .map(|stop| stop.visits / total)
        .enumerate()
        .filter(|entry| entry.1 > 0.0)
        .collect();
    let onward: Routes = network
        .entries
        .iter()
        .map(|&(station, chance)| (station, chance * (1.0 - 1.0 / total)))
        .filter(|route| route.1 > 0.0)
        .collect();
    network.stops.iter_mut().for_each(|stop| stop.routes.clone_from(&onward));
}

fn count_visits(network: &mut Network) -> Result<(), Error> {
    let is_full = |stop: &Stop| stop.routes.iter().map(|route| route.1).sum::<f64>() > 1.0 - 1e-9;
    // Where nothing leaves a closed network, a request ends on returning to the first station.
    if network.closed.is_some() && network.stops.iter().all(is_full) {
        network.stops.iter_mut().for_each(|stop| stop.routes.retain(|route| route.0 != 0));
    }
    let mut entries = vec![0.0; network.stops.len()];
    entries[0] = f64::from(network.closed.is_some());
    for (process, routes) in &network.sources {
        entries[routes[0].0] += 1.0 / process.mean() / network.arrival_rate();
    }
    let routes: Vec<Routes> = network.stops.iter().map(|stop| stop.routes.clone()).collect();
    let visits =
        qt_analytic::network::visits(&entries, &routes).map_err(|error| network.named(error))?;
    network.stops.iter_mut().zip(visits).for_each(|(stop, visits)| stop.visits = visits);
    Ok(())
}
