//! A question put to every point of a sweep, on all cores, with the rows written in order as they
//! come.
//!
//! An outcome is dropped once it is written, unless a plot, a report or a workbook will need it. Where Ctrl-C
//! cuts a simulation short, it also ends the sweep, with the rows so far.

mod ordered;
mod summary;

use std::io::{self, IsTerminal};
use std::sync::Arc;

use indicatif::ProgressBar;
use qt_model::{Answer, Figure, Interval, Level, Shard, Sweep};
use qt_report::internal::{
    CsvStream, Identity, JsonStream, Outcome, Reply, Stream, TableStream, sweep_html, sweep_svg,
    sweep_xlsx,
};

use crate::args::Format;
use crate::ask::{Job, Question, Watcher, is_interrupted};
use crate::failure::Failure;
use crate::output::{Audience, Destination, Pictures};
use crate::{progress, tell};
use ordered::Ordered;
use summary::Summary;

/// About the bytes of a point with a plain answer: its keys, its sentences and a dozen figures.
const PLAIN_BYTES: usize = 3000;

/// The sweep's text on its way out.
struct Printer {
    stream: Box<dyn Stream>,
    destination: Destination,
    audience: Audience,
    /// The bar, if it shares a terminal with the rows and must make way for them.
    bar: Option<ProgressBar>,
}

pub fn run(job: Job, sweep: Sweep, shard: Shard) -> Result<(), Failure> {
    let Job { question, outputs, mut idle } = job;
    let indices: Vec<usize> = (0..sweep.points()).filter(|&index| shard.has(index)).collect();
    let bar = progress::points(indices.len());
    let identity = identity(question, &sweep);
    let stream = stream(outputs.format, identity.clone(), indices.len());

    let mut printer = Printer::new(stream, outputs.main, &bar);
    let mut summary = Summary::new(indices.len());
    let mut kept = Vec::new();

    let mut batches = start(question, sweep, indices, bar.clone())?;
    while let Some(batch) = batches.next() {
        if is_interrupted() {
            batches.stop();
        }

        printer.print(&batch)?;
        for outcome in &batch {
            summary.add(outcome);
            if let Some(answer) = outcome.main_answer() {
                idle.observe(answer);
            }
        }

        if outputs.pictures.are_wanted() || outputs.workbook.is_some() {
            kept.extend(batch);
        } else if printer.audience == Audience::Gone {
            bar.finish_and_clear();
            return Ok(());
        }
    }

    bar.finish_and_clear();
    printer.finish()?;
    if let Some(workbook) = outputs.workbook {
        let points: Vec<_> = kept.iter().map(|outcome| outcome.to_json(&identity)).collect();
        workbook.deliver_workbook(sweep_xlsx(&points, &summary.warnings()))?;
    }

    tell::warnings(&idle.found());
    conclude(summary, outputs.pictures, &kept)
}

/// Draws the pictures, tells the warnings, and fails if any point did.
fn conclude(summary: Summary, pictures: Pictures, outcomes: &[Outcome]) -> Result<(), Failure> {
    let warnings = summary.warnings();
    let drawn = pictures.draw(|| sweep_html(outcomes, &warnings), || sweep_svg(outcomes));
    tell::warnings(&warnings);

    // With no answer at all, why the points failed says more than that there is nothing to plot.
    if summary.has_answer() { drawn.and(summary.verdict()) } else { summary.verdict().and(drawn) }
}

fn identity(question: Question, sweep: &Sweep) -> Identity {
    let name = format!("{}-{:016x}", question.name(), sweep.fingerprint());
    Identity { name, points: sweep.points() }
}

fn stream(format: Format, identity: Identity, points: usize) -> Box<dyn Stream> {
    match format {
        Format::Table => Box::new(TableStream::new(points)),
        Format::Json => Box::new(JsonStream::new(identity)),
        Format::Csv => Box::new(CsvStream::new(identity, points)),
    }
}

/// Starts to answer the points with these indices.
fn start(
    question: Question,
    sweep: Sweep,
    indices: Vec<usize>,
    bar: ProgressBar,
) -> Result<Ordered<Outcome>, Failure> {
    let count = indices.len();
    let watcher = Arc::new(Watcher::default());

    let answer = move |task: usize| {
        let index = indices[task];
        let point = sweep.point(index).expect("the indices are the sweep's own");
        let model = sweep.spec(index).and_then(|spec| spec.model());
        let result = model.and_then(|model| question.ask(&model.watched(watcher.clone())));

        bar.inc(1);
        Outcome { point, result }
    };

    Ordered::start(count, rayon::current_num_threads(), answer, bytes_of)
        .map_err(|error| Failure::input(format!("cannot start a thread: {error}; lower --threads")))
}

/// Roughly the memory that an outcome holds.
fn bytes_of(outcome: &Outcome) -> usize {
    let of_answer = |answer: &Answer| {
        let intervals = answer.plan.as_ref().map_or(0, |plan| plan.intervals.len());
        let parts = answer.classes.len() + answer.stations.len() + answer.shapes.len();

        PLAIN_BYTES
            + answer.levels.len() * size_of::<Level>()
            + intervals * (size_of::<Interval>() + size_of::<Figure>())
            + (1 + parts) * answer.metrics.len() * size_of::<Figure>()
    };

    match &outcome.result {
        Ok(Reply::Answer(answer)) => of_answer(answer),
        Ok(Reply::Comparison(comparison)) => {
            comparison.methods().iter().map(|method| of_answer(&method.answer)).sum()
        }
        Err(_) => PLAIN_BYTES,
    }
}

impl Printer {
    fn new(stream: Box<dyn Stream>, destination: Destination, bar: &ProgressBar) -> Self {
        let shares_terminal =
            matches!(destination, Destination::Stdout) && io::stdout().is_terminal();
        let bar = shares_terminal.then(|| bar.clone());
        Self { stream, destination, audience: Audience::Reading, bar }
    }

    fn print(&mut self, outcomes: &[Outcome]) -> Result<(), Failure> {
        if self.audience == Audience::Gone {
            return Ok(());
        }

        let text: String = outcomes.iter().map(|outcome| self.stream.push(outcome)).collect();
        let mut write = || self.destination.write(text.as_bytes());
        self.audience = match &self.bar {
            Some(bar) if !text.is_empty() => bar.suspend(write)?,
            _ => write()?,
        };
        Ok(())
    }

    fn finish(mut self) -> Result<(), Failure> {
        self.destination.deliver(&self.stream.finish())?;
        if let Some(warning) = self.stream.warning() {
            tell::warning(&warning);
        }
        Ok(())
    }
}
