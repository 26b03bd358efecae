//! The three engines, beside the yardstick, SimPy and Ciw.

use anyhow::{Context, Result, ensure};
use qt_des::{Engine, Length, Scope, Simulation, Statistic, System};
use serde_json::json;

use super::fastest;
use super::peers::{Peers, Yardstick};
use crate::laws::four_phase;
use crate::pages::table;

const SERVERS: usize = 256;
/// The time that a Python simulator may take.
const PEER_SECONDS: u32 = 90;

/// The mean wait, and the measured customers a second, warm-up included in the time.
fn own(engine: Engine, customers: u64, threads: usize) -> Result<(f64, f64)> {
    let (law, mut simulation) = (four_phase(3.0)?, Simulation::default());
    let mut system = System::queue(law.scaled(1.0 / SERVERS as f64)?, law, SERVERS);
    system.capacity = Some(2 * SERVERS);
    (simulation.engine, simulation.replications, simulation.length) =
        (Some(engine), 2, Length::Customers(customers));
    simulation.statistics.extend(
        (engine == Engine::Recursion)
            .then_some([Statistic::WaitQuantile(0.99), Statistic::ResponseQuantile(0.99)])
            .into_iter()
            .flatten(),
    );
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    let (time, outcome) = fastest(1, || Ok(pool.install(|| simulation.run(&system))?))?;
    Ok((
        outcome.estimate(Scope::Whole, Statistic::Wait).context("no wait")?.value,
        outcome.customers() as f64 / time,
    ))
}

pub fn race(peers: &Peers, yardstick: Option<&Yardstick>) -> Result<String> {
    let engines =
        [(Engine::Lanes, 60_000_000), (Engine::Recursion, 6_000_000), (Engine::Events, 1_500_000)];
    let branches = four_phase(3.0)?.erlang_branches().context("no branches")?;
    let law = |speed: f64| {
        branches.iter().map(|branch| [branch.probability, speed * branch.rate]).collect::<Vec<_>>()
    };
    let python = |peer: &str, customers: u32| {
        let job = json!({ "servers": SERVERS, "waiting_room": SERVERS, "gaps": law(SERVERS as f64), "service": law(1.0), "customers": customers });
        peers.ask(peer, job, PEER_SECONDS).map(|(wait, time)| (wait, f64::from(customers) / time))
    };
    let (mut best, mut yard, mut simpy) = ([[(0.0, 0.0); 2]; 3], None, None);
    let faster = |one: (f64, f64), other: (f64, f64)| if other.1 > one.1 { other } else { one };
    // In turns, so that a slow spell of the machine falls on all alike.
    for _ in 0..5 {
        for (best, (engine, customers)) in best.iter_mut().zip(engines) {
            *best = [
                faster(best[0], own(engine, customers, 1)?),
                faster(best[1], own(engine, customers, 2)?),
            ];
        }
        yard = yardstick
            .map(|yardstick| yardstick.run(SERVERS, 5_000_000))
            .transpose()?
            .map(|run| faster(run, yard.unwrap_or(run)));
        simpy = python("simpy", 250_000).into_iter().chain(simpy).reduce(faster);
    }
    let ciw = python("ciw", 40_000);
    let ours = engines.iter().zip(best).map(|((engine, customers), [one, two])| {
        (format!("`{engine}`"), Some(one), 2.0 * *customers as f64, Some(two.1 / one.1))
    });
    let theirs = [("the yardstick", yard, 5e6), ("SimPy", simpy, 2.5e5), ("Ciw", ciw, 4e4)]
        .map(|(name, run, customers)| (name.to_owned(), run, customers, None));
    let mut rows = Vec::new();
    for (name, run, customers, gain) in ours.chain(theirs) {
        let Some((wait, pace)) = run else {
            eprintln!("{name} is left out: it is missing, failed, or passed its time or memory");
            continue;
        };
        // The standard error of this queue's mean wait is about 40 over the root of the customers.
        ensure!(
            (wait - best[0][0].0).abs() < 120.0 / customers.sqrt(),
            "{name} gives a mean wait of {wait}, and lanes {}",
            best[0][0].0
        );
        let over = |other: Option<(f64, f64)>| {
            other.map_or("–".into(), |other| qt_model::rounded(pace / other.1, 3))
        };
        rows.push(vec![
            name,
            qt_model::rounded(pace / 1e6, 3),
            over(yard),
            over(simpy),
            gain.map(|gain| format!("{gain:.2}")).unwrap_or_default(),
            format!("{wait:.3}"),
        ]);
    }
    Ok(table(
        &[
            "simulator",
            "million customers a second",
            "over the yardstick",
            "over SimPy",
            "two threads over one",
            "mean wait",
        ],
        rows,
    ))
}
