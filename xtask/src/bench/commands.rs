//! Whole runs of `qt solve`, from start to end.

use std::process::Command;

use anyhow::Result;

use super::queue::Benchmark;
use super::timing::fastest;
use super::yardstick::Yardstick;
use crate::pages::{cell, seconds, table};
use crate::shell;

/// The largest queue of the published study.
pub const LARGE: Benchmark = Benchmark { servers: 512 };

const TURNS: usize = 7;
const RUNS_IN_A_TURN: usize = 2;
/// The length of the yardstick's run in each turn.
const YARDSTICK_CUSTOMERS: u64 = 1_000_000;

struct Case<'a> {
    name: &'a str,
    arguments: Vec<&'a str>,
    least_seconds: f64,
}

/// The arguments are the paths of the large queue's file and of `cloud.toml`.
fn cases<'a>(large: &'a str, cloud: &'a str) -> [Case<'a>; 6] {
    let case = |name, model, flags: &'a str| Case {
        name,
        arguments: [model].into_iter().chain(flags.split_whitespace()).collect(),
        least_seconds: f64::INFINITY,
    };

    [
        case("512 servers, four phases, order 2", large, "--order 2"),
        case("the same by the fixed point", large, "--method fixed-point"),
        case("`cloud.toml`", cloud, ""),
        case("the same with `wait_p99`", cloud, "--metric wait_p99"),
        case("M/M/2/5", "M/M/2/5", "--load 0.75 --service-mean 1"),
        case("Erlang C with a million servers", "M/M/1000000", "--load 0.999 --service-mean 1"),
    ]
}

pub fn measure(yardstick: Option<&Yardstick>) -> Result<String> {
    let qt = shell::build_qt()?;
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, LARGE.model_file()?)?;

    let large = file.path().to_string_lossy();
    let cloud = shell::root().join("configs/cloud.toml").to_string_lossy().into_owned();
    let mut cases = cases(&large, &cloud);
    let mut yardstick_speeds = Vec::new();

    for _ in 0..TURNS {
        for case in &mut cases {
            let solve = || shell::output(Command::new(&qt).arg("solve").args(&case.arguments));
            case.least_seconds = case.least_seconds.min(fastest(RUNS_IN_A_TURN, solve)?.seconds);
        }
        if let Some(yardstick) = yardstick {
            yardstick_speeds.push(yardstick.run(LARGE, YARDSTICK_CUSTOMERS)?.speed);
        }
    }

    let yardstick_speed = yardstick_speeds.into_iter().reduce(f64::max);
    let rows = cases.map(|Case { name, least_seconds, .. }| {
        let millions = cell(yardstick_speed, |speed| format!("{:.2}", least_seconds * speed / 1e6));
        vec![name.to_owned(), seconds(least_seconds), millions]
    });
    Ok(table(&["`qt solve`", "whole process", "millions of yardstick customers"], rows))
}
