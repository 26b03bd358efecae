//! The commands that put a question to a model, or to each model of a sweep.

use std::sync::Arc;

use qt_model::{Model, Sweep};

use crate::args::{AskArgs, FitArgs, Format};
use crate::failure::Failure;
use crate::output::{self, Destination};
use crate::reply::{Question, Reply};
use crate::watch::Watcher;
use crate::{progress, render};

pub fn run(
    args: &AskArgs,
    question: Question,
    events: Option<&std::path::Path>,
) -> Result<(), Failure> {
    let (spec, mut taken) = args.model.spec()?;
    let destination = Destination::new(args.output.output.as_deref(), &mut taken)?;
    if let Some(threads) = args.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .map_err(Failure::input)?;
    }
    let stoppable = matches!(question, Question::Simulate | Question::Compare);
    if let Some(sweep) = spec.sweep()? {
        if events.is_some() {
            return Err(Failure::input(
                "--events lists the customers of one model, but this is a sweep; fix its keys with --set",
            ));
        }
        return run_sweep(
            &sweep,
            question,
            args.output.format,
            destination,
            &Arc::new(Watcher::new(stoppable, false)),
        );
    }
    let (model, mut watcher) = (spec.model()?, Watcher::new(stoppable, true));
    if events.is_some() {
        watcher = watcher.listing(Destination::new(events, &mut taken)?, model.class_names());
    }
    let watcher = Arc::new(watcher);
    let reply = question.ask(&model.watched(watcher.clone()));
    watcher.finish(reply.is_ok())?;
    deliver(&reply?, args.output.format, destination)
}

pub fn fit(args: &FitArgs) -> Result<(), Failure> {
    let (spec, mut taken) = args.log.spec()?;
    let destination = Destination::new(args.output.output.as_deref(), &mut taken)?;
    deliver(&Reply::Fit(spec.fit()?.into()), args.output.format, destination)
}

fn deliver(reply: &Reply, format: Format, destination: Destination) -> Result<(), Failure> {
    destination.write(&match format {
        Format::Table => render::table(reply),
        Format::Json => render::json(&reply.to_json()),
        Format::Csv => render::csv(&render::records(&reply.to_json())),
    })?;
    reply.warnings().iter().for_each(|warning| output::tell("warning", warning));
    Ok(())
}

fn run_sweep(
    sweep: &Sweep,
    question: Question,
    format: Format,
    destination: Destination,
    watcher: &Arc<Watcher>,
) -> Result<(), Failure> {
    let indices: Vec<usize> = (0..sweep.points()).collect();
    let bar = progress::points(indices.len());
    let results = sweep.run(
        &indices,
        |model: Model| question.ask(&model.watched(watcher.clone())),
        || bar.inc(1),
    );
    bar.finish_and_clear();
    let lines = || {
        results
            .iter()
            .map(|(point, result)| render::sweep_line(point, result.as_ref().map(Reply::to_json)))
    };
    destination.write(&match format {
        Format::Table => render::sweep(&results),
        Format::Json => lines().map(|line| render::json(&line)).collect(),
        Format::Csv => {
            render::csv(&lines().flat_map(|line| render::records(&line)).collect::<Vec<_>>())
        }
    })?;
    let warned = results
        .iter()
        .filter_map(|(point, result)| Some((point, result.as_ref().ok()?.warnings())));
    output::tell_by_point(warned.flat_map(|(point, warnings)| {
        warnings.iter().map(move |warning| (render::point(point), warning))
    }));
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
