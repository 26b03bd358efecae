//! The `qt` command.

mod args;
mod ask;
mod dist;
mod failure;
mod model_args;
mod operational;
mod output;
mod progress;
mod render;
mod reply;
mod watch;

use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};
use failure::Failure;
use reply::Question;

fn main() -> ExitCode {
    match run(Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            output::tell("error", &failure.message);
            ExitCode::from(failure.status)
        }
    }
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Solve(args) => ask::run(&args, Question::Solve, None),
        Command::Size(args) => ask::run(&args, Question::Size, None),
        Command::Simulate { ask, events } => ask::run(&ask, Question::Simulate, events.as_deref()),
        Command::Fit(args) => ask::fit(&args),
        Command::Dist(args) => dist::run(&args),
        Command::Operational(args) => operational::run(&args),
        Command::Compare(args) => ask::run(&args, Question::Compare, None),
    }
}
