//! How jobs move through a network: routes that give the visits, or visits that give routes.

use super::field::Field;
use super::station::Named;
use crate::error::Error;
use crate::error::network::NetworkProblem;
use crate::system::network::{Jobs, Route, Station, name_station, pairs, total_rate};
use crate::vocabulary::names::Suggestion;

/// Chances that sum to within this of 1 sum to 1, but for rounding.
const ROUNDING: f64 = 1e-9;

/// A message offers at most this many names of stations.
const MOST_SUGGESTED: usize = 50;

/// The table `route` of one station.
pub(super) fn routes(table: &Field, stations: &[Named]) -> Result<Vec<Route>, Error> {
    let mut routes = Vec::new();

    for (name, field) in table.entries() {
        let Some(station) = stations.iter().position(|station| station.name == name) else {
            let names = stations.iter().take(MOST_SUGGESTED).map(|station| station.name.as_str());
            let suggestion = Suggestion::new(name, names);
            let key = field.path.clone();
            return Err(field.refuse(NetworkProblem::UnknownStation { key, suggestion }));
        };

        let chance =
            field.such_that(|chance| (0.0..=1.0).contains(&chance), "a chance from 0 to 1")?;
        routes.push(Route { station, chance });
    }

    let total = total_chance(&routes);
    if total > 1.0 + ROUNDING {
        return Err(table.refuse(NetworkProblem::RoutesAboveOne { key: table.path.clone(), total }));
    }
    Ok(routes)
}

fn total_chance(routes: &[Route]) -> f64 {
    routes.iter().map(|route| route.chance).sum()
}

/// Gives the stations routes that bring about these visits, and returns where jobs enter.
///
/// Each next station is drawn in proportion to the visits, and a job goes on with the chance that
/// makes the mean number of its visits their total.
pub(super) fn route_by_visits(stations: &mut [Station], visits: &[f64]) -> Vec<Route> {
    let total = visits.iter().sum::<f64>().max(1.0);

    let in_proportion = |weight: f64| -> Vec<Route> {
        let route = |(station, visits)| Route { station, chance: visits / total * weight };
        visits.iter().enumerate().map(route).filter(|route| route.chance > 0.0).collect()
    };

    let onward = in_proportion(1.0 - 1.0 / total);
    for station in stations {
        station.routes.clone_from(&onward);
    }
    in_proportion(1.0)
}

/// Where nothing leaves a closed network, a request ends on returning to the first station.
pub(super) fn end_requests_on_return(stations: &mut [Station]) {
    if stations.iter().all(|station| total_chance(&station.routes) > 1.0 - ROUNDING) {
        for station in stations {
            station.routes.retain(|route| route.station != 0);
        }
    }
}

/// The mean visits of one job to each station, by the traffic equations.
pub(super) fn count_visits(stations: &[Station], jobs: &Jobs) -> Result<Vec<f64>, Error> {
    let mut first_visits = vec![0.0; stations.len()];
    let mut enter = |entries: &[Route], share: f64| {
        for entry in entries {
            first_visits[entry.station] += share * entry.chance;
        }
    };

    match jobs {
        Jobs::Closed(users) => enter(&users.entries, 1.0),
        Jobs::Open(streams) => {
            for stream in streams {
                enter(&stream.entries, stream.arrivals.rate() / total_rate(streams));
            }
        }
    }

    let routes: Vec<_> = stations.iter().map(|station| pairs(&station.routes)).collect();
    qt_analytic::network::visits(&first_visits, &routes).map_err(|why| name_station(why, stations))
}
