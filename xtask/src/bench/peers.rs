//! The other tools: Python packages in a scratch environment, and a C simulator.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use serde_json::{Value, json};

use crate::shell;

const PACKAGES: [&str; 4] = ["simpy", "ciw", "most-queue", "line-solver"];

pub struct Peers {
    python: PathBuf,
    installed: Vec<&'static str>,
    /// Each package's version, or why it was skipped.
    pub report: Vec<String>,
}

impl Peers {
    pub fn install(wanted: bool) -> Self {
        let folder = shell::target().join("peers");
        let mut peers =
            Self { python: folder.join("bin/python"), installed: Vec::new(), report: Vec::new() };
        let ready = wanted
            && (peers.python.exists()
                || shell::output(Command::new("python3").args(["-m", "venv"]).arg(&folder))
                    .is_ok());
        for package in PACKAGES {
            let python = |args: &[&str]| shell::output(Command::new(&peers.python).args(args)).ok();
            let version = || {
                python(&[
                    "-c",
                    &format!("import importlib.metadata as m; print(m.version('{package}'))"),
                ])
            };
            let version = ready
                .then(|| {
                    version().or_else(|| {
                        python(&["-m", "pip", "install", "--quiet", package])
                            .and_then(|_| version())
                    })
                })
                .flatten();
            peers.report.push(
                version.as_ref().map_or(format!("{package} was skipped"), |version| {
                    format!("{package} {}", version.trim())
                }),
            );
            peers.installed.extend(version.map(|_| package));
        }
        peers
    }

    /// The mean wait and the seconds taken; None if the peer is missing, failed, or passed its time or memory.
    pub fn ask(&self, peer: &str, mut job: Value, most_seconds: u32) -> Option<(f64, f64)> {
        self.installed.contains(&peer).then_some(())?;
        (job["peer"], job["most_seconds"]) = (json!(peer), json!(most_seconds));
        let mut command = Command::new(&self.python);
        command.arg(shell::root().join("xtask/peers/peer.py")).envs([
            ("LINE_CLI_DOWNLOAD", "0"),
            ("OPENBLAS_NUM_THREADS", "1"),
            ("OMP_NUM_THREADS", "1"),
        ]);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .ok()?;
        child.stdin.take()?.write_all(job.to_string().as_bytes()).ok()?;
        let answer: Value = serde_json::from_str(
            String::from_utf8(child.wait_with_output().ok()?.stdout).ok()?.lines().last()?,
        )
        .ok()?;
        answer["wait"].as_f64().zip(answer["seconds"].as_f64())
    }
}

/// A scalar heap simulator of the queue with two Erlang branches on each side.
pub struct Yardstick(PathBuf);

impl Yardstick {
    pub fn build(source: &Path) -> Result<Self> {
        let program = shell::target().join("yardstick");
        shell::output(
            Command::new("cc")
                .args(["-O3", "-march=native"])
                .arg(source)
                .arg("-o")
                .arg(&program)
                .arg("-lm"),
        )?;
        Ok(Self(program))
    }

    /// The mean wait and the customers a second, at load 1 with cv 3 and room for twice the servers.
    pub fn run(&self, servers: usize, customers: usize) -> Result<(f64, f64)> {
        let branches = crate::laws::four_phase(3.0)?.erlang_branches().context("no branches")?;
        let law = |speed: f64| {
            [2.0, branches[0].probability, speed * branches[0].rate, speed * branches[1].rate]
                .map(|number| number.to_string())
        };
        let sizes = [servers, 2 * servers, customers, 1].map(|number| number.to_string());
        let text = shell::output(
            Command::new(&self.0).args(sizes).args(law(servers as f64)).args(law(1.0)),
        )?;
        let numbers = text.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
        numbers
            .first()
            .copied()
            .zip(numbers.get(3).copied())
            .context("the yardstick printed too little")
    }
}
