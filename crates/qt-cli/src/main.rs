//! The `qt` command.

mod args;
mod ask;
mod failure;
mod model_args;
mod output;
mod progress;
mod render;

use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};
use ask::Question;
use failure::Failure;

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
        Command::Solve(args) => ask::run(&args, Question::Solve),
        Command::Size(args) => ask::run(&args, Question::Size),
    }
}
