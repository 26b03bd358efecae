//! `cargo xtask bench`: the same work side by side, in one run.
//!
//! On a shared machine a time can only be too long. So each is the least of several runs, and the
//! things compared take turns, so that a slow spell falls on all alike.

mod commands;
mod growth;
mod logs;
mod peers;
mod queue;
mod simulators;
mod solvers;
mod timing;
mod yardstick;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::pages::{self, Section};
use peers::Peers;
use yardstick::Yardstick;

#[derive(clap::Args)]
pub struct Options {
    /// The parts to run [default: all]
    parts: Vec<Part>,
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

/// Each is one table of docs/performance.md, by the same name.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Commands,
    Growth,
    Peers,
    Simulators,
    Logs,
}

pub fn run(options: &Options) -> Result<()> {
    if let [job, argument] = &options.child[..] {
        return timing::as_child(|| match job.as_str() {
            logs::READ_JOB => logs::read(argument),
            method => growth::solve(method, argument.parse()?),
        });
    }

    let peers = Peers::install(!options.no_peers);
    let yardstick = options.yardstick.as_deref().map(Yardstick::build).transpose()?;
    let mut sections = vec![Section::new("hardware", setting(&peers, yardstick.as_ref()))];

    for part in Part::value_variants() {
        if !options.parts.is_empty() && !options.parts.contains(part) {
            continue;
        }
        let name = part.to_possible_value().context("a part has no name")?;
        eprintln!("measuring {}", name.get_name());

        let table = match part {
            Part::Commands => commands::measure(yardstick.as_ref())?,
            Part::Growth => growth::measure()?,
            Part::Peers => solvers::race(&peers)?,
            Part::Simulators => simulators::race(&peers, yardstick.as_ref())?,
            Part::Logs => logs::measure()?,
        };
        sections.push(Section::new(name.get_name(), table));
    }

    pages::publish(&sections, options.docs.then_some("performance.md"))
}

/// The machine, and the other tools that ran on it.
fn setting(peers: &Peers, yardstick: Option<&Yardstick>) -> String {
    let mut text = format!("{}; {}.", pages::hardware(), peers.versions());
    if yardstick.is_none() {
        text += " The yardstick was skipped, since --yardstick names no file.";
    }
    text + "\n"
}
