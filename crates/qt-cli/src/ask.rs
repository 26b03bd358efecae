//! The commands that put a question to a model, to each model of a sweep, or to a log.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use qt_model::{Model, Shard, Sweep};

use crate::args::{AskArgs, FitArgs, Format, OutputArgs, PictureArgs};
use crate::failure::Failure;
use crate::model_args::ModelArgs;
use crate::output::{self, Destination};
use crate::plot::{self, Chart};
use crate::progress;
use crate::render::{self, Page};
use crate::reply::{Question, Reply};
use crate::watch::Watcher;

/// Where a result goes. All are opened before any work is done.
struct Outputs {
    format: Format,
    main: Destination,
    report: Option<Destination>,
    plot: Option<Destination>,
}

impl Outputs {
    fn new(
        output: &OutputArgs,
        pictures: &PictureArgs,
        taken: &mut Vec<PathBuf>,
    ) -> Result<Self, Failure> {
        let extension =
            |path: &Option<PathBuf>| Some(path.as_ref()?.extension()?.to_str()?.to_lowercase());
        if let Some(kind @ ("png" | "jpg" | "jpeg" | "gif" | "pdf" | "html")) =
            extension(&pictures.plot).as_deref()
        {
            return Err(Failure::input(format!(
                "--plot writes SVG, and not {kind}; end the name with .svg"
            )));
        }
        if let (Format::Table, Some(kind @ ("json" | "jsonl" | "csv"))) =
            (output.format, extension(&output.output).as_deref())
        {
            let format = kind.trim_end_matches('l');
            output::tell(
                "warning",
                &format!("the .{kind} file gets a table for people; add --format {format}"),
            );
        }
        let main = Destination::new(output.output.as_deref(), taken)?;
        let mut open = |path: &Option<PathBuf>| {
            path.as_deref().map(|path| Destination::new(Some(path), taken)).transpose()
        };
        Ok(Self {
            format: output.format,
            main,
            report: open(&pictures.report)?,
            plot: open(&pictures.plot)?,
        })
    }

    fn has_pictures(&self) -> bool {
        self.report.is_some() || self.plot.is_some()
    }

    fn write(
        self,
        text: &str,
        pictures: impl FnOnce() -> (Page, Vec<Chart>),
        warnings: &[String],
    ) -> Result<(), Failure> {
        let (page, charts) = if self.has_pictures() { pictures() } else { Default::default() };
        self.main.write(text)?;
        self.report.map_or(Ok(()), |report| report.write(&page.html(&charts, warnings)))?;
        let nothing = || {
            Failure { status: 1, message: "there is nothing to plot: this method gives no law of the number present or of the wait here".into() }
        };
        self.plot.map_or(Ok(()), |plot| {
            plot.write(&charts.iter().find_map(Chart::svg).ok_or_else(nothing)?)
        })
    }

    fn deliver(self, reply: &Reply) -> Result<(), Failure> {
        let text = match self.format {
            Format::Table => render::table(reply),
            Format::Json => render::json(&reply.to_json()),
            Format::Csv => render::csv(&render::records(&reply.to_json())),
        };
        let written =
            self.write(&text, || (render::report(reply), plot::of_reply(reply)), reply.warnings());
        reply.warnings().iter().for_each(|warning| output::tell("warning", warning));
        written
    }
}

pub fn fit(args: &FitArgs) -> Result<(), Failure> {
    let (spec, mut taken) = args.log.spec()?;
    Outputs::new(&args.output, &args.pictures, &mut taken)?.deliver(&Reply::Fit(spec.fit()?.into()))
}

/// Warns of flags that only another command reads.
fn warn_of_idle_flags(model: &ModelArgs, question: Question) {
    for flag in ["target", "vary", "window", "shrinkage"] {
        if question != Question::Size && model.value(flag).is_some() {
            output::tell(
                "warning",
                &format!("--{flag} is for `qt size`, and changes nothing here"),
            );
        }
    }
    let is_solver = |method: &&str| !["auto", "simulation", "replay"].contains(method);
    if let (Question::Simulate | Question::Compare, Some(method)) =
        (question, model.value("method").filter(is_solver))
    {
        output::tell(
            "warning",
            &format!("--method {method} is for `qt solve` and `qt size`, and changes nothing here"),
        );
    }
}

pub fn run(args: &AskArgs, question: Question, events: Option<&Path>) -> Result<(), Failure> {
    let (spec, mut taken) = args.model.spec()?;
    let outputs = Outputs::new(&args.output, &args.pictures, &mut taken)?;
    warn_of_idle_flags(&args.model, question);
    if let Some(threads) = args.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .map_err(Failure::input)?;
    }
    let stoppable = matches!(question, Question::Simulate | Question::Compare);
    match (spec.sweep()?, args.shard) {
        (Some(_), _) if events.is_some() => {
            return Err(Failure::input(
                "--events lists the customers of one model, but this is a sweep; fix its keys with --set",
            ));
        }
        (Some(sweep), shard) => {
            return run_sweep(
                &sweep,
                shard.unwrap_or_default(),
                question,
                outputs,
                &Arc::new(Watcher::new(stoppable, false)),
            );
        }
        (None, Some(_)) => {
            return Err(Failure::input("--shard splits a sweep, but the model has no [sweep]"));
        }
        (None, None) => (),
    }
    let (mut model, mut watcher) = (spec.model()?, Watcher::new(stoppable, true));
    if outputs.has_pictures() {
        model = model.with_details();
    }
    if events.is_some() {
        watcher = watcher.listing(Destination::new(events, &mut taken)?, model.class_names());
    }
    let watcher = Arc::new(watcher);
    let reply = question.ask(&model.watched(watcher.clone()));
    watcher.finish(reply.is_ok())?;
    outputs.deliver(&reply?)
}

fn run_sweep(
    sweep: &Sweep,
    shard: Shard,
    question: Question,
    outputs: Outputs,
    watcher: &Arc<Watcher>,
) -> Result<(), Failure> {
    let indices: Vec<usize> = (0..sweep.points()).filter(|&index| shard.has(index)).collect();
    let bar = progress::points(indices.len());
    let results = sweep.run(
        &indices,
        |model: Model| question.ask(&model.watched(watcher.clone())),
        || bar.inc(1),
    );
    bar.finish_and_clear();
    let name = format!("{question:?}-{:016x}", sweep.fingerprint()).to_lowercase();
    let lines = || {
        results.iter().map(|(point, result)| {
            render::sweep_line(&name, point, sweep.points(), result.as_ref().map(Reply::to_json))
        })
    };
    let text = match outputs.format {
        Format::Table => render::sweep::page(&results).text(),
        Format::Json => lines().map(|line| render::json(&line)).collect(),
        Format::Csv => {
            render::csv(&lines().flat_map(|line| render::records(&line)).collect::<Vec<_>>())
        }
    };
    let replies =
        || results.iter().filter_map(|(point, result)| Some((point, result.as_ref().ok()?)));
    let warnings = output::by_point(replies().flat_map(|(point, reply)| {
        reply.warnings().iter().map(move |warning| (render::point(point), warning))
    }));
    let answers: Vec<_> =
        replies().filter_map(|(point, reply)| Some((point, reply.answer()?))).collect();
    outputs.write(
        &text,
        || (render::sweep::page(&results), plot::of_sweep(&answers)),
        &warnings,
    )?;
    warnings.iter().for_each(|warning| output::tell("warning", warning));
    let failed: Vec<_> = results
        .iter()
        .filter_map(|(point, result)| Some((point, Failure::from(result.as_ref().err()?.clone()))))
        .collect();
    match failed.iter().rev().max_by_key(|failed| failed.1.status) {
        Some((point, Failure { status, message })) => {
            let message = format!(
                "{} of {} points have no answer. At {}: {message}",
                failed.len(),
                results.len(),
                render::point(point)
            );
            Err(Failure { status: *status, message })
        }
        None => Ok(()),
    }
}
