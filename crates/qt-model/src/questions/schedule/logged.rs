//! The least servers that each window of a log needed.

use std::collections::BTreeSet;

use qt_trace::format_clock;

use super::summary::{Busiest, Summary};
use super::trial::{Demand, Growth, Step, Trial};
use crate::error::Error;
use crate::error::question::QuestionProblem;
use crate::limits;
use crate::log::counts;
use crate::log::logged::Logged;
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
use crate::units::text::DAY;
use crate::vocabulary::method::Method;

/// The first guess is this many times the offered load, which is enough in most windows.
const HEADROOM: f64 = 1.5;

/// The seconds of the pause after the last window: so long that the schedule never begins again.
const FOR_EVER: f64 = 1e12;

/// A log cut into windows of one length.
pub(super) struct Windows<'a> {
    log: &'a Logged,
    length: f64,
    /// They are times of day, into which all the days of the log are folded.
    daily: bool,
    days: f64,
    /// How far into the windows the first request arrives.
    offset: f64,
    windows: Vec<Window>,
}

/// The jobs that arrive in one window.
#[derive(Debug, Clone, Copy, Default)]
struct Window {
    arrivals: f64,
    /// The most servers that one of them holds.
    widest: usize,
}

impl<'a> Windows<'a> {
    pub fn new(log: &'a Logged, length: f64) -> Result<Self, Error> {
        let daily = log.span() > DAY && !log.is_scaled() && (DAY / length).fract() == 0.0;
        let time_of_day = log.clock().map_or(0.0, |clock| clock.rem_euclid(DAY));
        let offset = if daily { time_of_day % DAY } else { time_of_day % length };

        let count =
            if daily { DAY / length } else { ((offset + log.span()) / length).floor() + 1.0 };
        if count > limits::INTERVALS as f64 {
            return Err(Error::new(QuestionProblem::TooManyIntervals { window: length }));
        }

        let count = count as usize;
        let details = log.data.log.details();
        let mut windows = vec![Window::default(); count];

        for (row, time) in log.arrivals().enumerate() {
            let width = details.get(row).map_or(1, |detail| detail.width as usize);
            let window = &mut windows[((offset + time) / length) as usize % count];

            window.arrivals += 1.0;
            window.widest = window.widest.max(width);
        }
        Ok(Self { log, length, daily, days: days(log, offset), offset, windows })
    }

    /// How many times the log passes through each window.
    fn passes(&self) -> f64 {
        if self.daily { self.days } else { 1.0 }
    }

    fn steps(&self, work_mean: f64) -> Vec<Step> {
        let first_start = self.log.clock().map_or(0.0, |clock| clock - self.offset);
        let needs_dates = !self.daily && self.log.span() > DAY / 2.0;
        let mut steps = Vec::new();

        for (index, &Window { arrivals, widest }) in self.windows.iter().enumerate() {
            let start = index as f64 * self.length;
            let generous = HEADROOM * arrivals / self.passes() * work_mean / self.length;

            let demand = Demand {
                label: format_clock(first_start + start, needs_dates),
                start,
                arrivals,
                first_guess: (generous.ceil() as usize).max(widest),
                widest,
            };
            steps.push(Step { length: self.length, demand: Some(demand) });
        }

        if !self.daily {
            steps.push(Step::pause(FOR_EVER));
        }
        steps
    }

    fn busiest(&self, service_mean: f64) -> Busiest {
        let most = self.windows.iter().map(|window| window.arrivals).fold(0.0, f64::max);
        Busiest { arrival_rate: most / self.passes() / self.length, service_mean }
    }

    /// The log's rate in finer steps, each at its middle; none if the days are folded, or if the
    /// log has no rate.
    fn rates(&self) -> Vec<(f64, f64)> {
        if self.daily || self.log.span() == 0.0 {
            return Vec::new();
        }

        let rates = counts::rates(self.log);
        let parts = rates.len() as f64;
        let middle = |part: usize| self.offset + (part as f64 + 0.5) * self.log.span() / parts;

        rates.into_iter().enumerate().map(|(part, rate)| (middle(part), rate)).collect()
    }
}

pub(super) fn plan(
    scenario: &Scenario,
    queue: &DraftQueue,
    request: Request,
    windows: Windows,
    workload: Recorded,
) -> Result<Finding, Error> {
    // This also finds targets that no number of servers can meet.
    let fixed = Sizer::new(scenario, queue, scenario.settings.only(Method::Replay))?.size()?;

    let service_mean = workload.service_mean;
    let steps = windows.steps(workload.work_mean());
    let trial = Trial { scenario, queue, workload, steps, offset: windows.offset };

    let enough = trial.grow(trial.first_guess(), Growth::Doubling)?;
    let trimmed = trial.trim(enough)?;

    // An interval that was trimmed beside generous neighbours may miss beside their final numbers.
    let servers = trial.grow(trimmed, Growth::ToppingUp)?;

    let mut summary = Summary::new(&trial, &servers, request)?;
    summary.set_fixed_fleet(fixed.size.value as usize);
    summary.plan.daily = windows.daily;
    summary.plan.rates = windows.rates();
    if trial.workload.widths.is_some() {
        summary.solved.remarks.note(Note::OfReplay(ReplayNote::JobsOutlastIntervals));
    }

    summary.into_finding(&trial, windows.busiest(service_mean))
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

    let windows = Windows::new(log, window)?;
    let workload = crate::scenario::replay::workload(log, service)?;
    let steps = windows.steps(workload.work_mean());

    let mut servers = servers.to_vec();
    servers.resize(steps.len(), 0);
    Trial { scenario, queue, workload, steps, offset: windows.offset }.replay(&servers, request)
}

/// The days that a log covers, without those that were left out. `offset` is its first time of day.
fn days(log: &Logged, offset: f64) -> f64 {
    if !log.data.log.has_closed_hours() {
        return (log.span() / DAY).max(1.0);
    }

    let days: BTreeSet<u64> = log.arrivals().map(|time| ((offset + time) / DAY) as u64).collect();
    days.len() as f64
}
