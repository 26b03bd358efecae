//! A network with its routes and visits worked out.

use qt_dist::Law;

use crate::Error;
use crate::queue::{Discipline, Process};
use crate::units::{rate_text, time_text};

/// Stations, each with the chance of going there.
pub(crate) type Routes = Vec<(usize, f64)>;

/// A station of a network.
#[derive(Debug, Clone)]
pub(crate) struct Stop {
    pub name: String,
    pub servers: Option<usize>,
    pub discipline: Discipline,
    pub service: Law,
    pub routes: Routes,
    pub visits: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Network {
    pub stops: Vec<Stop>,
    /// The streams from outside, each with where it enters.
    pub sources: Vec<(Process, Routes)>,
    /// The population and its think times, and where its requests enter.
    pub closed: Option<(usize, Law)>,
    pub entries: Routes,
    /// The routes were made up to fit the visits.
    pub by_visits: bool,
}

impl Network {
    pub fn arrival_rate(&self) -> f64 {
        self.sources.iter().map(|source| 1.0 / source.0.mean()).sum()
    }

    /// The error, with its station called by name.
    pub fn named(&self, error: qt_analytic::Error) -> Error {
        match error {
            qt_analytic::Error::AtStation { station, error, .. } => {
                let error = Error::from(*error)
                    .reworded(|why| format!("at station {:?}, {why}", self.stops[station].name));
                if error.kind() == crate::ErrorKind::Uncovered {
                    Error::input(error.to_string())
                } else {
                    error
                }
            }
            other => other.into(),
        }
    }

    pub fn describe(&self, timed: bool) -> String {
        let stations =
            format!("{} station{}", self.stops.len(), if self.stops.len() == 1 { "" } else { "s" });
        match &self.closed {
            Some((population, think)) => format!(
                "closed network of {stations}, population {population}, mean think time {}",
                time_text(think.mean(), timed)
            ),
            None => format!(
                "open network of {stations}, arrival rate {}",
                rate_text(self.arrival_rate(), timed)
            ),
        }
    }
}
