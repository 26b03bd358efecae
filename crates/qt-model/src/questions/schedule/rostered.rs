//! A schedule with the shifts that cover it, and with their figures in place of its own.

use super::shifts::{self, Occasion, check};
use super::{forecast, logged};
use crate::answer::sizing::Plan;
use crate::error::Error;
use crate::methods::solved::Solved;
use crate::questions::finding::Finding;
use crate::request::Request;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::scenario::traffic::Arrivals;
use crate::units::text::DAY;

pub(super) fn add(
    finding: &mut Finding,
    scenario: &Scenario,
    queue: &DraftQueue,
    request: Request,
) -> Result<(), Error> {
    let Finding { plan: Some(plan), solved, .. } = finding else { return Ok(()) };

    let notes = shifts::cover(plan, &scenario.goal, occasion(plan, scenario, queue))?;
    solved.remarks.notes.extend(notes);

    let shown = plan.intervals.iter().map(|interval| &interval.metrics).max_by_key(|it| it.len());
    let by_step = shown.into_iter().flatten().map(|figure| figure.metric.clone()).collect();
    let request = Request { by_step, ..request.aiming_at(&scenario.goal.targets) };

    match scenario.forecast {
        Some(_) => check_on_forecast(plan, solved, scenario, queue, request),
        None => check_on_log(plan, solved, scenario, queue, request),
    }
}

fn occasion(plan: &Plan, scenario: &Scenario, queue: &DraftQueue) -> Occasion {
    match &scenario.forecast {
        Some(forecast) if forecast.date.is_some() => Occasion::Once { clock: forecast.date },
        Some(_) => Occasion::Typical,
        None if plan.daily => Occasion::Typical,
        None if plan.ahead.is_some() && shifts::span(plan) <= DAY => Occasion::AnyDay,
        None => {
            let log = queue.traffic.arrivals().and_then(Arrivals::log);
            Occasion::Once { clock: log.and_then(|log| log.clock()) }
        }
    }
}

fn check_on_forecast(
    plan: &mut Plan,
    solved: &mut Solved,
    scenario: &Scenario,
    queue: &DraftQueue,
    request: Request,
) -> Result<(), Error> {
    let at_work = check::at_work(plan, &scenario.goal, queue.room.fixed());
    let checked = forecast::check(scenario, queue, &at_work, request)?;
    let misses = forecast::missed(scenario, queue, &checked)?;

    check::show(plan, &checked.rows);
    check::replace(solved, checked, misses);
    Ok(())
}

fn check_on_log(
    plan: &mut Plan,
    solved: &mut Solved,
    scenario: &Scenario,
    queue: &DraftQueue,
    request: Request,
) -> Result<(), Error> {
    // A replay takes only whole servers.
    let at_work = check::at_work(plan, &scenario.goal, queue.room.fixed());
    let servers: Vec<usize> = at_work.into_iter().map(|people| people as usize).collect();
    let replayed = logged::replay(scenario, queue, &servers, request)?;

    check::show(plan, &replayed.steps);
    check::replace(solved, replayed, check::misses_in_log(plan, &scenario.goal.targets));
    Ok(())
}
