//! The yardstick: a scalar simulator in C with a binary heap, for two Erlang branches on each side.
//!
//! Its arguments are the servers, the capacity, the customers, a seed, the gaps' law and the service's.
//! It prints the mean wait, the shares that are blocked and that wait, and the customers a second.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail};
use qt_dist::Branch;

use super::queue::Benchmark;
use super::simulators::Run;
use crate::shell;

const SEED: &str = "1";

pub struct Yardstick {
    program: PathBuf,
}

impl Yardstick {
    pub fn build(source: &Path) -> Result<Self> {
        let program = shell::target().join("yardstick");

        let mut compiler = Command::new("cc");
        compiler.args(["-O3", "-march=native"]).arg(source).arg("-o").arg(&program).arg("-lm");
        shell::output(&mut compiler)?;
        Ok(Self { program })
    }

    pub fn run(&self, queue: Benchmark, customers: u64) -> Result<Run> {
        let printed = shell::output(
            Command::new(&self.program)
                .arg(queue.servers.to_string())
                .arg(queue.capacity().to_string())
                .arg(customers.to_string())
                .arg(SEED)
                .args(law_arguments(&queue.gap_branches()?)?)
                .args(law_arguments(&queue.service_branches()?)?),
        )?;

        let numbers: Vec<f64> =
            printed.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        let [wait, _p_block, _p_wait, speed, ..] = numbers[..] else {
            bail!("the yardstick printed too little");
        };
        Ok(Run { wait, speed })
    }
}

/// The phases of each branch, the first branch's chance, and both rates.
fn law_arguments(branches: &[Branch]) -> Result<[String; 4]> {
    let [first, second] = branches else { bail!("the yardstick takes two branches") };
    Ok([first.phases as f64, first.probability, first.rate, second.rate]
        .map(|number| number.to_string()))
}
