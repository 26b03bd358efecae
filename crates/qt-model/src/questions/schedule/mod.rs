//! How many servers does each interval need: of a log, or of a forecast?
//!
//! Both ways follow the traffic through a whole schedule, so that one interval's backlog counts against
//! the next. If the model has shifts, they then turn the servers into people.

mod ahead;
mod brackets;
pub(super) mod forecast;
pub(super) mod least;
mod logged;
mod rostered;
mod shifts;
mod summary;
mod trial;
mod windows;

use super::finding::Finding;
use crate::error::Error;
use crate::error::question::QuestionProblem;
use crate::request::Request;
use crate::scenario::Scenario;
use crate::scenario::queue::{DraftQueue, Room};
use crate::scenario::replay;
use crate::scenario::traffic::{Arrivals, Traffic};
use crate::vocabulary::vary::Vary;

pub(super) fn plan(
    scenario: &Scenario,
    queue: &DraftQueue,
    request: Request,
) -> Result<Finding, Error> {
    let mut finding = servers(scenario, queue, request.clone())?;

    if !scenario.goal.shifts.is_empty() {
        rostered::add(&mut finding, scenario, queue, request)?;
    }
    Ok(finding)
}

fn servers(scenario: &Scenario, queue: &DraftQueue, request: Request) -> Result<Finding, Error> {
    let varies_more = scenario.goal.vary != Vary::Servers
        || matches!(queue.room, Room::Follows { .. })
        || queue.has_shifts()
        || queue.rules.arrival_schedule.is_some();
    if varies_more {
        return Err(Error::new(QuestionProblem::SchedulingMoreThanServers));
    }

    if let Traffic::Single { arrivals, service } = &queue.traffic {
        if let (Some(forecast), Arrivals::Hole { shape }) = (&scenario.forecast, arrivals) {
            let laws = forecast::Laws::new(shape, service)?;
            return forecast::plan(scenario, queue, request, forecast, &laws);
        }
        if let (Some(window), Arrivals::Logged(log)) = (scenario.goal.window, arrivals) {
            let workload = replay::workload(log, service)?;
            return logged::plan(
                scenario,
                queue,
                request,
                logged::Windows::new(log, window)?,
                workload,
            );
        }
    }
    Err(Error::new(QuestionProblem::NothingToSchedule))
}
