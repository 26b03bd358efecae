//! The `qt` command: arguments, files, threads and progress.
//!
//! `args` reads the command line. Each command then checks its arguments and opens its outputs,
//! before any work. The work is qt-model's, and the text and the plots are qt-report's.

mod args;
mod ask;
mod dist;
mod examples;
mod failure;
mod fit;
mod merge;
mod operational;
mod output;
mod progress;
mod sweep;
mod tell;
mod tune;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Cli, Command};
use ask::Question;
use failure::Failure;
use output::Destination;

fn main() -> ExitCode {
    let cli = Cli::try_parse().unwrap_or_else(|error| tell::usage_and_exit(&error));

    match run(cli.command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            tell::error(&failure.message);
            failure.status.into()
        }
    }
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Solve(args) => ask::run(&args, Question::Solve, None),
        Command::Size(args) => ask::run(&args, Question::Size, None),
        Command::Simulate { ask, events } => ask::run(&ask, Question::Simulate, events.as_deref()),
        Command::Compare(args) => ask::run(&args, Question::Compare, None),
        Command::Tune(args) => tune::run(&args),
        Command::Fit(args) => fit::run(&args),
        Command::Dist(args) => dist::run(&args),
        Command::Operational(args) => operational::run(&args),
        Command::Merge(args) => merge::run(&args),
        Command::Example { name } => print(&examples::text(name.as_deref())),
        Command::Schema => print(&format!("{:#}\n", qt_model::schema())),
        Command::Completions { shell } => print(&completions(shell)),
    }
}

fn print(text: &str) -> Result<(), Failure> {
    Destination::Stdout.deliver(text)
}

fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "qt", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}
