//! The `qt` command.

mod args;
mod ask;
mod dist;
mod examples;
mod failure;
mod merge;
mod model_args;
mod operational;
mod output;
mod plot;
mod progress;
mod render;
mod reply;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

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
        Command::Merge(args) => merge::run(&args),
        Command::Example { name } => {
            output::Destination::Standard.write(&examples::text(name.as_deref()))
        }
        Command::Schema => {
            output::Destination::Standard.write(&format!("{:#}\n", qt_model::schema()))
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "qt", &mut script);
            output::Destination::Standard.write(&String::from_utf8_lossy(&script))
        }
        Command::Dist(args) => dist::run(&args),
        Command::Operational(args) => operational::run(&args),
        Command::Compare(args) => ask::run(&args, Question::Compare, None),
    }
}
