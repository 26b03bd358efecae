//! What a customer brings to a station: a service time, and patience.

use crate::random::{Chance, Seed};
use crate::variates::Variates;
use crate::{System, Times};

pub(super) struct Demands {
    /// By station and then class. A station's last entry holds for all later classes.
    services: Vec<Vec<Variates>>,
    patience: Option<Variates>,
}

impl Demands {
    pub fn new(system: &System, seed: Seed) -> Self {
        let services_at = |station: usize| {
            let classes = system.stations[station].services.iter().enumerate();
            let variates = classes.map(|(class, times)| {
                Variates::new(times, seed.stream(Chance::Service { station, class }))
            });
            variates.collect()
        };
        let services = (0..system.stations.len()).map(services_at).collect();

        let patience = system.patience.clone().map(Times::Law);
        let patience = patience.map(|times| Variates::new(&times, seed.stream(Chance::Patience)));

        Self { services, patience }
    }

    /// Draws the next service time of a class at a station.
    #[inline(always)]
    pub fn service(&mut self, station: usize, class: usize) -> f64 {
        let by_class = &mut self.services[station];
        let last = by_class.len() - 1;

        by_class[class.min(last)].next()
    }

    /// Draws how long the next customer will wait to start. None if for ever.
    #[inline(always)]
    pub fn patience(&mut self) -> Option<f64> {
        Some(self.patience.as_mut()?.next())
    }
}
