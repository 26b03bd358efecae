//! A study's file, and the cases that it stands for.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use qt_dist::{Law, PhaseType, fit};
use rand::{RngExt, SeedableRng};
use serde::{Deserialize, Serialize};

use crate::laws;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Study {
    pub grid: Option<Grid>,
    pub random: Option<Random>,
    #[serde(default)]
    pub reference: Reference,
    /// Bounds on the default method's errors. The run fails past one.
    #[serde(default)]
    pub limits: BTreeMap<String, f64>,
    /// Published errors of the fixed point, as rows for the table.
    #[serde(default)]
    pub published: BTreeMap<String, Vec<String>>,
    /// Models with known figures.
    #[serde(default)]
    pub known: Vec<super::known::Known>,
    /// Logs to size.
    #[serde(default)]
    pub log: Vec<super::logs::RealLog>,
    /// Add a map of where the closure can be trusted.
    #[serde(default)]
    pub map: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Grid {
    family: Family,
    /// If given, each law is the three-moment fit with this many times its family's skewness.
    skewness_factor: Option<f64>,
    servers: Vec<usize>,
    /// The capacity, over the servers.
    room: Vec<usize>,
    load: Vec<f64>,
    arrival_cv: Vec<f64>,
    service_cv: Vec<f64>,
}

#[derive(Deserialize, Clone, Copy)]
#[serde(rename_all = "kebab-case")]
enum Family {
    FourPhase,
    TwoMoment,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Random {
    cases: usize,
    seed: u64,
    most_servers: usize,
}

/// What the methods are measured against.
#[derive(Debug, Deserialize, Default)]
#[serde(deny_unknown_fields, default)]
pub struct Reference {
    /// Use the exact chain wherever it takes seconds.
    pub chain: bool,
    pub replications: usize,
    /// The least completions in each replication.
    pub completions: f64,
    /// A run whose interval on the number present is wider than this share of it is made longer.
    pub precision: Option<f64>,
    /// The cases with this many servers also get the 99th percentile of the wait.
    pub percentile_servers: usize,
    pub percentile_customers: f64,
}

/// Where a case lies.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Place {
    pub servers: usize,
    pub capacity: Option<usize>,
    pub load: f64,
    pub arrival_cv: f64,
    pub service_cv: f64,
}

pub struct Case {
    pub place: Place,
    pub gaps: PhaseType,
    pub service: PhaseType,
}

impl Case {
    fn new(
        servers: usize,
        capacity: Option<usize>,
        load: f64,
        gaps: &Law,
        service: &Law,
    ) -> Result<Self> {
        let place =
            Place { servers, capacity, load, arrival_cv: gaps.cv(), service_cv: service.cv() };
        Ok(Self {
            place,
            gaps: laws::phases(gaps)?.scaled(1.0 / (load * servers as f64))?,
            service: laws::phases(service)?,
        })
    }

    /// The case as a model file.
    pub fn model(&self) -> String {
        let capacity = self
            .place
            .capacity
            .map(|capacity| format!("capacity = {capacity}\n"))
            .unwrap_or_default();
        let [gaps, service] =
            [&self.gaps, &self.service].map(|law| qt_model::phase_type_keys(law, false));
        format!(
            "[queue]\nservers = {}\n{capacity}[arrivals]\n{gaps}[service]\n{service}",
            self.place.servers
        )
    }
}

impl Grid {
    fn law(&self, cv: f64) -> Result<Law> {
        let law = match self.family {
            Family::FourPhase => laws::four_phase(cv)?,
            Family::TwoMoment => fit::two_moments(1.0, cv)?,
        };
        self.skewness_factor.map_or(Ok(law.clone()), |factor| {
            Ok(fit::three_moments(1.0, cv, factor * law.skewness())?.into())
        })
    }
}

impl Study {
    pub fn cases(&self) -> Result<Vec<Case>> {
        let mut cases = Vec::new();
        if let Some(grid) = &self.grid {
            let sizes = grid
                .servers
                .iter()
                .flat_map(|&servers| grid.room.iter().map(move |room| (servers, room * servers)));
            for ((servers, capacity), &load) in
                sizes.flat_map(|size| grid.load.iter().map(move |load| (size, load)))
            {
                for (&gaps, &service) in grid
                    .arrival_cv
                    .iter()
                    .flat_map(|gaps| grid.service_cv.iter().map(move |service| (gaps, service)))
                {
                    cases.push(Case::new(
                        servers,
                        Some(capacity),
                        load,
                        &grid.law(gaps)?,
                        &grid.law(service)?,
                    )?);
                }
            }
        }
        if let Some(random) = &self.random {
            ensure!(random.most_servers >= 2, "random.most_servers must be at least 2");
            let rng = &mut rand_pcg::Pcg64Dxsm::seed_from_u64(random.seed);
            for _ in 0..random.cases {
                let servers = rng.random_range(2..=random.most_servers);
                let capacity =
                    rng.random_bool(0.85).then(|| servers + rng.random_range(0..=2 * servers));
                let load = rng.random_range(0.2..if capacity.is_some() { 1.6 } else { 0.9 });
                cases.push(Case::new(
                    servers,
                    capacity,
                    load,
                    &laws::random(rng)?,
                    &laws::random(rng)?,
                )?);
            }
        }
        Ok(cases)
    }
}
