//! What a customer brings to a station: a service time, and patience.

use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use super::features::{Everything, Features};
use crate::random::{Chance, Seed};
use crate::variates::Variates;
use crate::{System, Times};

pub(crate) struct Demands<F: Features = Everything> {
    /// By station and then class. A station's last entry holds for all later classes.
    services: F::Each<F::Each<Variates>>,
    patience: Option<Variates>,
    /// The share whose patience is 0, whatever its law.
    balk: f64,
    balk_rng: Pcg64Dxsm,
}

impl<F: Features> Demands<F> {
    pub fn new(system: &System, seed: Seed) -> Self {
        let services_at = |station: usize| {
            let classes = system.stations[station].services.iter().enumerate();
            let variates = classes.map(|(class, times)| {
                Variates::new(times, seed.stream(Chance::Service { station, class }))
            });
            F::each(variates.collect())
        };
        let services = F::each((0..system.stations.len()).map(services_at).collect());

        let patience = system.patience.clone().map(Times::Law);
        let patience = patience.map(|times| Variates::new(&times, seed.stream(Chance::Patience)));

        Self { services, patience, balk: system.balk, balk_rng: seed.stream(Chance::Balking) }
    }

    /// Sets the share who balk, and returns what it was.
    pub fn replace_balk(&mut self, share: f64) -> f64 {
        std::mem::replace(&mut self.balk, share)
    }

    /// Draws the next service time of a class at a station.
    #[inline(always)]
    pub fn service(&mut self, station: usize, class: usize) -> f64 {
        let by_class = self.services[station].as_mut();
        let last = by_class.len() - 1;

        by_class[class.min(last)].next()
    }

    /// Draws how long the next customer will wait to start. None if for ever.
    #[inline(always)]
    pub fn patience(&mut self) -> Option<f64> {
        let patience = self.patience.as_mut().map(Variates::next);
        let balks = self.balk > 0.0 && self.balk_rng.random::<f64>() < self.balk;

        if balks { Some(0.0) } else { patience }
    }
}
