//! How the time and the memory of one solve grow with the servers.

use anyhow::{Result, bail, ensure};
use qt_phph::{Closure, FixedPoint};

use super::commands;
use super::queue::Benchmark;
use super::timing::{Cost, in_child};
use crate::pages::{cell, seconds, table};

const SERVERS: [usize; 4] = [32, 512, 5120, 51_200];
const TURNS: usize = 3;

const CLOSURE_JOB: &str = "closure";
const FIXED_POINT_JOB: &str = "fixed-point";
const JOBS: [&str; 2] = [CLOSURE_JOB, FIXED_POINT_JOB];

/// One solve, for a process of its own.
pub fn solve(job: &str, servers: usize) -> Result<()> {
    let queue = Benchmark { servers }.for_solvers()?;

    match job {
        CLOSURE_JOB => {
            let estimate = Closure::default().with_order(2)?.solve(&queue)?;
            ensure!(estimate.order() == 2, "order 2 failed");
        }
        FIXED_POINT_JOB => drop(FixedPoint::default().solve(&queue)?),
        _ => bail!("{job} is not a job"),
    }
    Ok(())
}

pub fn measure() -> Result<String> {
    let mut costs = [[Cost::UNMEASURED; JOBS.len()]; SERVERS.len()];

    // A small queue's runs are far apart in time, so that one slow spell cannot cover them all.
    for _ in 0..TURNS {
        for (servers, costs) in SERVERS.iter().zip(&mut costs) {
            for (job, cost) in JOBS.iter().zip(costs) {
                cost.keep_faster(in_child(job, &servers.to_string())?);
            }
        }
    }

    let header = ["servers", "closure, order 2", "peak memory", "fixed point", "peak memory"];
    Ok(table(&header, SERVERS.into_iter().zip(costs).map(|(servers, costs)| row(servers, &costs))))
}

fn row(servers: usize, costs: &[Cost]) -> Vec<String> {
    // The table of whole commands times this very solve, and over more runs.
    let is_timed_above = servers == commands::LARGE.servers;

    let mut row = vec![servers.to_string()];
    for cost in costs {
        row.push(if is_timed_above { "see above".into() } else { seconds(cost.seconds) });
        row.push(cell(cost.peak_bytes, |bytes| format!("{:.1} MB", bytes / 1e6)));
    }
    row
}
