//! `cargo xtask bench`: the same work side by side, in one run.

mod logs;
mod peers;
mod simulators;
mod solvers;

use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, bail};

use crate::{pages, shell};
use peers::{Peers, Yardstick};

const PARTS: [&str; 5] = ["commands", "growth", "peers", "simulators", "logs"];

#[derive(clap::Args)]
pub struct Options {
    /// The parts to run [default: all]
    #[arg(value_parser = PARTS)]
    parts: Vec<String>,
    /// The C source of the yardstick simulator
    #[arg(long, value_name = "FILE.c")]
    yardstick: Option<PathBuf>,
    /// Install and run no Python peers
    #[arg(long)]
    no_peers: bool,
    /// Write the tables into docs/performance.md
    #[arg(long)]
    docs: bool,
    /// Do one job, and print its seconds and its peak memory
    #[arg(long, hide = true, num_args = 2)]
    child: Vec<String>,
}

/// The least time of several runs, which is the one least disturbed; and the last result.
fn fastest<T>(runs: usize, mut work: impl FnMut() -> Result<T>) -> Result<(f64, T)> {
    let mut best = None;
    for _ in 0..runs {
        let (start, result) = (Instant::now(), work()?);
        best = Some((
            start.elapsed().as_secs_f64().min(best.map_or(f64::MAX, |best: (f64, T)| best.0)),
            result,
        ));
    }
    best.context("no runs")
}

/// The least seconds of a job in a fresh process, and its peak bytes: 0 where the system does not say.
fn in_child(job: &[&str; 2], runs: usize) -> Result<(f64, f64)> {
    let run = |_| {
        Ok(serde_json::from_str::<(f64, f64)>(&shell::output(
            Command::new(std::env::current_exe()?).args(["bench", "--child"]).args(job),
        )?)?)
    };
    (0..runs)
        .map(run)
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .context("no runs")
}

fn child(job: &str, argument: &str) -> Result<()> {
    let (time, ()) = fastest(1, || {
        if job == "read" { logs::read(argument) } else { solvers::once(job, argument.parse()?) }
    })?;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok()
    });
    println!("[{time}, {}]", 1024.0 * peak.unwrap_or(0.0));
    Ok(())
}

pub fn run(options: &Options) -> Result<()> {
    if let [job, argument] = &options.child[..] {
        return child(job, argument);
    }
    let (peers, yardstick) = (
        Peers::install(!options.no_peers),
        options.yardstick.as_deref().map(Yardstick::build).transpose()?,
    );
    let skipped = if yardstick.is_none() {
        " The yardstick was skipped, since --yardstick names no file."
    } else {
        ""
    };
    let mut sections = vec![(
        "hardware".to_owned(),
        format!("{}; {}.{skipped}\n", pages::hardware(), peers.report.join(", ")),
    )];
    for part in PARTS.into_iter().filter(|part| {
        options.parts.is_empty() || options.parts.iter().any(|wanted| wanted == part)
    }) {
        eprintln!("measuring {part}");
        let table = match part {
            "commands" => solvers::commands(yardstick.as_ref())?,
            "growth" => solvers::growth()?,
            "peers" => solvers::against_peers(&peers)?,
            "simulators" => simulators::race(&peers, yardstick.as_ref())?,
            "logs" => logs::measure()?,
            _ => bail!("{part} is not a part"),
        };
        sections.push((part.to_owned(), table));
    }
    pages::publish(&sections, options.docs.then_some("performance.md"))
}
