//! Days that change: the solver against a simulation of the same precision, and whole plans.

use std::f64::consts::TAU;
use std::fmt::Write as _;

use anyhow::{Context, Result};
use qt_model::{Answer, Spec};

use super::queue::Benchmark;
use super::timing::{fastest, once};
use super::yardstick;
use crate::pages::{seconds, table};

/// The half-width to which `p_wait` and the service level are to be known in every interval.
const PRECISION: f64 = 0.01;

/// The days that are simulated, from which the time for that precision is scaled.
const PILOT_RUNS: usize = 500;

const RUNS: usize = 5;
const YARDSTICK_CUSTOMERS: u64 = 3_000_000;

/// Half-hours in a day.
const DAY: usize = 48;

const SMALL_DAY: &str = "
    queue.servers = 24
    arrivals = { rate = 1, schedule = { length = 2, factor = [14, 18, 26, 30, 22, 14, 10, 10] } }
    time = { until = 16, every = 2 }
    output.metrics = ['p_wait', 'service_level(0.2)']
    service.mean = 1
";

const LARGE_DAY: &str = "
    queue.schedule = { length = 6, servers = [160, 215, 262, 262, 240, 250, 200, 140] }
    arrivals = { rate = 1, schedule = { length = 6, factor = [150, 205, 250, 250, 228, 238, 188, 128] } }
    time = { until = 48, every = 6 }
    output.metrics = ['p_wait', 'service_level(0.067)']
    service.mean = 1
";

pub fn measure() -> Result<String> {
    Ok(against_simulation()? + "\n" + &plans()?)
}

fn against_simulation() -> Result<String> {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let laws = [
        ("exponential", ""),
        ("lognormal, cv 0.5", "service.law = 'lognormal'\nservice.cv = 0.5"),
        ("lognormal, cv 2", "service.law = 'lognormal'\nservice.cv = 2"),
    ];

    let mut rows = Vec::new();
    for (servers, day) in [("24", SMALL_DAY), ("up to 262", LARGE_DAY)] {
        for (law, keys) in laws {
            let mut spec = Spec::parse(&format!("{day}{keys}"), "")?;
            spec.set("solver.method", "transient")?;
            let solved = fastest(RUNS, || Ok(spec.model()?.solve()?))?;

            spec.set("solver.method", "simulation")?;
            spec.set("simulation.replications", &PILOT_RUNS.to_string())?;
            let pilot = one_thread.install(|| fastest(RUNS, || Ok(spec.model()?.simulate()?)))?;
            let simulated = pilot.seconds * (widest_error(&pilot.result)? / PRECISION).powi(2);

            let ratio = format!("{:.0}", simulated / solved.seconds);
            rows.push(vec![
                servers.into(),
                law.into(),
                seconds(solved.seconds),
                seconds(simulated),
                ratio,
            ]);
        }
    }
    Ok(table(&["servers", "service", "solver", "simulation", "times faster"], rows))
}

fn widest_error(answer: &Answer) -> Result<f64> {
    let errors =
        answer.series.iter().flat_map(|row| &row.metrics).filter_map(|figure| figure.error);
    errors.reduce(f64::max).context("the simulation has no intervals")
}

/// Calls in each half-hour, which swing once a day.
struct Forecast {
    name: &'static str,
    days: usize,
    fewest: f64,
    most: f64,
}

#[rustfmt::skip]
const FORECASTS: [Forecast; 5] = [
    Forecast { name: "a flat week of 1,500 calls a half-hour", days: 7, fewest: 1500.0, most: 1500.0 },
    Forecast { name: "a week that swings from 300 to 1,500", days: 7, fewest: 300.0, most: 1500.0 },
    Forecast { name: "four such weeks", days: 28, fewest: 300.0, most: 1500.0 },
    Forecast { name: "a week that swings from 20 to 100", days: 7, fewest: 20.0, most: 100.0 },
    Forecast { name: "a year of that", days: 364, fewest: 20.0, most: 100.0 },
];

impl Forecast {
    /// Unless it is flat, its days differ a little, as real ones do.
    fn volume(&self, interval: usize) -> f64 {
        const FALL_IN_A_DAY: f64 = 1e-4;

        if self.fewest == self.most {
            return self.most;
        }
        let height = (1.0 - (TAU * interval as f64 / DAY as f64).cos()) / 2.0;
        let level = 1.0 - FALL_IN_A_DAY * (interval / DAY) as f64;
        level * (self.fewest + height * (self.most - self.fewest))
    }
}

fn plans() -> Result<String> {
    let speed = yardstick::run(Benchmark { servers: 512 }, YARDSTICK_CUSTOMERS)?.speed;
    let mut rows = Vec::new();
    for forecast in &FORECASTS {
        let time = size(forecast)?;
        rows.push(vec![forecast.name.into(), seconds(time), format!("{:.1}", time * speed / 1e6)]);
    }
    Ok(table(&["forecast, sized for 80% in 20 s", "time", "millions of yardstick customers"], rows))
}

/// The seconds that it takes.
fn size(forecast: &Forecast) -> Result<f64> {
    let mut text = String::from("interval,calls,aht\n");
    for interval in 0..forecast.days * DAY {
        let hour = interval % DAY / 2;
        let minute = interval % 2 * 30;
        writeln!(text, "{hour:02}:{minute:02},{},300", forecast.volume(interval))?;
    }

    let file = tempfile::Builder::new().suffix(".csv").tempfile()?;
    std::fs::write(&file, text)?;

    let mut spec = Spec::parse("size.targets = 'service_level(20s) >= 80%'", "")?;
    spec.set("forecast.path", &format!("{:?}", file.path()))?;
    Ok(once(|| Ok(spec.model()?.size()?))?.seconds)
}
