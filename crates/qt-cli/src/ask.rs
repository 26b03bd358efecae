//! The commands that put a question to a model, or to each model of a sweep.

use qt_model::{Answer, Error, Model, Sweep};

use crate::args::{AskArgs, Format};
use crate::failure::Failure;
use crate::output::{self, Destination};
use crate::{progress, render};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Solve,
    Size,
}

impl Question {
    fn ask(self, model: &Model) -> Result<Answer, Error> {
        match self {
            Self::Solve => model.solve(),
            Self::Size => model.size(),
        }
    }
}

pub fn run(args: &AskArgs, question: Question) -> Result<(), Failure> {
    let (spec, mut taken) = args.model.spec()?;
    let destination = Destination::new(args.output.output.as_deref(), &mut taken)?;
    if let Some(threads) = args.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .map_err(Failure::input)?;
    }
    if let Some(sweep) = spec.sweep()? {
        return run_sweep(&sweep, question, args.output.format, destination);
    }
    let answer = question.ask(&spec.model()?)?;
    destination.write(&match args.output.format {
        Format::Table => render::answer(&answer),
        Format::Json => render::json(&answer.to_json()),
        Format::Csv => render::csv(&render::records(&answer.to_json())),
    })?;
    answer.warnings.iter().for_each(|warning| output::tell("warning", warning));
    Ok(())
}

fn run_sweep(
    sweep: &Sweep,
    question: Question,
    format: Format,
    destination: Destination,
) -> Result<(), Failure> {
    let indices: Vec<usize> = (0..sweep.points()).collect();
    let bar = progress::points(indices.len());
    let results = sweep.run(&indices, |model| question.ask(&model), || bar.inc(1));
    bar.finish_and_clear();
    let lines: Vec<_> = results
        .iter()
        .map(|(point, result)| render::sweep_line(point, result.as_ref().map(Answer::to_json)))
        .collect();
    destination.write(&match format {
        Format::Table => render::sweep(&results),
        Format::Json => lines.iter().map(render::json).collect(),
        Format::Csv => render::csv(&lines.iter().flat_map(render::records).collect::<Vec<_>>()),
    })?;
    let warned =
        results.iter().filter_map(|(point, result)| Some((point, &result.as_ref().ok()?.warnings)));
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
