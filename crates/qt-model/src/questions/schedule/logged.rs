//! The least servers that each window of a log needed, and the plan ahead beside them.

use super::ahead;
use super::summary::Summary;
use super::trial::Trial;
use super::windows::Fold;
pub(super) use super::windows::Windows;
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
use crate::system::workload::{Recorded, Workload};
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
    let steps = windows.steps(workload.work_mean());
    let trial = Trial { scenario, queue, workload, steps, offset: windows.offset };
    let servers = trial.least()?;

    let mut summary = Summary::new(&trial, &servers, request)?;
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
    summary.into_finding(&trial, busiest)
}

/// Replays the log on these servers, one number for each interval of its plan. The `steps` of the
/// result begin with those intervals, and have the metrics of the request's `by_step`.
#[allow(dead_code)]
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
    let steps = windows.steps(workload.work_mean());

    let mut servers = servers.to_vec();
    servers.resize(steps.len(), 0);

    let queue = &as_recorded(queue);
    Trial { scenario, queue, workload, steps, offset: windows.offset }.replay(&servers, request)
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
