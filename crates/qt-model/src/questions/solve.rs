//! How does the system perform?

use super::finding::Finding;
use super::schedule::forecast;
use super::stand_in::{self, figures, length};
use super::{picture, series, shapes};
use crate::answer::Answer;
use crate::error::Error;
use crate::methods;
use crate::remark::note::Note;
use crate::remark::of_fit::FitNote;
use crate::request::{Request, Settings};
use crate::scenario::queue::DraftQueue;
use crate::scenario::{Scenario, Subject};
use crate::vocabulary::method::{Choice, Method};

/// By the method that the scenario names, or else the best that applies.
pub(crate) fn solve(scenario: &Scenario) -> Result<Answer, Error> {
    with_shapes(scenario, &scenario.settings)
}

/// By simulation, for as long as the scenario says or else its usual length; with a log, by replay.
pub(crate) fn simulate(scenario: &Scenario) -> Result<Answer, Error> {
    let wants_the_fit = scenario.settings.choice == Choice::Only(Method::Simulation);
    let replays = scenario.subject.can_replay() && !wants_the_fit;
    let method = if replays { Method::Replay } else { Method::Simulation };

    with_shapes(scenario, &Settings { has_length: true, ..scenario.settings.only(method) })
}

fn with_shapes(scenario: &Scenario, settings: &Settings) -> Result<Answer, Error> {
    let mut answer = by(scenario, settings)?;

    let replayed = (answer.method == Method::Replay).then(|| settings.only(Method::Replay));
    add_shapes(&mut answer, scenario, replayed.as_ref().unwrap_or(settings));
    Ok(answer)
}

/// The answer by these settings, with no range of shapes. A log is fitted, unless it is to be replayed.
pub(super) fn by(scenario: &Scenario, settings: &Settings) -> Result<Answer, Error> {
    series::check(scenario)?;
    if scenario.forecast.is_some() {
        let queue = scenario.subject.queue()?;
        return forecast::perform(scenario, queue, settings)?.into_answer(scenario);
    }
    if series::is_asked(scenario) {
        let request = scenario.output.request(settings.clone());
        return series::find(scenario, scenario.subject.queue()?, &request)?.into_answer(scenario);
    }

    let Some(queue) = to_fit(&scenario.subject, settings) else {
        let request = scenario.output.request(settings.clone());
        return answer(scenario, scenario.subject.clone(), &request);
    };

    if settings.choice != Choice::Auto {
        return by_fit(scenario, queue, settings);
    }
    if let Some(what) = stand_in::blind_spot(queue) {
        return by_replay(scenario, settings, FitNote::ReplayedFor { what });
    }
    by_fit(scenario, queue, settings)
        .or_else(|why| by_replay(scenario, settings, FitNote::ReplayedInstead { why }))
}

/// The queue, if laws are to take the place of its recorded arrivals.
fn to_fit<'a>(subject: &'a Subject, settings: &Settings) -> Option<&'a DraftQueue> {
    let is_fitted = subject.can_replay() && settings.choice != Choice::Only(Method::Replay);
    subject.queue().ok().filter(|_| is_fitted)
}

/// The answer of a model fitted to the queue's log, held against the replay.
fn by_fit(scenario: &Scenario, queue: &DraftQueue, settings: &Settings) -> Result<Answer, Error> {
    // Before the work of a fit is spent on a question that has no answer.
    queue.servers()?;
    let caveats = stand_in::caveats(queue, settings.choice)?;

    let fitted = queue.fitted_for(settings.choice)?;
    let request = scenario.output.request(length::bounded(settings, scenario, &fitted));
    let mut finding = find(scenario, fitted.clone().into(), &request)?;

    let checked = figures::check(&finding.solved, queue, &fitted, &scenario.output.metrics);
    finding.solved.remarks = finding.solved.remarks.then(caveats).then(checked);
    finding.into_answer(scenario)
}

fn by_replay(scenario: &Scenario, settings: &Settings, why: FitNote) -> Result<Answer, Error> {
    let request = scenario.output.request(settings.only(Method::Replay));

    let mut finding = find(scenario, scenario.subject.clone(), &request)?;
    finding.solved.remarks.note(Note::OfFit(why));
    finding.into_answer(scenario)
}

/// Adds the range over shapes, if the scenario asks for it.
pub(super) fn add_shapes(answer: &mut Answer, scenario: &Scenario, settings: &Settings) {
    let span = series::span_of(answer, scenario);

    shapes::add(answer, scenario, |mut queue| {
        if scenario.forecast.is_some() {
            return forecast::perform(scenario, &queue, settings);
        }
        if settings.choice != Choice::Only(Method::Replay) {
            queue = queue.fitted_for(settings.choice)?;
        }
        let request = scenario.output.figures(length::bounded(settings, scenario, &queue));
        let request = Request { span: span.clone(), ..request };

        let system = queue.system()?;
        let solved = methods::solve(&system, &request)?;
        Ok(Finding::new(queue.into(), system.describe(scenario.timed), solved))
    });
}

/// The answer for a subject just as it is.
pub(super) fn answer(
    scenario: &Scenario,
    subject: Subject,
    request: &Request,
) -> Result<Answer, Error> {
    find(scenario, subject, request)?.into_answer(scenario)
}

fn find(scenario: &Scenario, subject: Subject, request: &Request) -> Result<Finding, Error> {
    let system = subject.system()?;
    let solved = methods::solve(&system, request)?;
    let picture = scenario.output.details.then(|| picture::of(&system, &solved, &request.settings));

    let finding = Finding::new(subject, system.describe(scenario.timed), solved);
    Ok(Finding { picture, ..finding })
}
