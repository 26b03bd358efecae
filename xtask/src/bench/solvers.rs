//! The solvers: against the peers, against the yardstick, and as the queue grows.

use std::process::Command;

use anyhow::{Result, ensure};
use qt_dist::{Law, Map, fit::two_moments};
use qt_phph::{Closure, FixedPoint, Queue};
use serde_json::json;

use super::peers::{Peers, Yardstick};
use super::{fastest, in_child};
use crate::laws::{four_phase, phases};
use crate::pages::{percent, seconds, table};
use crate::shell;

/// The time that a Python solver may take.
const PEER_SECONDS: u32 = 20;
const TURNS: usize = 3;

/// Of those answers that came, each a mean wait and its seconds, the one that took the least time.
fn quickest(answers: [Option<(f64, f64)>; 2]) -> Option<(f64, f64)> {
    answers.into_iter().flatten().min_by(|a, b| a.1.total_cmp(&b.1))
}

pub fn against_peers(peers: &Peers) -> Result<String> {
    let (mut rows, names) = (Vec::new(), ["most-queue", "line-solver"]);
    let families: [(&str, Law, &[usize]); 2] = [
        ("H2/H2", two_moments(1.0, 2.0)?, &[8, 16, 32, 64, 128, 256]),
        ("four phases", four_phase(2.0)?, &[4, 8, 16]),
    ];
    for (family, law, sizes) in families {
        let mut able = [true; 2];
        for &servers in sizes {
            let (service, map) =
                (phases(&law)?, Map::from(phases(&law)?.scaled(1.25 / servers as f64)?));
            let job = json!({ "servers": servers, "d0": map.d0(), "d1": map.d1(), "start": service.start(), "generator": service.generator() });
            let queue = Queue::new(map, service, servers)?;
            let (mut own, mut wait, mut answers) = (f64::MAX, 0.0, [None::<(f64, f64)>; 2]);
            // All take turns, so that a busy spell of the machine does not fall on one side alone.
            for _ in 0..TURNS {
                let run = fastest(25, || {
                    Ok(Closure::default().solve(&queue)?.solution().figures().wait)
                })?;
                (own, wait) = (own.min(run.0), run.1);
                for ((name, able), best) in names.iter().zip(&mut able).zip(&mut answers) {
                    // A peer that has given out is not asked again, at this size or a larger one.
                    let answer = able.then(|| peers.ask(name, job.clone(), PEER_SECONDS)).flatten();
                    *able = answer.is_some();
                    *best = quickest([answer, *best]);
                }
            }
            let best = quickest(answers);
            ensure!(
                answers.iter().flatten().all(|answer| (wait / answer.0 - 1.0).abs() < 1e-3),
                "{family}/{servers}: {wait} against {answers:?}"
            );
            let [first, second] =
                answers.map(|answer| answer.map_or("–".into(), |answer| seconds(answer.1)));
            let (gain, gap) = best.map_or_else(Default::default, |best| {
                (format!("{:.0}", best.1 / own), percent((wait / best.0 - 1.0).abs()))
            });
            rows.push(vec![
                family.into(),
                servers.to_string(),
                seconds(own),
                first,
                second,
                gain,
                gap,
            ]);
        }
    }
    Ok(table(
        &[
            "queue",
            "servers",
            "qt",
            names[0],
            names[1],
            "times faster than the faster",
            "difference in mean wait",
        ],
        rows,
    ))
}

fn large(servers: usize) -> Result<Queue> {
    let law = phases(&four_phase(3.0)?)?;
    Ok(Queue::new(law.scaled(1.0 / servers as f64)?, law, servers)?.with_capacity(2 * servers)?)
}

/// One solve, for a process of its own.
pub fn once(method: &str, servers: usize) -> Result<()> {
    match method {
        "fixed-point" => drop(FixedPoint::default().solve(&large(servers)?)?),
        _ => ensure!(
            Closure::default().with_order(2)?.solve(&large(servers)?)?.order() == 2,
            "order 2 failed"
        ),
    }
    Ok(())
}

pub fn growth() -> Result<String> {
    let row = |servers: usize| {
        let cells = ["closure", "fixed-point"].map(|method| {
            in_child(&[method, &servers.to_string()], 3)
                .map(|(time, bytes)| [seconds(time), format!("{:.1} MB", bytes / 1e6)])
        });
        Ok([servers.to_string()]
            .into_iter()
            .chain(cells.into_iter().collect::<Result<Vec<_>>>()?.concat())
            .collect())
    };
    Ok(table(
        &["servers", "closure, order 2", "peak memory", "fixed point", "peak memory"],
        [32, 512, 5120, 51_200].map(row).into_iter().collect::<Result<Vec<_>>>()?,
    ))
}

/// Whole runs of `qt`, from start to end.
pub fn commands(yardstick: Option<&Yardstick>) -> Result<String> {
    let (qt, file) = (shell::build_qt()?, tempfile::NamedTempFile::new()?);
    let law = qt_model::phase_type_keys(&phases(&four_phase(3.0)?)?, false);
    std::fs::write(
        &file,
        format!(
            "[queue]\nservers = 512\ncapacity = 1024\n[arrivals]\nload = 1\n{law}[service]\n{law}"
        ),
    )?;
    let (model, cloud) = (
        file.path().to_string_lossy(),
        shell::root().join("configs/cloud.toml").to_string_lossy().into_owned(),
    );
    let cases: [(&str, &[&str]); 6] = [
        ("512 servers, four phases, order 2", &[&model, "--order", "2"]),
        ("the same by the fixed point", &[&model, "--method", "fixed-point"]),
        ("`cloud.toml`", &[&cloud]),
        ("the same with `wait_p99`", &[&cloud, "--metric", "wait_p99"]),
        ("M/M/2/5", &["M/M/2/5", "--load", "0.75", "--service-mean", "1"]),
        (
            "Erlang C with a million servers",
            &["M/M/1000000", "--load", "0.999", "--service-mean", "1"],
        ),
    ];
    let (mut times, mut pace) = ([f64::MAX; 6], None::<f64>);
    for _ in 0..7 {
        for (time, (_, args)) in times.iter_mut().zip(&cases) {
            *time = time
                .min(fastest(2, || shell::output(Command::new(&qt).arg("solve").args(*args)))?.0);
        }
        pace = yardstick
            .map(|yardstick| yardstick.run(512, 1_000_000))
            .transpose()?
            .map(|run| run.1.max(pace.unwrap_or(0.0)));
    }
    let row = |(time, (name, _)): (f64, (&str, _))| {
        vec![
            name.to_owned(),
            seconds(time),
            pace.map_or("–".into(), |pace| format!("{:.2}", time * pace / 1e6)),
        ]
    };
    Ok(table(
        &["`qt solve`", "whole process", "millions of yardstick customers"],
        times.into_iter().zip(cases).map(row),
    ))
}
