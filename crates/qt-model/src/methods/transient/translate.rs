//! A queue and its metrics, as the solver through time takes them.

use qt_des::{Schedule, Statistic};
use qt_transient::{Estimate, Measure, Service, Steps};

use crate::answer::figures::Figure;
use crate::error::Error;
use crate::error::obstacle::Obstacle;
use crate::error::of_rules::RulesObstacle;
use crate::metric::Metric;
use crate::system::queue::Queue;
use crate::system::rules::Servers;
use crate::vocabulary::rules::{ShiftEnd, WhenFull};

/// Refuses all that the solver would ignore.
pub(super) fn check(queue: &Queue) -> Result<(), Error> {
    let rules = &queue.rules;
    let has_general_patience = rules.patience.as_ref().is_some_and(|law| !law.is_exponential());
    let pauses = rules.when_full == WhenFull::Pause && queue.capacity.is_some();
    let beyond = |what| Obstacle::NotThroughTime { what };

    let obstacles = [
        (queue.classes().len() > 1, Obstacle::SeveralClasses),
        (!queue.keeps_order(), Obstacle::Discipline),
        (
            rules.batch.is_some() || rules.stream_of.is_some(),
            Obstacle::OfRules(RulesObstacle::Batches),
        ),
        (!queue.first_class().arrivals.is_poisson(), beyond("arrivals that are not Poisson")),
        (has_general_patience, beyond("a patience that is not exponential")),
        (rules.population.is_some(), beyond("a finite source")),
        (rules.has_speeds(), beyond("speeds that follow the number present")),
        (pauses, beyond("arrivals that pause")),
        (queue.servers.fraction().is_some(), beyond("a fraction of a server")),
    ];

    match obstacles.into_iter().find(|(applies, _)| *applies) {
        Some((_, obstacle)) => Err(Error::new(obstacle)),
        None => Ok(()),
    }
}

/// Of a queue that has passed the check.
pub(super) fn queue(queue: &Queue, service: Service) -> Result<qt_transient::Queue, Error> {
    let rules = &queue.rules;
    let arrivals = steps(rules.arrival_schedule.as_ref(), queue.arrival_rate())?;

    let servers = match &queue.servers {
        Servers::Scheduled { shifts, .. } => steps(Some(shifts), 1.0)?,
        steady => steps(None, steady.mean().unwrap_or(Schedule::UNLIMITED))?,
    };

    let mut translated = qt_transient::Queue::new(arrivals, service, servers);
    translated.pace = steps(rules.service_schedule.as_ref(), 1.0)?;
    translated.capacity = queue.capacity;
    translated.impatience = rules.abandonment_rate();
    translated.balk = rules.balk;
    translated.volume_cv = rules.volume_cv;
    translated.interrupts =
        matches!(queue.servers, Servers::Scheduled { at_end: ShiftEnd::Interrupt, .. });
    Ok(translated)
}

/// A value times a schedule, if there is one.
fn steps(schedule: Option<&Schedule>, value: f64) -> Result<Steps, Error> {
    let Some(schedule) = schedule else { return Ok(Steps::constant(value)?) };

    let mut steps = Vec::new();
    let mut start = 0.0;
    for (&end, factor) in schedule.ends().iter().zip(schedule.values()) {
        // A step that follows a vastly longer one is lost in rounding.
        if end > start {
            steps.push((end - start, value * factor));
        }
        start = end;
    }
    Ok(Steps::new(&steps)?.delayed(schedule.start())?)
}

pub(super) fn measure(metric: &Metric) -> Result<Measure, Error> {
    Ok(match metric.statistic {
        Statistic::InSystem => Measure::InSystem,
        Statistic::InQueue => Measure::InQueue,
        Statistic::InSystemSd => Measure::InSystemSd,
        Statistic::AtLeast(level) => Measure::AtLeast(level),
        Statistic::Exactly(level) => Measure::Exactly(level),
        Statistic::Throughput => Measure::Throughput,
        Statistic::Utilization => Measure::Utilization,
        Statistic::NoWait => Measure::NoWait,
        Statistic::Waits => Measure::Waits,
        Statistic::Block => Measure::Block,
        Statistic::Abandon => Measure::Abandon,
        Statistic::ServiceLevel(time) => Measure::ServiceLevel(time),
        Statistic::Wait => Measure::Wait,
        Statistic::WaitOver(time) => Measure::WaitOver(time),
        Statistic::WaitQuantile(share) => Measure::WaitQuantile(share),
        Statistic::Response => Measure::Response,
        Statistic::ResponseSd => Measure::ResponseSd,
        Statistic::ResponseQuantile(share) => Measure::ResponseQuantile(share),
        Statistic::Slowdown => Measure::Slowdown,
        _ => return Err(Error::new(Obstacle::OfSingleCustomers { metric: metric.to_string() })),
    })
}

pub(super) fn figure(metric: &Metric, estimate: Estimate) -> Figure {
    let error = estimate.error.is_finite().then_some(estimate.error);

    Figure { metric: metric.clone(), value: estimate.value, error }
}
