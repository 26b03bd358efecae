//! A network with its routes and visits worked out.

use qt_des::Discipline;
use qt_dist::Law;

use super::process::Process;
use super::rules::Servers;
use crate::error::{Error, Problem};
use crate::units::text::{counted, rate_text, time_text};

/// A station that a job may go to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Route {
    pub station: usize,
    pub chance: f64,
}

impl Route {
    pub fn certain(station: usize) -> Self {
        Self { station, chance: 1.0 }
    }
}

/// Routes as the formulas and the simulator take them.
pub(crate) fn pairs(routes: &[Route]) -> Vec<(usize, f64)> {
    routes.iter().map(|route| (route.station, route.chance)).collect()
}

#[derive(Debug, Clone)]
pub(crate) struct Station {
    pub name: String,
    pub servers: Servers,
    pub discipline: Discipline,
    pub service: Law,
    /// Where jobs go next. The rest leave.
    pub routes: Vec<Route>,
}

/// Arrivals from outside, and where they enter.
#[derive(Debug, Clone)]
pub(crate) struct Stream {
    pub arrivals: Process,
    pub entries: Vec<Route>,
}

/// The users of a closed network, who think between one request and the next.
#[derive(Debug, Clone)]
pub(crate) struct Users {
    pub population: usize,
    pub think: Law,
    pub entries: Vec<Route>,
}

/// Where a network's jobs come from.
#[derive(Debug, Clone)]
pub(crate) enum Jobs {
    Open(Vec<Stream>),
    Closed(Users),
}

#[derive(Debug, Clone)]
pub(crate) struct Network {
    pub stations: Vec<Station>,
    /// The mean visits of one job to each station.
    pub visits: Vec<f64>,
    pub jobs: Jobs,
    /// The routes were made up to fit the visits.
    pub by_visits: bool,
}

pub(crate) fn total_rate(streams: &[Stream]) -> f64 {
    streams.iter().map(|stream| stream.arrivals.rate()).sum()
}

/// The error of a formula, with its station called by name.
pub(crate) fn name_station(error: qt_analytic::Error, stations: &[Station]) -> Error {
    let qt_analytic::Error::AtStation { station, error, .. } = error else { return error.into() };
    let station = stations[station].name.clone();

    Error::new(Problem::AtStation { station, why: Error::from(*error) })
}

impl Network {
    /// The network in a line.
    pub fn describe(&self, timed: bool) -> String {
        let stations = counted(self.stations.len(), "station");

        match &self.jobs {
            Jobs::Open(streams) => {
                let rate = rate_text(total_rate(streams), timed);
                format!("open network of {stations}, arrival rate {rate}")
            }
            Jobs::Closed(Users { population, think, .. }) => format!(
                "closed network of {stations}, population {population}, mean think time {}",
                time_text(think.mean(), timed)
            ),
        }
    }
}
