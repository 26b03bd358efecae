//! `cargo xtask`: validation sweeps, benchmarks and packaging.

mod laws;
mod pages;
mod shell;
mod validate;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure every method's error on the studies in configs/validation, or on your own
    Validate(validate::Options),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Validate(options) => validate::run(&options),
    }
}
