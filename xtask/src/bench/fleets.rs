//! Fleets on synthetic logs: what an autoscaler adds to a replay, a tuning, and a model server's size.

use std::f64::consts::TAU;
use std::fmt::Write as _;

use anyhow::{Result, ensure};
use qt_dist::Law;
use qt_model::Spec;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;
use tempfile::NamedTempFile;

use super::queue::Benchmark;
use super::targets::{Goal, Measured, Reading};
use super::timing::fastest;
use super::yardstick;
use crate::pages::{seconds, table};

const RUNS: usize = 5;
const YARDSTICK_CUSTOMERS: u64 = 3_000_000;

/// A log's rate swings by this share of its mean, once.
const SWING: f64 = 0.5;

/// A synthetic log.
struct Traffic {
    rows: usize,
    /// Its mean rate, each second.
    rate: f64,
}

/// Requests of a second keep about 12 replicas of 8 slots busy at the peak.
const REPLAYED: Traffic = Traffic { rows: 1_000_000, rate: 60.0 };

/// A day.
const TUNED: Traffic = Traffic { rows: 100_000, rate: 1.16 };

/// The size and the rate of the Azure conversation log.
const CONVERSATIONS: Traffic = Traffic { rows: 19_366, rate: 5.5 };

const PLAIN: &str = "queue.servers = 100\noutput.metrics = ['wait', 'wait_p99']";

const HPA: &str = "
    fleet = { replicas = 10, slots = 8, startup = '30s' }
    autoscaler = { kind = 'hpa', target = '70%', min = 1, max = 100 }
    output.metrics = ['wait', 'wait_p99']
";

const TUNING: &str = "
    fleet = { replicas = 10, slots = 2, startup = '30s' }
    autoscaler = { kind = 'hpa', max = 100 }
    size.targets = 'wait_p99 <= 1s'
    tune = { 'autoscaler.target' = { from = 0.42, to = 0.9, step = 0.02 }, 'autoscaler.min' = { from = 1, to = 20 } }
";

const MODEL_SERVER: &str = "
    batching = { slots = 128, budget = 2048, step = '12ms', per_token = '44us', per_context = '0.07us' }
    size.targets = ['ttft_p99 <= 2s', 'tpot <= 50ms']
";

pub fn measure() -> Result<Measured> {
    let speed = yardstick::run(Benchmark { servers: 512 }, YARDSTICK_CUSTOMERS)?.speed;
    let in_millions = |time: f64| time * speed / 1e6;

    let [by_recursion, by_events, autoscaled] = replays()?;
    let tuning = tuning()?;
    let sizing = sizing()?;

    let times = [
        ("a million requests replayed on fixed servers, by `recursion`", by_recursion),
        ("the same by `events`", by_events),
        ("the same under an HPA, in rows", autoscaled),
        ("500 settings tuned on 100,000 requests, from the file", tuning),
        ("a model server sized for 19,366 requests, from the file", sizing),
    ];
    let row = |(work, time): (&str, f64)| {
        vec![work.into(), seconds(time), format!("{:.1}", in_millions(time))]
    };

    Ok(Measured {
        table: table(&["work", "time", "millions of yardstick customers"], times.map(row)),
        readings: vec![
            Reading { goal: Goal::Autoscaled, value: autoscaled / by_events },
            Reading { goal: Goal::Tuning, value: in_millions(tuning) },
            Reading { goal: Goal::ModelServer, value: in_millions(sizing) },
        ],
    })
}

/// The log is read before the clock starts.
fn replays() -> Result<[f64; 3]> {
    let file = REPLAYED.write("duration", &[Law::lognormal(1.0, 1.0)?], 4)?;
    let replay = |keys: &str| {
        let model = spec(keys, &file)?.model()?;
        Ok::<_, anyhow::Error>(fastest(RUNS, || Ok(model.simulate()?))?.seconds)
    };

    Ok([replay(PLAIN)?, replay(&format!("{PLAIN}\nsimulation.engine = 'events'"))?, replay(HPA)?])
}

fn tuning() -> Result<f64> {
    let file = TUNED.write("duration", &[Law::lognormal(15.0, 1.0)?], 4)?;
    let tuned = fastest(2, || Ok(spec(TUNING, &file)?.tune()?))?;

    ensure!(tuned.result.trials().count() == 500, "the grid has lost some settings");
    Ok(tuned.seconds)
}

fn sizing() -> Result<f64> {
    let lengths = [Law::lognormal(1150.0, 1.0)?, Law::lognormal(210.0, 0.8)?];
    let file = CONVERSATIONS.write("input_tokens,output_tokens", &lengths, 0)?;

    Ok(fastest(RUNS, || Ok(spec(MODEL_SERVER, &file)?.model()?.size()?))?.seconds)
}

fn spec(keys: &str, log: &NamedTempFile) -> Result<Spec> {
    let mut spec = Spec::parse(keys, "")?;

    spec.set("log.path", &format!("{:?}", log.path()))?;
    spec.set("log.time_unit", "1s")?;
    Ok(spec)
}

impl Traffic {
    /// A CSV file with a column of times, and one of these names for each law.
    fn write(&self, names: &str, laws: &[Law], decimals: usize) -> Result<NamedTempFile> {
        let mut rng = Pcg64Dxsm::seed_from_u64(1);
        let gaps = Law::exponential(1.0 / self.rate)?;
        let mut text = format!("time,{names}\n");
        let mut time = 0.0;

        for row in 0..self.rows {
            let phase = TAU * row as f64 / self.rows as f64;
            time += rng.sample(&gaps) / (1.0 + SWING * phase.sin());

            write!(text, "{time:.6}")?;
            for law in laws {
                write!(text, ",{:.decimals$}", rng.sample(law))?;
            }
            text.push('\n');
        }

        let file = tempfile::Builder::new().suffix(".csv").tempfile()?;
        std::fs::write(&file, text)?;
        Ok(file)
    }
}
