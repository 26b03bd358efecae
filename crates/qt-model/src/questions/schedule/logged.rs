//! The least servers that each window of a log needed, and the plan ahead beside them.

use super::ahead;
use super::summary::Summary;
use super::trial::Trial;
use super::windows::Fold;
pub(super) use super::windows::Windows;
use crate::answer::sizing::Interval;
use crate::error::Error;
use crate::error::of_ahead::AheadProblem;
use crate::error::question::QuestionProblem;
use crate::methods::solved::Solved;
use crate::questions::finding::Finding;
use crate::questions::sizer::Sizer;
use crate::remark::note::Note;
use crate::remark::of_replay::ReplayNote;
use crate::request::Request;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::scenario::traffic::{Arrivals, Traffic};
use crate::system::workload::Recorded;
use crate::vocabulary::method::Method;
use crate::vocabulary::rules::{Hold, Period};

pub(super) fn plan(
    scenario: &Scenario,
    queue: &DraftQueue,
    request: Request,
    windows: Windows,
    workload: Recorded,
) -> Result<Finding, Error> {
    if scenario.goal.hold != Hold::Interval {
        return Err(Error::new(AheadProblem::HoldOfLog));
    }
    let windows = folded_for(scenario, windows)?;
    let queue = &as_recorded(queue);

    // This also finds targets that no number of servers can meet.
    let fixed = Sizer::new(scenario, queue, scenario.settings.only(Method::Replay))?.size()?;

    let busiest = windows.busiest(workload.service_mean);
    let trial = windows.trial(scenario, queue, workload);

    let mut summary = summary(&trial, &trial.least()?, request)?;
    summary.set_fixed_fleet(fixed.size.value as usize);
    summary.plan.daily = windows.fold != Fold::None;
    summary.plan.rates = windows.rates();
    summary.plan.clock = windows.clock();
    summary.plan.has_weekdays = windows.weekday().is_some();
    if trial.workload.widths.is_some() {
        summary.solved.remarks.note(Note::OfReplay(ReplayNote::JobsOutlastIntervals));
    }

    let remarks = ahead::add_to(&mut summary.plan, &trial, &windows);
    summary.solved.remarks = summary.solved.remarks.then(remarks);

    // Erlang's formula knows nothing of widths.
    summary.finding(scenario, queue, trial.workload.widths.is_none().then_some(busiest))
}

/// Replays the schedule once more, for all the figures.
fn summary(trial: &Trial, servers: &[usize], request: Request) -> Result<Summary, Error> {
    let Scenario { goal, output, .. } = trial.scenario;
    let of_targets = goal.targets.iter().map(|target| &target.metric);

    let mut by_step = Vec::from_iter(of_targets.clone().chain(&output.metrics).cloned());
    by_step.dedup();
    let solved = trial.replay(servers, Request { by_step, ..request.with(of_targets) })?;

    let mut intervals = Vec::new();
    for ((step, &servers), figures) in trial.steps.iter().zip(servers).zip(&solved.steps) {
        intervals.push(Interval {
            label: step.label.clone(),
            start: intervals.len() as f64 * trial.window,
            length: trial.window,
            arrivals: step.arrivals,
            servers,
            ahead: None,
            on_duty: None,
            steady_servers: None,
            roster: goal.roster(servers as f64),
            ahead_roster: None,
            metrics: if step.arrivals > 0.0 { figures.clone() } else { Vec::new() },
        });
    }
    Ok(Summary::of(intervals, solved))
}

/// Replays the log on these servers, one number for each interval of its plan. The `steps` of the
/// result begin with those intervals, and have the metrics of the request's `by_step`.
pub(super) fn replay(
    scenario: &Scenario,
    queue: &DraftQueue,
    servers: &[usize],
    request: Request,
) -> Result<Solved, Error> {
    let (Traffic::Single { arrivals: Arrivals::Logged(log), service }, Some(window)) =
        (&queue.traffic, scenario.goal.window)
    else {
        return Err(Error::new(QuestionProblem::NothingToSchedule));
    };

    let windows = folded_for(scenario, Windows::new(log, window)?)?;
    let workload = crate::scenario::replay::workload(log, service)?;
    windows.trial(scenario, &as_recorded(queue), workload).replay(servers, request)
}

fn folded_for<'a>(scenario: &Scenario, windows: Windows<'a>) -> Result<Windows<'a>, Error> {
    match scenario.goal.period {
        Period::Day => Ok(windows),
        Period::Week => windows.by_week(),
    }
}

/// The volume of the days in a log is certain. Only the plan ahead doubts it.
fn as_recorded(queue: &DraftQueue) -> DraftQueue {
    let mut queue = queue.clone();
    queue.rules.volume_cv = 0.0;
    queue
}
