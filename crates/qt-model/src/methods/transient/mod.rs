//! The solver through time: over a span, or in the long run of a repeating schedule.
//!
//! | module | its job |
//! |---|---|
//! | `translate` | whether the solver covers a queue, and the queue as the solver takes it |
//! | `services` | the phases that stand in for a service law |
//! | `survey` | the solver's figures under one of them |
//! | `doubt` | their error, from how far they move between those |
//! | `long_run` | the cycle that a repeating schedule settles into |
//! | `course` | the same solver for one who chooses the servers on the way |

pub(crate) mod course;
mod doubt;
mod long_run;
mod services;
mod survey;
mod translate;

use qt_des::Statistic;
use qt_transient::Service;

use self::doubt::Surveys;
use self::services::Services;
use self::survey::{Questions, Survey};
use super::fitting::sharpness;
use super::precision;
use super::solved::Solved;
use crate::answer::figures::Figure;
use crate::error::Error;
use crate::error::obstacle::Obstacle;
use crate::metric::Metric;
use crate::remark::basis::Basis;
use crate::request::{PERCENTILES, Request};
use crate::system::queue::Queue;
use crate::system::span::Span;
use crate::vocabulary::method::{Choice, Method};

/// Over the request's span; or else in the long run, with the percentiles that a simulation adds.
pub(super) fn solve(queue: &Queue, request: &Request) -> Result<Solved, Error> {
    translate::check(queue)?;
    if is_in_lockstep(queue, request) {
        return Err(Error::new(Obstacle::ExactTimes));
    }

    let solved = match &request.span {
        Some(span) => over(queue, span, request),
        None if request.extras => {
            in_the_long_run(queue, &request.clone().with(&Metric::of(PERCENTILES)))
        }
        None => in_the_long_run(queue, request),
    };
    solved.and_then(|solved| without_guesses(solved, request))
}

/// Whether all the servers start at one instant, with jobs of all but one length. They then finish
/// together for a long while, which no stand-in follows.
fn is_in_lockstep(queue: &Queue, request: &Request) -> bool {
    /// A constant has 1, and a cv of 0.1 two thirds.
    const SHARPEST: f64 = 0.7;

    let has_backlog = request.span.as_ref().is_some_and(|span| span.start_with > 0);
    let opens = queue.servers.schedule().is_some_and(|shifts| shifts.values().contains(&0.0));
    (has_backlog || opens) && sharpness(&queue.first_class().service) > SHARPEST
}

/// Where more are interrupted than a percentile leaves over, nothing bounds it. Such a figure is refused;
/// or left out, if this method was named and the figure was not.
fn without_guesses(mut solved: Solved, request: &Request) -> Result<Solved, Error> {
    let is_guess = |figure: &Figure| figure.error.is_none();
    let is_named = request.settings.choice == Choice::Only(Method::Transient);
    let may_go = |figure: &Figure| {
        request.is_lenient() || (is_named && !precision::is_asked(request, figure.metric.statistic))
    };

    let mut all = solved.rows.iter().flatten().chain(&solved.figures);
    if let Some(figure) = all.find(|figure| is_guess(figure) && !may_go(figure)) {
        return Err(Error::new(Obstacle::Unbounded { metric: figure.metric.to_string() }));
    }

    for figures in solved.rows.iter_mut().chain([&mut solved.figures]) {
        figures.retain(|figure| !is_guess(figure));
    }
    Ok(solved)
}

fn over(queue: &Queue, span: &Span, request: &Request) -> Result<Solved, Error> {
    by_services(queue, request, |queue, questions| Survey::of_span(queue, span, questions))
}

fn in_the_long_run(queue: &Queue, request: &Request) -> Result<Solved, Error> {
    let period = long_run::period(queue)?;

    by_services(queue, request, |queue, questions| long_run::survey(queue, period, questions))
}

/// The figures under the best stand-in for the service, with their errors from the others.
fn by_services(
    queue: &Queue,
    request: &Request,
    survey: impl Fn(&qt_transient::Queue, &Questions) -> Result<Survey, Error>,
) -> Result<Solved, Error> {
    let services = Services::of(queue)?;
    let questions = Questions::new(queue, request)?;
    let beside = questions.for_comparison();
    let with = |service: &Service, questions| {
        survey(&translate::queue(queue, service.clone())?, questions)
    };

    let surveys = Surveys {
        best: with(&services.best, &questions)?,
        coarser: services.coarser.as_ref().map(|service| with(service, &beside)).transpose()?,
        exponential: services
            .exponential
            .as_ref()
            .map(|service| with(service, &beside))
            .transpose()?,
    };
    let found = surveys.with_errors(&queue.first_class().service);

    let basis = match services.stand_in {
        Some(stand_in) => Basis::ThroughTimeOnStandIn { stand_in },
        None if services.exponential.is_some() => Basis::ThroughTimeByClosure,
        None if found.is_interrupted() && found.has(needs_whole_wait) => {
            Basis::ThroughTimeWithHolds
        }
        None => Basis::ThroughTime,
    };

    let mut solved = Solved::new(Method::Transient, basis, found.whole.figures);
    solved.rows = found.rows.into_iter().map(|row| row.figures).collect();
    solved.levels = found.levels;
    solved.clearing = found.clearing;
    Ok(solved)
}

/// Whether it takes the law of all the time out of service, of which the solver knows only the mean
/// where services are interrupted.
fn needs_whole_wait(statistic: Statistic) -> bool {
    statistic.is_of_customers() && !matches!(statistic, Statistic::ServiceLevel(_))
}
