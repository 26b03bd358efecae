//! Recorded traffic, and schedules tried on it.
//!
//! Each trial replays all the traffic through a whole schedule, so that one interval's backlog counts
//! against the next.

use qt_des::{Schedule, Statistic};

use super::least::{Tries, least};
use crate::answer::figures::{Figure, find};
use crate::error::Error;
use crate::error::question::{Miss, Unanswerable};
use crate::methods::{self, solved::Solved};
use crate::metric::Metric;
use crate::request::Request;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::system::System;
use crate::system::queue::Replay;
use crate::system::rules::Servers;
use crate::system::workload::Recorded;
use crate::target::Target;
use crate::vocabulary::method::Method;
use crate::vocabulary::rules::ShiftEnd;

/// The seconds of the step after the last interval: so long that the schedule never begins again.
const FOR_EVER: f64 = 1e12;

pub(super) struct Trial<'a> {
    pub scenario: &'a Scenario,
    pub queue: &'a DraftQueue,
    pub workload: Recorded,
    /// The seconds of each step.
    pub window: f64,
    pub steps: Vec<Step>,
    /// If the steps do not begin again, the last servers stay on to finish.
    pub repeats: bool,
    /// How far into the steps the traffic starts.
    pub offset: f64,
}

/// One interval of the plan, before it has its servers.
pub(super) struct Step {
    pub label: String,
    pub arrivals: f64,
    /// The servers to begin with.
    pub first_guess: usize,
    /// The servers that the widest of its jobs holds.
    pub widest: usize,
}

impl Tries for Trial<'_> {
    fn missed(&self, servers: &[usize]) -> Result<Vec<bool>, Error> {
        Ok(self.missed_in(&self.figures(servers)?))
    }

    fn missed_with_hope(&self, servers: &[usize]) -> Result<Vec<bool>, Error> {
        let figures = self.figures(servers)?;

        for (step, figures) in self.steps.iter().zip(&figures) {
            self.check_hope(step, figures)?;
        }
        Ok(self.missed_in(&figures))
    }

    fn out_of_reach(&self, step: usize) -> Error {
        Error::new(Unanswerable::IntervalOutOfReach { interval: self.steps[step].label.clone() })
    }
}

impl Trial<'_> {
    /// The least servers with which each step meets the targets.
    pub fn least(&self) -> Result<Vec<usize>, Error> {
        let first_guess = self.steps.iter().map(|step| step.first_guess).collect();

        least(self, first_guess, self.steps.iter().map(|step| step.widest))
    }

    /// Replays the traffic through a schedule.
    pub fn replay(&self, servers: &[usize], request: Request) -> Result<Solved, Error> {
        let shifts = self.shifts(servers)?;
        let replay = Replay {
            servers: Servers::Scheduled { shifts, at_end: ShiftEnd::Finish },
            capacity: self.queue.room.fixed(),
            rules: self.queue.rules.clone(),
            workload: self.workload.clone(),
        };

        let request = Request { settings: request.settings.only(Method::Replay), ..request };
        methods::solve(&System::Replay(replay.into()), &request)
    }

    fn shifts(&self, servers: &[usize]) -> Result<Schedule, Error> {
        let mut shifts = Vec::from_iter(servers.iter().map(|&count| (self.window, count as f64)));

        if !self.repeats {
            // Any job may be left for those who stay on.
            let widest = self.workload.widths.as_ref().map_or(1, |widths| widths.widest);
            let last = servers.iter().copied().rfind(|&count| count > 0).unwrap_or(1);
            shifts.push((FOR_EVER, last.max(widest) as f64));
        }
        Ok(Schedule::new(&shifts)?.starting_at(self.offset)?)
    }

    /// For each step with these servers, the figures of the targets and the share who start at once.
    fn figures(&self, servers: &[usize]) -> Result<Vec<Vec<Figure>>, Error> {
        let targets = &self.scenario.goal.targets;
        let mut by_step = Metric::of([Statistic::NoWait]);
        by_step.extend(targets.iter().map(|target| target.metric.clone()));

        let verdict = Request::verdict(self.scenario.settings.clone(), targets);
        Ok(self.replay(servers, Request { by_step, ..verdict })?.steps)
    }

    /// Which steps miss a target with these figures.
    fn missed_in(&self, figures: &[Vec<Figure>]) -> Vec<bool> {
        let targets = &self.scenario.goal.targets;
        let mut missed = Vec::new();

        for (step, figures) in self.steps.iter().zip(figures) {
            let is_missed = |target| missing(target, figures).is_some();
            missed.push(step.arrivals > 0.0 && targets.iter().any(is_missed));
        }
        missed
    }

    /// Refuses a target that a step misses though all its customers start at once.
    fn check_hope(&self, step: &Step, figures: &[Figure]) -> Result<(), Error> {
        let all_start = find(figures, Statistic::NoWait).is_some_and(|share| share.value == 1.0);
        if !all_start || step.arrivals == 0.0 || self.queue.rules.has_speeds() {
            return Ok(());
        }

        for target in self.scenario.goal.targets.iter().filter(|target| target.is_of_customers()) {
            let Some(figure) = missing(target, figures) else { continue };
            let (best, _) = figure.texts(self.scenario.timed);

            let metric = target.metric.to_string();
            let miss = Miss { target: target.to_string(), metric, best, for_the_others: false };
            let interval = step.label.clone();
            return Err(Error::new(Unanswerable::IntervalAtItsBest { interval, miss }));
        }
        Ok(())
    }
}

/// The target's figure, if it misses.
fn missing<'a>(target: &Target, figures: &'a [Figure]) -> Option<&'a Figure> {
    find(figures, target.metric.statistic).filter(|figure| target.margin(figure.value) < 0.0)
}
