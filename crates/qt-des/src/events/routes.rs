//! Where customers go: into which station, and on to which.

use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use crate::System;
use crate::random::{Chance, Seed};
use crate::system::CHANCE_TOLERANCE;

pub(super) struct Router {
    /// For each class.
    entries: Vec<Fork>,
    /// For each station.
    exits: Vec<Fork>,
    rng: Pcg64Dxsm,
}

impl Router {
    pub fn new(system: &System, seed: Seed) -> Self {
        Self {
            entries: system.sources.iter().map(|source| Fork::new(&source.entries)).collect(),
            exits: system.stations.iter().map(|station| Fork::new(&station.routes)).collect(),
            rng: seed.stream(Chance::Routing),
        }
    }

    /// The first station of an arrival; None to leave at once.
    #[inline(always)]
    pub fn entry(&mut self, class: usize) -> Option<usize> {
        self.entries[class].draw(&mut self.rng)
    }

    /// The next station of a customer who is done at this one; None to leave.
    #[inline(always)]
    pub fn after(&mut self, station: usize) -> Option<usize> {
        self.exits[station].draw(&mut self.rng)
    }
}

/// A choice among stations.
struct Fork {
    routes: Vec<Route>,
}

struct Route {
    station: usize,
    /// The chance of this route or an earlier one.
    cumulative: f64,
}

impl Fork {
    fn new(chances: &[(usize, f64)]) -> Self {
        let mut routes = Vec::new();
        let mut sum = 0.0;

        for &(station, chance) in chances {
            sum += chance;
            let cumulative = if sum > 1.0 - CHANCE_TOLERANCE { 1.0 } else { sum };
            routes.push(Route { station, cumulative });
        }

        Self { routes }
    }

    /// A choice that is certain uses no random number.
    #[inline(always)]
    fn draw(&self, rng: &mut Pcg64Dxsm) -> Option<usize> {
        let first = self.routes.first()?;
        if first.cumulative == 1.0 {
            return Some(first.station);
        }

        let point: f64 = rng.random();
        let chosen = self.routes.partition_point(|route| route.cumulative <= point);
        self.routes.get(chosen).map(|route| route.station)
    }
}
