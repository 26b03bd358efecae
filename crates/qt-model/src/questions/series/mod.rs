//! How does the queue perform over a span of time, row by row?
//!
//! The user may leave open where the span ends, and how long its rows are. Both are settled here, so
//! that a method is always given a whole [`Span`].

mod backlog;
mod rows;
mod size;

use qt_des::Statistic;

pub(super) use self::rows::{clock, cut, end_of_log, just_after, round_length, windows};
pub(super) use self::size::Tried;
use super::finding::Finding;
use super::picture;
use crate::answer::Answer;
use crate::answer::series::{Row, Timeline};
use crate::error::Error;
use crate::error::of_series::SeriesProblem;
use crate::methods;
use crate::metric::Metric;
use crate::remark::note::Note;
use crate::remark::of_series::SeriesNote;
use crate::request::{Request, Settings};
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::scenario::timing::Timing;
use crate::system::System;
use crate::system::queue::Queue;
use crate::system::rules::Servers;
use crate::system::span::Span;
use crate::vocabulary::method::{Choice, Method};

/// Refuses the keys of `[time]` that the question would have to leave aside.
pub(super) fn check(scenario: &Scenario) -> Result<(), Error> {
    let timing = scenario.timing;
    if scenario.forecast.is_some() {
        let sets_rows = !Timing { start_with: None, ..timing }.is_long_run();
        return if sets_rows { Err(Error::new(SeriesProblem::BesideForecast)) } else { Ok(()) };
    }

    if scenario.volume_cv.is_none_or(|cv| cv == 0.0) {
        Ok(())
    } else if scenario.subject.can_replay() {
        Err(Error::new(SeriesProblem::VolumeOfLog))
    } else if timing.is_long_run() {
        Err(Error::new(SeriesProblem::VolumeWithoutSpan))
    } else {
        Ok(())
    }
}

/// Whether `[time]` gives the span, rather than a forecast or nothing.
pub(super) fn is_asked(scenario: &Scenario) -> bool {
    scenario.forecast.is_none() && !scenario.timing.is_long_run()
}

/// The span that an answer to this scenario is of; None for the long run.
pub(super) fn span_of(answer: &Answer, scenario: &Scenario) -> Option<Span> {
    is_asked(scenario).then(|| span(&answer.series, scenario))
}

/// The same scenario, with the end that was chosen for this answer.
pub(super) fn ending_as(answer: &Answer, scenario: &Scenario) -> Scenario {
    let until = answer.series.last().filter(|_| is_asked(scenario)).map(|row| row.to);

    Scenario { timing: Timing { until, ..scenario.timing }, ..scenario.clone() }
}

/// The queue over the scenario's span.
pub(super) fn find(
    scenario: &Scenario,
    queue: &DraftQueue,
    request: &Request,
) -> Result<Finding, Error> {
    let system = queue.system()?;
    check_system(&system, &scenario.timing, &request.settings)?;

    let until_then = |until: Option<f64>| {
        let rows = until.map(|until| rows::cut(until, scenario, queue)).transpose()?;
        over(rows.unwrap_or_default(), scenario, queue, request)
    };
    let Timing { until, every, at, start_with } = scenario.timing;
    let timed = scenario.timed;

    if until.is_some() || at.is_some() {
        return until_then(until.or(at.filter(|&at| every.is_some() && at > 0.0)));
    }
    if let Some(log) = queue.traffic.replayable() {
        return until_then(Some(rows::end_of_log(log)));
    }

    let (mut finding, note) = match (&system, start_with) {
        (System::Queue(queue), Some(present)) => {
            let finding = backlog::follow(queue, present, timed, |until| until_then(Some(until)))?;
            let until = finding.series.last().map_or(0.0, |row| row.to);
            (finding, SeriesNote::Horizon { until, timed })
        }
        _ => {
            let until = one_round(queue).ok_or(Error::new(SeriesProblem::NoEnd))?;
            (until_then(Some(until))?, SeriesNote::OneRound { until, timed })
        }
    };
    finding.solved.remarks.note(Note::OfSeries(note));
    Ok(finding)
}

/// The least servers that meet the request's targets over the scenario's span.
pub(super) fn size(
    scenario: &Scenario,
    queue: &DraftQueue,
    request: &Request,
) -> Result<Tried, Error> {
    size::least(scenario, queue, request, &|queue| find(scenario, queue, request))
}

/// The queue over these rows, and at the scenario's instant.
fn over(
    rows: Vec<Row>,
    scenario: &Scenario,
    queue: &DraftQueue,
    request: &Request,
) -> Result<Finding, Error> {
    let span = span(&rows, scenario);
    let system = queue.system()?;
    let solved = methods::solve(&system, &Request { span: Some(span.clone()), ..request.clone() })?;

    let has_customers = solved.find(Statistic::Waits).is_some();
    let is_missing = |metric: &&Metric| !has_customers && solved.find(metric.statistic).is_none();
    let of_targets = request.targets.iter().map(|target| &target.metric);
    if let Some(metric) = request.named.iter().chain(of_targets).find(is_missing) {
        return Err(Error::new(SeriesProblem::NobodyArrives { metric: metric.to_string() }));
    }

    // The rows are a picture in themselves.
    let needs_picture = scenario.output.details && rows.is_empty();
    let picture =
        needs_picture.then(|| picture::over(Some(span), &system, &solved, &request.settings));

    let timeline = Timeline { clock: rows::clock(scenario, queue), ..Timeline::default() };
    let finding = Finding::new(queue.clone().into(), system.describe(scenario.timed), solved);
    Ok(Finding { series: rows, timeline, picture, ..finding })
}

pub(super) fn span(rows: &[Row], scenario: &Scenario) -> Span {
    Span {
        rows: rows.iter().map(|row| row.from..row.to).collect(),
        at: scenario.timing.at,
        start_with: scenario.timing.start_with.unwrap_or(0),
    }
}

fn check_system(system: &System, timing: &Timing, settings: &Settings) -> Result<(), Error> {
    match (system, settings.choice) {
        (System::Queue(queue), _) => check_queue(queue, timing.start_with.unwrap_or(0)),
        (_, Choice::Auto | Choice::Only(Method::Replay)) => Ok(()),
        (_, Choice::Only(method)) => Err(Error::new(SeriesProblem::NotReplayed { method })),
        (_, Choice::ClosureFirst) => {
            Err(Error::new(SeriesProblem::NotReplayed { method: Method::Closure }))
        }
    }
}

fn check_queue(queue: &Queue, present: usize) -> Result<(), Error> {
    if let Some(servers) = queue.servers.fraction() {
        return Err(Error::new(SeriesProblem::Fraction { servers }));
    }

    for (limit, room) in [("capacity", queue.capacity), ("population", queue.rules.population)] {
        if let Some(room) = room.filter(|&room| room < present) {
            return Err(Error::new(SeriesProblem::NoRoom { present, room, limit }));
        }
    }
    Ok(())
}

/// The length of the longer of the queue's schedules.
pub(super) fn one_round(queue: &DraftQueue) -> Option<f64> {
    let shifts = queue.servers.as_ref().and_then(Servers::schedule);
    let schedules = shifts.into_iter().chain(&queue.rules.arrival_schedule);
    schedules.map(|schedule| schedule.period()).reduce(f64::max)
}
