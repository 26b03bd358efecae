//! Timing a piece of work: here, or in a fresh process, whose peak memory is then the work's own.

use std::process::Command;
use std::time::Instant;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::shell;

pub struct Timed<T> {
    pub seconds: f64,
    pub result: T,
}

pub fn once<T>(work: impl FnOnce() -> Result<T>) -> Result<Timed<T>> {
    let start = Instant::now();
    let result = work()?;
    Ok(Timed { seconds: start.elapsed().as_secs_f64(), result })
}

/// The fastest of several runs, which is the one least disturbed.
pub fn fastest<T>(runs: usize, mut work: impl FnMut() -> Result<T>) -> Result<Timed<T>> {
    let mut best = once(&mut work)?;
    for _ in 1..runs {
        let run = once(&mut work)?;
        if run.seconds < best.seconds {
            best = run;
        }
    }
    Ok(best)
}

/// What a job took in a process of its own.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Cost {
    pub seconds: f64,
    /// None where the system does not say.
    pub peak_bytes: Option<f64>,
}

impl Cost {
    /// Any run is faster than this.
    pub const UNMEASURED: Self = Self { seconds: f64::INFINITY, peak_bytes: None };

    pub fn keep_faster(&mut self, other: Self) {
        if other.seconds < self.seconds {
            *self = other;
        }
    }
}

/// Has a fresh copy of this program do a job.
pub fn in_child(job: &str, argument: &str) -> Result<Cost> {
    let mut child = Command::new(std::env::current_exe()?);
    let report = shell::output(child.args(["bench", "--child", job, argument]))?;
    Ok(serde_json::from_str(&report)?)
}

/// The other side of [`in_child`]: does the job, and prints its cost.
pub fn as_child(job: impl FnOnce() -> Result<()>) -> Result<()> {
    let seconds = once(job)?.seconds;
    println!("{}", serde_json::to_string(&Cost { seconds, peak_bytes: peak_bytes() })?);
    Ok(())
}

fn peak_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kibibytes: f64 = peak.trim_end_matches("kB").trim().parse().ok()?;
    Some(1024.0 * kibibytes)
}
