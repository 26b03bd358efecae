//! Seeded random days. The mean service time is 1.

use std::ops::Range;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use crate::validate::any_law::models::log_uniform;

pub const INTERVALS: usize = 8;

const SERVERS: Range<f64> = 2.0..300.0;
const SERVICE_CVS: Range<f64> = 0.1..2.0;
const PATIENCE_MEANS: Range<f64> = 0.4..8.0;
const LIMITS: Range<f64> = 0.05..0.3;

/// "moments" is what a mean and a cv alone stand for.
const LAWS: [&str; 7] =
    ["moments", "lognormal", "lognormal", "gamma", "weibull", "deterministic", "exponential"];

/// The length of an interval; but no longer than the servers take for so many, which bounds the cost.
const LENGTHS: Range<f64> = 0.5..20.0;
const MOST_SERVICES: f64 = 1000.0;

/// A wild day's loads are drawn from the first. A planned day has a number of spare servers from the
/// second, times the root of its servers; but its load is never below the third.
const WILD_LOADS: Range<f64> = 0.4..1.25;
const SPARE: Range<f64> = -0.3..2.0;
const LEAST_LOAD: f64 = 0.25;

/// Each interval's servers are the usual number times the exponential of such a draw.
const SWINGS: Range<f64> = -0.3..0.3;

/// The shares of the days that have each feature.
const WILD: f64 = 0.4;
const WITH_SHIFTS: f64 = 0.6;
const INTERRUPTING: f64 = 0.25;
const IMPATIENT: f64 = 0.45;
const RARE_FEATURE: f64 = 0.15;

pub struct Day {
    pub model_file: String,
    pub cv: f64,
    pub interrupts: bool,
    pub arrivals: f64,
    /// Its name, with the time in it.
    pub service_level: String,
}

pub fn draw(count: usize, seed: u64) -> Vec<Day> {
    let mut rng = Pcg64Dxsm::seed_from_u64(seed);
    (0..count).map(|_| day(&mut rng)).collect()
}

fn day(rng: &mut Pcg64Dxsm) -> Day {
    let usual = log_uniform(rng, SERVERS);
    let length = log_uniform(rng, LENGTHS).min(MOST_SERVICES / usual);
    let has_shifts = rng.random_bool(WITH_SHIFTS);
    let interrupts = has_shifts && rng.random_bool(INTERRUPTING);
    let is_wild = rng.random_bool(WILD);

    let mut servers = Vec::new();
    let mut rates = Vec::new();
    for _ in 0..INTERVALS {
        let swing = if has_shifts { rng.random_range(SWINGS) } else { 0.0 };
        let count = (usual * swing.exp()).round();
        let planned = (count - rng.random_range(SPARE) * count.sqrt()).max(LEAST_LOAD * count);

        servers.push(count as usize);
        rates.push(if is_wild { count * rng.random_range(WILD_LOADS) } else { planned });
    }

    let at_end = if interrupts { "interrupt" } else { "finish" };
    let mut lines = vec![
        format!(
            "queue.schedule = {{ length = {length}, servers = {servers:?}, at_end = {at_end:?} }}"
        ),
        format!(
            "arrivals = {{ rate = 1, schedule = {{ length = {length}, factor = {rates:?} }} }}"
        ),
        format!("time.every = {length}\ntime.until = {}", length * INTERVALS as f64),
    ];
    let cv = add_service(&mut lines, rng);
    add_rules(&mut lines, &servers, rng);

    Day {
        model_file: lines.join("\n"),
        cv,
        interrupts,
        arrivals: length * rates.iter().sum::<f64>(),
        service_level: format!("service_level({:.2})", rng.random_range(LIMITS)),
    }
}

/// Returns its cv.
fn add_service(lines: &mut Vec<String>, rng: &mut Pcg64Dxsm) -> f64 {
    let law = LAWS.choose(rng).copied().unwrap_or_default();
    lines.push("service.mean = 1".into());
    if law != "moments" {
        lines.push(format!("service.law = {law:?}"));
    }

    match law {
        "deterministic" => 0.0,
        "exponential" => 1.0,
        _ => {
            let cv = rng.random_range(SERVICE_CVS);
            lines.push(format!("service.cv = {cv}"));
            cv
        }
    }
}

fn add_rules(lines: &mut Vec<String>, servers: &[usize], rng: &mut Pcg64Dxsm) {
    let most = servers.iter().copied().max().unwrap_or(0);

    if rng.random_bool(IMPATIENT) {
        lines.push(format!("patience.mean = {}", log_uniform(rng, PATIENCE_MEANS)));
    }
    if rng.random_bool(RARE_FEATURE) {
        lines.push("patience.balk = 0.2".into());
    }
    if rng.random_bool(RARE_FEATURE) {
        lines.push(format!("queue.capacity = {}", most + most / 5 + 2));
    } else if rng.random_bool(RARE_FEATURE) {
        lines.push(format!("time.start_with = {}", 2 * servers[0]));
    }
}
