//! The figures of a forecast under given servers, from following its queue through time.

use super::misses::{self, Outcome};
use super::settled;
use super::steady;
use super::timeline::{Laws, Setting, Timeline};
use crate::error::Error;
use crate::error::of_forecast::ForecastProblem;
use crate::error::question::QuestionProblem;
use crate::methods::{self, solved::Solved};
use crate::remark::of_forecast::ForecastWarning;
use crate::remark::warning::Warning;
use crate::request::Request;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::scenario::traffic::{Arrivals, Traffic};
use crate::system::System;
use crate::system::queue::Queue;
use crate::system::rules::Servers;
use crate::system::span::Span;
use crate::vocabulary::method::Choice;
use crate::vocabulary::rules::Hold;

/// A scenario's forecast, with the laws that fill its queue's holes.
pub(super) struct Opened<'a> {
    pub timeline: Timeline<'a>,
    pub laws: Laws,
}

impl<'a> Opened<'a> {
    pub fn new(scenario: &'a Scenario, queue: &DraftQueue) -> Result<Self, Error> {
        let (Some(forecast), Traffic::Single { arrivals: Arrivals::Hole { shape }, service }) =
            (&scenario.forecast, &queue.traffic)
        else {
            return Err(Error::new(QuestionProblem::NothingToSchedule));
        };
        if queue.rules.arrival_schedule.is_some() {
            return Err(Error::new(ForecastProblem::OwnArrivalSchedule));
        }

        let laws = Laws::new(shape, service)?;
        Ok(Self { timeline: Timeline::new(forecast, scenario.goal.window, &laws)?, laws })
    }
}

/// The figures of the scenario's forecast with so many at work in each of its intervals. The rows
/// are those intervals; one with no arrivals and no staff is empty.
pub(in crate::questions::schedule) fn check(
    scenario: &Scenario,
    queue: &DraftQueue,
    staff: &[f64],
    mut request: Request,
) -> Result<Solved, Error> {
    // Any other method was named for the steady sizes.
    if !steady::follows_time(request.settings.choice) {
        request.settings = request.settings.choosing(Choice::Auto).at_order(None);
    }

    let Opened { timeline, laws } = Opened::new(scenario, queue)?;
    let setting = Setting { timeline: &timeline, queue, laws: &laws };
    performance(scenario, setting, timeline.servers(staff)?, Some(staff), request)
}

/// Through time; or interval by interval, where that would take long and tell little more.
pub(super) fn performance(
    scenario: &Scenario,
    setting: Setting,
    servers: Servers,
    staff: Option<&[f64]>,
    request: Request,
) -> Result<Solved, Error> {
    let choice = request.settings.choice;
    if let Some(staff) = staff.filter(|_| settled::applies(scenario, setting, choice))
        && let Some(solved) = settled::figures(setting, staff, &request)?
    {
        return Ok(solved);
    }

    settled::check_work(setting, choice)?;
    if let Some(staff) = staff {
        settled::check_overload(setting, staff, choice)?;
    }
    let system = setting.timeline.queue(setting.queue, setting.laws, servers)?;
    figures(scenario, setting.timeline, system, staff, request)
}

/// Hours that are closed, and have no staff, count in no average.
pub(super) fn figures(
    scenario: &Scenario,
    timeline: &Timeline,
    queue: Queue,
    staff: Option<&[f64]>,
    request: Request,
) -> Result<Solved, Error> {
    let slots = &timeline.slots;
    let is_watched =
        |&index: &usize| slots[index].is_in_use(staff.map_or(0.0, |staff| staff[index]));
    let watched: Vec<usize> = (0..slots.len()).filter(is_watched).collect();

    let rows = watched.iter().map(|&index| slots[index].time.clone()).collect();
    let span = Span { rows, at: None, start_with: scenario.timing.start_with.unwrap_or(0) };
    let request = Request { span: Some(span), ..request };
    let mut solved = methods::solve(&System::Queue(queue.into()), &request)?;

    let of_watched = std::mem::replace(&mut solved.rows, vec![Vec::new(); slots.len()]);
    for (index, figures) in watched.into_iter().zip(of_watched) {
        solved.rows[index] = figures;
    }
    Ok(solved)
}

/// Says where the figures that [`check`] gave miss a target by more than their error.
pub(in crate::questions::schedule) fn missed(
    scenario: &Scenario,
    queue: &DraftQueue,
    solved: &Solved,
) -> Result<Vec<Warning>, Error> {
    let Opened { timeline, .. } = Opened::new(scenario, queue)?;
    let missed = |target| -> Option<ForecastWarning> {
        match scenario.goal.hold {
            Hold::Interval => Outcome::of(target, &timeline, &solved.rows).missed(),
            Hold::Day => misses::overall(target, &solved.figures),
        }
    };
    Ok(scenario.goal.targets.iter().filter_map(missed).map(Warning::OfSchedule).collect())
}
