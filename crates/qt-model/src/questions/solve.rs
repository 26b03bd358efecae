//! How does the system perform?

use super::finding::Finding;
use super::{picture, shapes};
use crate::answer::Answer;
use crate::error::Error;
use crate::error::question::QuestionProblem;
use crate::methods;
use crate::request::{Request, Settings};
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
    add_shapes(&mut answer, scenario, settings);
    Ok(answer)
}

/// The answer by these settings, with no range of shapes. A log is fitted, unless it is to be replayed.
pub(super) fn by(scenario: &Scenario, settings: &Settings) -> Result<Answer, Error> {
    if scenario.forecast.is_some() {
        return Err(Error::new(QuestionProblem::SolvingAForecast));
    }

    let subject = prepared(&scenario.subject, settings)?;
    answer(scenario, subject, &scenario.output.request(settings.clone()))
}

/// Adds the range over shapes, if the scenario asks for it.
pub(super) fn add_shapes(answer: &mut Answer, scenario: &Scenario, settings: &Settings) {
    shapes::add(answer, scenario, |queue| {
        let subject = prepared(&queue.into(), settings)?;
        let system = subject.system()?;
        let solved = methods::solve(&system, &scenario.output.figures(settings.clone()))?;

        Ok(Finding::new(subject, system.describe(scenario.timed), solved))
    });
}

/// The answer for a subject just as it is.
pub(super) fn answer(
    scenario: &Scenario,
    subject: Subject,
    request: &Request,
) -> Result<Answer, Error> {
    let system = subject.system()?;
    let solved = methods::solve(&system, request)?;
    let picture = scenario.output.details.then(|| picture::of(&system, &solved, &request.settings));

    let finding = Finding::new(subject, system.describe(scenario.timed), solved);
    Finding { picture, ..finding }.into_answer(scenario)
}

fn prepared(subject: &Subject, settings: &Settings) -> Result<Subject, Error> {
    if settings.choice == Choice::Only(Method::Replay) {
        return Ok(subject.clone());
    }
    subject.fitted()
}
