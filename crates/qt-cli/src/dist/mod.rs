//! `qt dist`: the moments, probabilities, quantiles and samples of one law.

mod facts;
mod law_args;
mod samples;
mod subject;

use clap::{Args, value_parser};
use qt_report::internal::json_line;

use crate::args::{Format, OutputArgs};
use crate::failure::Failure;
use crate::output::{self, Claims};
use crate::tell;
use facts::Facts;
use law_args::LawArgs;
use samples::MOST_SAMPLES;
use subject::Subject;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct DistArgs {
    #[command(flatten)]
    law: LawArgs,
    #[command(flatten)]
    facts: FactArgs,
    #[command(flatten)]
    samples: SampleArgs,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Question")]
struct FactArgs {
    /// P(A <= X <= B); B may be inf. May be repeated
    #[arg(long, num_args = 2, value_names = ["A", "B"])]
    between: Vec<String>,
    /// The value below which this share lies, such as 0.99 or 99%; may be repeated
    #[arg(long, value_name = "P")]
    quantile: Vec<String>,
    /// Add a phase-type law with the same moments, as the keys of a model file
    #[arg(long)]
    fit: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Question")]
struct SampleArgs {
    /// Print this many samples, one a line; for poisson-process, arrival times
    #[arg(long, visible_alias = "sample", value_name = "N")]
    #[arg(value_parser = value_parser!(u64).range(1..=MOST_SAMPLES))]
    samples: Option<u64>,
    /// For poisson-process: print the arrival times up to this time
    #[arg(long, value_name = "TIME", conflicts_with = "samples")]
    until: Option<String>,
    /// The seed of the samples [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl FactArgs {
    fn asks_anything(&self) -> bool {
        self.fit || !self.between.is_empty() || !self.quantile.is_empty()
    }
}

pub fn run(args: &DistArgs) -> Result<(), Failure> {
    let destination = output::open_main(&args.output, &mut Claims::new(Vec::new()))?;
    let subject = Subject::new(&args.law)?;
    let facts = Facts::new(&subject, &args.facts)?;
    let samples = samples::draw(&subject, &args.samples)?;

    let text = match (args.output.format, &samples) {
        (Format::Json, _) => json_line(&facts.to_json(samples.as_deref())),
        (Format::Csv, None) => facts.csv(),
        (Format::Csv, Some(samples)) => {
            let header = if subject.is_process { "time" } else { "value" };
            format!("{header}\n{}", lines(samples))
        }
        (Format::Table, None) => facts.text(),
        (Format::Table, Some(samples)) if args.facts.asks_anything() => {
            format!("{}\n{}", facts.text(), lines(samples))
        }
        (Format::Table, Some(samples)) => lines(samples),
    };

    destination.deliver(&text)?;
    warn_of_idle_flags(args, samples.is_some());
    Ok(())
}

fn lines(samples: &[f64]) -> String {
    samples.iter().map(|sample| format!("{sample}\n")).collect()
}

fn warn_of_idle_flags(args: &DistArgs, has_samples: bool) {
    if args.samples.seed.is_some() && !has_samples {
        tell::warning("--seed is for --samples, and changes nothing here");
    }

    if args.output.format == Format::Csv && has_samples && args.facts.asks_anything() {
        tell::warning(
            "the CSV has just the samples; --format json has room for --between, --quantile and \
             --fit too",
        );
    }
}
