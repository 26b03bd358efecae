//! `cargo xtask bench`: the same work side by side, in one run.
//!
//! On a shared machine a time can only be too long. So each is the least of several runs, and the
//! things compared take turns, so that a slow spell falls on all alike.

mod commands;
mod fleets;
mod growth;
mod logs;
mod peers;
mod queue;
mod simulators;
mod solvers;
mod targets;
mod through_time;
mod timing;
mod yardstick;

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::pages::{self, Section};
use peers::Peers;

#[derive(clap::Args)]
pub struct Options {
    /// The parts to run [default: all]
    parts: Vec<Part>,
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
    ThroughTime,
    Fleets,
}

pub fn run(options: &Options) -> Result<()> {
    if let [job, argument] = &options.child[..] {
        return timing::as_child(|| match job.as_str() {
            logs::READ_JOB => logs::read(argument),
            method => growth::solve(method, argument.parse()?),
        });
    }

    let is_wanted = |part: &Part| options.parts.is_empty() || options.parts.contains(part);
    let has_race = [Part::Peers, Part::Simulators].iter().any(is_wanted);
    let peers = Peers::install(has_race && !options.no_peers);

    let mut sections = Vec::new();
    let mut readings = Vec::new();
    for part in Part::value_variants().iter().filter(|part| is_wanted(part)) {
        let name = part.to_possible_value().context("a part has no name")?;
        eprintln!("measuring {}", name.get_name());

        let measured = match part {
            Part::Commands => commands::measure()?,
            Part::Growth => growth::measure()?,
            Part::Peers => solvers::race(&peers)?,
            Part::Simulators => simulators::race(&peers)?,
            Part::ThroughTime => through_time::measure()?.into(),
            Part::Fleets => fleets::measure()?,
            Part::Logs => logs::measure()?.into(),
        };
        sections.push(Section::new(name.get_name(), measured.table));
        readings.extend(measured.readings);
    }

    let page = options.docs.then_some("performance.md");
    pages::publish(&sections, page)?;

    // The page's summary is of one run, so a run of some parts only prints its own.
    let setting = format!("{}; {}.\n", pages::hardware(), peers.versions());
    let summary =
        [Section::new("hardware", setting), Section::new("targets", targets::compare(&readings))];
    let is_whole = [Part::Commands, Part::Growth, Part::Peers, Part::Simulators, Part::Fleets]
        .iter()
        .all(is_wanted);
    pages::publish(&summary, page.filter(|_| is_whole))
}
