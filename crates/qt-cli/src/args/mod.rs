//! The commands, and the flags that they share.
//!
//! A flag that stands for a key of the model file is one entry in [`model_flags`], and needs no
//! other code here: qt-model checks its value. Any other flag, such as `--threads`, is a field of
//! its command's arguments, which are declared beside the code that runs the command.

mod flag;
mod handling_time;
mod model;
mod model_flags;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

pub use flag::{Flag, FlagTable, Flags, Given, Group, Takes, UsedBy};
pub use model::{LogArgs, ModelArgs};

use crate::ask::AskArgs;
use crate::dist::DistArgs;
use crate::examples;
use crate::fit::FitArgs;
use crate::merge::MergeArgs;
use crate::operational::OperationalArgs;

/// How a queue will perform, and how many servers it needs.
#[derive(Parser)]
#[command(
    name = "qt",
    version,
    max_term_width = 110,
    after_help = "\
Examples:
  qt solve M/M/2/5 --arrival-rate 3 --service-mean 0.5
  qt size --log requests.csv --target 'p_wait<=5%'
  qt example cloud > cloud.toml && qt solve cloud.toml"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// How does this queue or network perform? By the best method that applies, with its error
    #[command(after_help = "\
Examples:
  qt solve model.toml --metric wait_p99
  qt solve M/M/2/5 --arrival-rate 3 --service-mean 0.5
  qt solve --servers 256 --load 0.9 --arrival-cv 3 --service-mean 200ms --service-cv 2")]
    Solve(AskArgs),

    /// The least servers or capacity, or the greatest arrival rate, that meets the targets
    #[command(after_help = "\
Examples:
  qt size --arrival-rate 100/30min --service-mean 3min --target 'service_level(20s)>=80%'
  qt size --log requests.csv --duration-column took --duration-unit 1ms --target 'p_wait<=5%'
  qt size model.toml --vary capacity --target 'p_block<=1%'")]
    Size(AskArgs),

    /// The same model by replicated simulation, with 95% intervals; with a log, its replay
    #[command(after_help = "\
Ctrl-C ends the run and prints the figures so far.

Examples:
  qt simulate model.toml --precision 0.01
  qt simulate M/G/4 --load 0.8 --service-mean 1 --service-cv 2 --discipline srpt
  qt simulate --log requests.csv --servers 20 --events customers.csv")]
    Simulate {
        #[command(flatten)]
        ask: AskArgs,
        /// Write one CSV row for each measured customer
        #[arg(long, value_name = "FILE", help_heading = "Output")]
        events: Option<PathBuf>,
    },

    /// Every method that applies, Erlang's formula among them, beside the simulation
    #[command(after_help = "\
Examples:
  qt compare model.toml
  qt compare --log requests.csv --servers 20 --metric p_wait --metric wait_p99")]
    Compare(AskArgs),

    /// The cheapest settings of an autoscaler or a fleet that meet the targets
    #[command(after_help = "\
It tries every setting under [tune], or else an autoscaler's usual ones. With a log it tunes on the first
part, and reports on the rest. Ctrl-C prints the best so far.

Examples:
  qt tune --log requests.csv --startup 30s --set autoscaler.kind=hpa --target 'wait_p99<=10s'
  qt tune --log requests.csv --set 'tune.fleet.replicas=[2, 4, 8, 16]' --target 'p_wait<=5%'")]
    Tune(AskArgs),

    /// What is in a log, and which laws describe it? Prints a model file
    #[command(after_help = "\
Examples:
  qt fit requests.csv
  qt fit requests.csv --duration-column took --where 'status = ok' -o model.toml")]
    Fit(FitArgs),

    /// Moments, probabilities, quantiles and samples of one law
    #[command(after_help = "\
Examples:
  qt dist exponential --mean 2 --between 2 3
  qt dist poisson --mean 2 --between 2 inf
  qt dist poisson-process --rate 5/min --until 2min --seed 7
  qt dist lognormal --mean 200ms --cv 2 --quantile 99% --fit")]
    Dist(DistArgs),

    /// The operational laws: from the quantities that were measured, derive the rest
    #[command(after_help = "\
Examples:
  qt operational --throughput 50/s --service-time 5ms
  qt operational --users 25 --think 18s --visits 20 --service-time 25ms --utilization 50%")]
    Operational(OperationalArgs),

    /// Join the shards of a sweep or a tuning
    #[command(after_help = "\
Examples:
  parallel qt solve sweep.toml --shard {}/4 --format json -o part{}.jsonl ::: 1 2 3 4
  qt merge part*.jsonl --format csv")]
    Merge(MergeArgs),

    /// Print a commented model file, or list them
    #[command(after_help = "Examples:\n  qt example\n  qt example call-centre > calls.toml")]
    Example {
        #[arg(value_parser = examples::names())]
        name: Option<String>,
    },

    /// Print the JSON Schema of the model file, for editors
    #[command(after_help = "Examples:\n  qt schema > qt.schema.json")]
    Schema,

    /// Print completions for a shell
    #[command(after_help = "\
Examples:
  source <(qt completions bash)
  qt completions fish > ~/.config/fish/completions/qt.fish")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// A table for people, or JSON or CSV for programs
    #[arg(long, value_enum, default_value_t = Format::Table)]
    pub format: Format,
    /// Write to this file, whole or not at all, instead of standard output. A queue's answer may go
    /// to a workbook, FILE.xlsx
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Table,
    Json,
    Csv,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct PictureArgs {
    /// Also write one web page with the answer, its assumptions and its plots
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Also write the main plot
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
}
