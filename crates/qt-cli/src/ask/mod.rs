//! `qt solve`, `qt size`, `qt simulate` and `qt compare`: one question, put to a model or to a
//! sweep.

mod events;
mod idle;
mod question;
mod watch;

use std::path::Path;
use std::sync::Arc;

use clap::{Args, value_parser};
use qt_model::{Shard, Spec, Sweep};

pub use idle::IdleFlags;
pub use question::Question;
pub use watch::{Watcher, is_interrupted, stop_on_ctrl_c};

use crate::args::{ModelArgs, OutputArgs, PictureArgs};
use crate::failure::Failure;
use crate::output::{Claims, Content, Destination, Outputs};
use crate::{sweep, tell};
use events::Events;

/// Bounds `--threads`, so that a mistyped number cannot exhaust the system.
const MOST_THREADS: i64 = 1024;

#[derive(Args)]
pub struct AskArgs {
    #[command(flatten)]
    pub model: ModelArgs,
    /// The threads to use [default: all cores]
    #[arg(long, value_name = "N", help_heading = "Method")]
    #[arg(value_parser = value_parser!(u16).range(1..=MOST_THREADS))]
    threads: Option<u16>,
    /// Answer only this share of the points of a sweep or a tuning, for `qt merge`
    #[arg(long, value_name = "i/n", help_heading = "Method")]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub pictures: PictureArgs,
    #[command(flatten)]
    pub output: OutputArgs,
}

/// A question with its outputs open.
pub struct Job {
    pub question: Question,
    pub outputs: Outputs,
    pub idle: IdleFlags,
}

/// What a question is put to.
enum Subject {
    Model { spec: Spec, events: Option<Destination> },
    Sweep { sweep: Sweep, shard: Shard },
}

pub fn run(args: &AskArgs, question: Question, events: Option<&Path>) -> Result<(), Failure> {
    let input = args.model.input()?;
    let mut claims = Claims::new(input.files);
    let outputs = Outputs::open(&args.output, &args.pictures, &mut claims)?;
    let events = claims.open_if_named(events, Content::Events)?;

    let idle = IdleFlags::new(args.model.flags(), question, &input.spec);
    let job = Job { question, outputs, idle };

    args.start_threads()?;
    if question.can_stop_early() {
        stop_on_ctrl_c();
    }

    match Subject::new(input.spec, args.shard, events)? {
        Subject::Model { spec, events } => ask_once(job, &spec, events),
        Subject::Sweep { sweep, shard } => {
            tell::warnings(&job.idle.foreseen());
            sweep::run(job, sweep, shard)
        }
    }
}

impl AskArgs {
    pub fn start_threads(&self) -> Result<(), Failure> {
        let Some(threads) = self.threads else { return Ok(()) };

        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().map_err(Failure::input)
    }
}

impl Subject {
    fn new(spec: Spec, shard: Option<Shard>, events: Option<Destination>) -> Result<Self, Failure> {
        match spec.sweep()? {
            Some(_) if events.is_some() => Err(Failure::input(
                "--events lists the customers of one model, but this is a sweep; \
                 fix its keys with --set",
            )),
            Some(sweep) => Ok(Self::Sweep { sweep, shard: shard.unwrap_or_default() }),
            None if shard.is_some() => {
                Err(Failure::input("--shard splits a sweep, but the model has no [sweep]"))
            }
            None => Ok(Self::Model { spec, events }),
        }
    }
}

fn ask_once(mut job: Job, spec: &Spec, events: Option<Destination>) -> Result<(), Failure> {
    // A flag that the model refuses is not idle, so the model is read first.
    let mut model = spec.model()?;
    tell::warnings(&job.idle.foreseen());

    if job.outputs.pictures.are_wanted() {
        model = model.with_details();
    }

    let events = events.map(|destination| Events::new(destination, &model.class_names()));
    let watcher = Arc::new(Watcher::with_bar(events));
    let result = job.question.ask(&model.watched(watcher.clone()));
    watcher.clear_bar();

    let reply = result?;
    watcher.finish_events()?;
    job.outputs.deliver(reply.report())?;

    job.idle.observe(reply.main_answer());
    tell::warnings(&job.idle.found());
    Ok(())
}
