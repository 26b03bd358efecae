//! `cargo xtask`: validation sweeps, a test on a live system, benchmarks and packaging.

mod ahead;
mod bench;
mod laws;
mod live;
mod package;
mod pages;
mod shell;
mod validate;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure every method's error on the studies in configs/validation, or on your own
    Validate(validate::Options),
    /// Replay plans made from some days of a log on its other days
    Ahead(ahead::Options),
    /// Time the solvers, the simulator and the log reader beside their peers
    Bench(bench::Options),
    /// Predict the latency of nginx and gunicorn from their own log, and then measure it
    Live(live::Options),
    /// Build every crate's package, and use them from outside the checkout
    Package,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Validate(options) => validate::run(&options),
        Task::Ahead(options) => ahead::run(&options),
        Task::Bench(options) => bench::run(&options),
        Task::Live(options) => live::run(&options),
        Task::Package => package::run(),
    }
}
