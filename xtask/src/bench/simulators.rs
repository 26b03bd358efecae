//! The three engines, in a race with the yardstick, SimPy and Ciw.
//!
//! A time means nothing unless the simulator runs the right queue. The large queue wanders so slowly
//! that the mean wait of a peer's short run could be almost anything. So each simulator must first find
//! the mean wait of the same queue with few servers, which settles ten times as closely.

use anyhow::{Context, Result, ensure};
use qt_des::{Engine, Length, Scope, Simulation, Statistic};
use qt_dist::Branch;
use qt_model::rounded;
use qt_phph::{Chain, Closure};
use serde_json::json;

use super::peers::Peers;
use super::queue::Benchmark;
use super::targets::{Goal, Measured, Reading};
use super::timing;
use super::yardstick;
use crate::pages::{cell, table};

const LARGE: Benchmark = Benchmark { servers: 256 };
const SMALL: Benchmark = Benchmark { servers: 4 };

/// The relative standard error of each queue's mean wait, times the root of the customers. Both were
/// measured over 60 or more seeds of the yardstick.
const LARGE_NOISE: f64 = 67.0;
const SMALL_NOISE: f64 = 6.8;
/// A right simulator is off by more standard errors than this once in 16,000 runs.
const STANDARD_ERRORS: f64 = 4.0;
/// The customers on the small queue, which hold its mean wait to 5.4%.
const CHECK_CUSTOMERS: u64 = 250_000;

const TURNS: usize = 5;
/// An engine's customers are split over this many replications: one for each of two threads.
const REPLICATIONS: usize = 2;
/// The time that a Python simulator may take.
const PEER_SECONDS: u32 = 90;

const YARDSTICK: &str = "the yardstick";
const SIMPY: &str = "SimPy";

const HEADER: [&str; 6] = [
    "simulator",
    "million customers a second",
    "over the yardstick",
    "over SimPy",
    "two threads over one",
    "mean wait",
];

#[derive(Clone, Copy)]
pub struct Run {
    /// The mean wait.
    pub wait: f64,
    /// Customers a second.
    pub speed: f64,
}

#[derive(Clone, Copy)]
enum Simulator<'a> {
    Own(Engine),
    Yardstick,
    Peer(&'a Peers, &'static str),
}

impl Simulator<'_> {
    /// On one thread. None if it is missing, failed, or passed its time or memory.
    fn run(self, queue: Benchmark, customers: u64) -> Result<Option<Run>> {
        match self {
            Self::Own(engine) => run_engine(engine, queue, customers, 1).map(Some),
            Self::Yardstick => yardstick::run(queue, customers).map(Some),
            Self::Peer(peers, package) => run_peer(peers, package, queue, customers),
        }
    }
}

/// A simulator in the race, with its fastest runs so far.
struct Entrant<'a> {
    name: String,
    simulator: Simulator<'a>,
    customers: u64,
    turns: usize,
    on_one_thread: Option<Run>,
    on_two_threads: Option<Run>,
}

/// The customers make each run last from under a second to a few seconds.
fn entrants(peers: &Peers) -> Vec<Entrant<'_>> {
    let entrant = |name: &str, simulator, customers, turns| Entrant {
        name: name.to_owned(),
        simulator,
        customers,
        turns,
        on_one_thread: None,
        on_two_threads: None,
    };
    let own =
        |engine, customers| entrant(&name_of(engine), Simulator::Own(engine), customers, TURNS);

    vec![
        own(Engine::Lanes, 120_000_000),
        own(Engine::Recursion, 12_000_000),
        own(Engine::Events, 3_000_000),
        entrant(YARDSTICK, Simulator::Yardstick, 5_000_000, TURNS),
        entrant(SIMPY, Simulator::Peer(peers, "simpy"), 250_000, 3),
        entrant("Ciw", Simulator::Peer(peers, "ciw"), 40_000, 1),
    ]
}

pub fn race(peers: &Peers) -> Result<Measured> {
    let mut field = Vec::new();
    for entrant in entrants(peers) {
        match entrant.simulator.run(SMALL, CHECK_CUSTOMERS)? {
            Some(run) => {
                Truth::of_small()?.check(&entrant.name, run.wait, CHECK_CUSTOMERS)?;
                field.push(entrant);
            }
            None => entrant.tell_left_out(),
        }
    }

    for turn in 0..TURNS {
        for entrant in field.iter_mut().filter(|entrant| turn < entrant.turns) {
            entrant.take_turn()?;
        }
    }

    let truth = Truth::of_large()?;
    let mut rows = Vec::new();
    for entrant in &field {
        let Some(run) = entrant.on_one_thread else {
            entrant.tell_left_out();
            continue;
        };
        if !matches!(entrant.simulator, Simulator::Peer(..)) {
            truth.check(&entrant.name, run.wait, entrant.customers)?;
        }
        rows.push(entrant.row(run, &field));
    }

    let speeds = speed_of(&name_of(Engine::Events), &field).zip(speed_of(YARDSTICK, &field));
    let reading =
        speeds.map(|(own, yardstick)| Reading { goal: Goal::Events, value: own / yardstick });
    Ok(Measured { table: table(&HEADER, rows), readings: reading.into_iter().collect() })
}

fn name_of(engine: Engine) -> String {
    format!("`{engine}`")
}

/// On one thread. None if it was left out.
fn speed_of(name: &str, field: &[Entrant]) -> Option<f64> {
    let entrant = field.iter().find(|entrant| entrant.name == name)?;
    entrant.on_one_thread.map(|run| run.speed)
}

impl Entrant<'_> {
    fn take_turn(&mut self) -> Result<()> {
        let run = self.simulator.run(LARGE, self.customers)?;
        self.on_one_thread = faster(self.on_one_thread, run);

        if let Simulator::Own(engine) = self.simulator {
            let run = run_engine(engine, LARGE, self.customers, 2)?;
            self.on_two_threads = faster(self.on_two_threads, Some(run));
        }
        Ok(())
    }

    fn row(&self, run: Run, field: &[Entrant]) -> Vec<String> {
        let over = |name: &str| cell(speed_of(name, field), |other| rounded(run.speed / other, 3));
        let gain = self.on_two_threads.map(|two| format!("{:.2}", two.speed / run.speed));

        vec![
            self.name.clone(),
            rounded(run.speed / 1e6, 3),
            over(YARDSTICK),
            over(SIMPY),
            gain.unwrap_or_default(),
            format!("{:.3}", run.wait),
        ]
    }

    fn tell_left_out(&self) {
        eprintln!("{} is left out: it is missing, failed, or passed its time or memory", self.name);
    }
}

fn faster(one: Option<Run>, other: Option<Run>) -> Option<Run> {
    one.into_iter().chain(other).max_by(|one, other| one.speed.total_cmp(&other.speed))
}

/// The speed counts the measured customers, and the time includes the warm-up.
fn run_engine(engine: Engine, queue: Benchmark, customers: u64, threads: usize) -> Result<Run> {
    let mut simulation = Simulation::default();
    simulation.engine = Some(engine);
    simulation.replications = REPLICATIONS;
    simulation.length = Length::Customers(customers / REPLICATIONS as u64);
    if engine == Engine::Recursion {
        // Percentiles are what this engine is for.
        simulation.statistics.push(Statistic::WaitQuantile(0.99));
        simulation.statistics.push(Statistic::ResponseQuantile(0.99));
    }

    let system = queue.for_simulator()?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    let timed = timing::once(|| Ok(pool.install(|| simulation.run(&system))?))?;

    let wait = timed.result.estimate(Scope::Whole, Statistic::Wait).context("no wait")?.value;
    Ok(Run { wait, speed: timed.result.customers() as f64 / timed.seconds })
}

fn run_peer(peers: &Peers, package: &str, queue: Benchmark, customers: u64) -> Result<Option<Run>> {
    let law = |branches: Vec<Branch>| -> Vec<[f64; 2]> {
        branches.iter().map(|branch| [branch.probability, branch.rate]).collect()
    };
    let job = json!({
        "servers": queue.servers,
        "waiting_room": queue.capacity() - queue.servers,
        "gaps": law(queue.gap_branches()?),
        "service": law(queue.service_branches()?),
        "customers": customers,
    });

    let answer = peers.ask(package, job, PEER_SECONDS);
    Ok(answer.map(|answer| Run { wait: answer.wait, speed: customers as f64 / answer.seconds }))
}

/// A queue's mean wait by a solver, and how closely a simulation can find it.
struct Truth {
    wait: f64,
    noise: f64,
}

impl Truth {
    fn of_small() -> Result<Self> {
        let solution = Chain::default().solve(&SMALL.for_solvers()?)?;
        Ok(Self { wait: solution.figures().wait, noise: SMALL_NOISE })
    }

    /// The closure's error is a twentieth of the closest bound here, or less.
    fn of_large() -> Result<Self> {
        let estimate = Closure::default().solve(&LARGE.for_solvers()?)?;
        Ok(Self { wait: estimate.solution().figures().wait, noise: LARGE_NOISE })
    }

    fn check(&self, name: &str, wait: f64, customers: u64) -> Result<()> {
        let bound = STANDARD_ERRORS * self.noise * self.wait / (customers as f64).sqrt();
        ensure!(
            (wait - self.wait).abs() <= bound,
            "{name} gives a mean wait of {wait}, and a solver {:.4}; chance explains {bound:.4}",
            self.wait
        );
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_engine_passes_the_check_but_not_with_a_wrong_queue() {
        let truth = Truth::of_small().unwrap();

        for engine in [Engine::Lanes, Engine::Recursion, Engine::Events] {
            let wait = |queue| run_engine(engine, queue, CHECK_CUSTOMERS, 1).unwrap().wait;

            truth.check("right", wait(SMALL), CHECK_CUSTOMERS).unwrap();
            assert!(truth.check("wrong", wait(Benchmark { servers: 1 }), CHECK_CUSTOMERS).is_err());
        }
    }

    #[test]
    fn the_yardstick_finds_the_exact_mean_wait() {
        let customers = 4 * CHECK_CUSTOMERS;
        let run = yardstick::run(SMALL, customers).unwrap();
        Truth::of_small().unwrap().check(YARDSTICK, run.wait, customers).unwrap();
    }

    #[test]
    fn a_mean_wait_that_is_off_is_refused() {
        let small = Truth::of_small().unwrap();
        for factor in [0.0, 0.94, 1.06, f64::NAN] {
            assert!(
                small.check("a peer", factor * small.wait, CHECK_CUSTOMERS).is_err(),
                "{factor}"
            );
        }

        // The shortest run that is checked on the large queue.
        let large = Truth::of_large().unwrap();
        assert!(large.check("`events`", 0.405, 3_000_000).is_ok());
        assert!(large.check("`events`", 0.33, 3_000_000).is_err());
    }
}
