//! Seeded random models with the laws that people have. The mean service time is 1.

use std::ops::Range;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;
use serde::{Deserialize, Serialize};

const SERVERS: Range<f64> = 1.0..501.0;
const LOADS: Range<f64> = 0.5..0.97;
const ARRIVAL_CVS: Range<f64> = 0.5..3.0;
const SERVICE_CVS: Range<f64> = 0.1..3.0;
const PATIENCE_MEANS: Range<f64> = 0.3..10.0;
const PATIENCE_CVS: Range<f64> = 0.3..2.0;

/// The shares of the models with Poisson arrivals, with a capacity, and with patience.
const POISSON_SHARE: f64 = 0.25;
const LIMITED_SHARE: f64 = 1.0 / 3.0;
const IMPATIENT_SHARE: f64 = 1.0 / 3.0;

/// A waiting room holds up to as many as there are servers, or this many if that is more.
const SMALL_ROOM: usize = 20;

/// The laws are drawn from these lists. "moments" is what a mean and a cv alone stand for.
pub const SERVICE_LAWS: [&str; 5] = ["deterministic", "uniform", "gamma", "weibull", "lognormal"];
const GAP_LAWS: [&str; 6] = ["moments", "moments", "moments", "gamma", "weibull", "lognormal"];
const PATIENCE_LAWS: [&str; 6] =
    ["exponential", "exponential", "exponential", "deterministic", "lognormal", "gamma"];

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Model {
    pub servers: usize,
    pub capacity: Option<usize>,
    pub load: f64,
    pub gaps: Times,
    pub service: Times,
    pub patience: Option<Times>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Times {
    pub law: String,
    pub mean: f64,
    pub cv: f64,
}

pub fn draw(count: usize, seed: u64) -> Vec<Model> {
    let mut rng = Pcg64Dxsm::seed_from_u64(seed);
    (0..count).map(|_| Model::draw(&mut rng)).collect()
}

impl Model {
    fn draw(rng: &mut Pcg64Dxsm) -> Self {
        let servers = log_uniform(rng, SERVERS) as usize;
        let load = rng.random_range(LOADS);
        let room = rng.random_range(1..=servers.max(SMALL_ROOM));
        let capacity = rng.random_bool(LIMITED_SHARE).then_some(servers + room);

        let gap_law =
            if rng.random_bool(POISSON_SHARE) { "exponential" } else { pick(rng, &GAP_LAWS) };
        let gaps =
            Times::new(gap_law, 1.0 / (load * servers as f64), log_uniform(rng, ARRIVAL_CVS));
        let service = Times::new(pick(rng, &SERVICE_LAWS), 1.0, rng.random_range(SERVICE_CVS));

        let patience_law = pick(rng, &PATIENCE_LAWS);
        let patience_mean = log_uniform(rng, PATIENCE_MEANS);
        let patience = Times::new(patience_law, patience_mean, log_uniform(rng, PATIENCE_CVS));
        let patience = rng.random_bool(IMPATIENT_SHARE).then_some(patience);

        Self { servers, capacity, load, gaps, service, patience }
    }

    /// The model file.
    pub fn text(&self) -> String {
        let mut text = format!("[queue]\nservers = {}\n", self.servers);
        if let Some(capacity) = self.capacity {
            text += &format!("capacity = {capacity}\n");
        }

        text += &format!("[arrivals]\n{}[service]\n{}", self.gaps.keys(), self.service.keys());
        if let Some(patience) = &self.patience {
            text += &format!("[patience]\n{}", patience.keys());
        }
        text
    }
}

impl Times {
    /// With this cv, as far as the law leaves it open.
    fn new(law: &str, mean: f64, cv: f64) -> Self {
        let cv = match law {
            "exponential" => 1.0,
            "deterministic" => 0.0,
            // The widest uniform law starts at 0, and has a cv of 1/√3.
            "uniform" => cv / SERVICE_CVS.end / 3.0_f64.sqrt(),
            _ => cv,
        };
        Self { law: law.to_owned(), mean, cv }
    }

    fn keys(&self) -> String {
        let Self { law, mean, cv } = self;
        let half_width = 3.0_f64.sqrt() * cv * mean;

        match law.as_str() {
            "moments" => format!("mean = {mean:?}\ncv = {cv:?}\n"),
            "exponential" | "deterministic" => format!("law = {law:?}\nmean = {mean:?}\n"),
            "uniform" => {
                format!(
                    "law = {law:?}\nmin = {:?}\nmax = {:?}\n",
                    mean - half_width,
                    mean + half_width
                )
            }
            _ => format!("law = {law:?}\nmean = {mean:?}\ncv = {cv:?}\n"),
        }
    }
}

fn pick(rng: &mut Pcg64Dxsm, laws: &[&'static str]) -> &'static str {
    laws.choose(rng).copied().unwrap_or_default()
}

/// Each doubling within the range is as likely as any other.
pub fn log_uniform(rng: &mut Pcg64Dxsm, range: Range<f64>) -> f64 {
    rng.random_range(range.start.ln()..range.end.ln()).exp()
}
