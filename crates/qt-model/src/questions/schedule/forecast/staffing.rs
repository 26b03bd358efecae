//! The servers of each interval, for any queue.
//!
//! Where the solver does not follow a queue through time, it follows the nearest one that it can.
//! What backlog adds to that one's steady sizes is then added to the queue's own. No simulation
//! through time takes part, so no server is hired for its noise.

use qt_des::{Discipline, Statistic};
use qt_dist::Law;

use super::forward::{Forward, OutOfReach, Trust};
use super::steady::Steady;
use super::timeline::{Laws, Timeline};
use super::{daily, needs};
use crate::error::Error;
use crate::error::question::Unanswerable;
use crate::methods::transient::course::Course;
use crate::metric::Metric;
use crate::metric::table::Trend;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::system::process::Process;
use crate::system::rules::{Rules, Servers};
use crate::target::Target;
use crate::vocabulary::rules::{Hold, ShiftEnd};

/// For each interval; 0 where nobody arrives.
pub(super) struct Staffing {
    pub servers: Vec<usize>,
    pub steady: Vec<usize>,
    /// The backlog is that of another queue.
    pub is_by_nearest: bool,
}

/// A question of a forecast, with the queue and the laws that it is put to.
struct Question<'a> {
    scenario: &'a Scenario,
    queue: &'a DraftQueue,
    laws: &'a Laws,
    timeline: &'a Timeline<'a>,
}

pub(super) fn find(
    scenario: &Scenario,
    queue: &DraftQueue,
    laws: &Laws,
    timeline: &Timeline,
) -> Result<Staffing, Error> {
    let question = Question { scenario, queue, laws, timeline };
    let steady = Steady::new(scenario, queue, laws).sizes(timeline)?;

    match question.through_time(&steady) {
        Ok(servers) => Ok(Staffing { servers, steady, is_by_nearest: false }),
        Err(why) if why.is_of_the_method() => {
            let servers = question.by_nearest(&steady)?;
            Ok(Staffing { servers, steady, is_by_nearest: true })
        }
        Err(why) => Err(why),
    }
}

impl Question<'_> {
    fn through_time(&self, steady: &[usize]) -> Result<Vec<usize>, Error> {
        let Self { scenario, queue, laws, timeline } = *self;
        let sizer = Steady::new(scenario, queue, laws);
        let needs = needs::of(timeline, steady);

        let targets: Vec<Target> =
            scenario.goal.targets.iter().filter(is_helped).cloned().collect();
        let metrics: Vec<Metric> = targets.iter().map(|target| target.metric.clone()).collect();
        let start = self.course(steady, &metrics)?;

        let trust = match (
            sizer.is_best() && queue.rules.volume_cv == 0.0,
            laws.service.is_exponential(),
        ) {
            (false, _) => Trust::Not,
            (true, true) => Trust::Equally,
            (true, false) => Trust::More,
        };
        let forward =
            Forward { needs: &needs, targets: &targets, trust, capacity: queue.room.fixed() };
        let mut open = forward.run(&start)?.map_err(|OutOfReach(row)| {
            let interval = timeline.slots[needs[row].slot].row.label.clone();
            Error::new(Unanswerable::IntervalOutOfReach { interval })
        })?;
        if scenario.goal.hold == Hold::Day {
            open = daily::trim(&start, &needs, &targets, &open)?;
        }

        let mut servers = vec![0; steady.len()];
        for (need, count) in needs.iter().zip(open) {
            servers[need.slot] = count;
        }
        Ok(servers)
    }

    fn course(&self, steady: &[usize], metrics: &[Metric]) -> Result<Course, Error> {
        let most = steady.iter().copied().max().unwrap_or(1);
        let queue = self.timeline.queue(self.queue, self.laws, Servers::Fixed(most))?;
        Course::begin(&queue, ShiftEnd::Finish, metrics)
    }

    /// By the nearest queue with the same law of service, or else with an exponential one.
    fn by_nearest(&self, steady: &[usize]) -> Result<Vec<usize>, Error> {
        let queue = DraftQueue { rules: plain_rules(&self.queue.rules)?, ..self.queue.clone() };
        let arrivals = Process::poisson(1.0)?;
        let service = &self.laws.service;

        let same = Laws { arrivals: arrivals.clone(), service: service.clone() };
        let found = Question { queue: &queue, laws: &same, ..*self }.corrected(steady);
        if service.is_exponential() || !found.as_ref().is_err_and(Error::is_of_the_method) {
            return found;
        }

        let exponential = Laws { arrivals, service: Law::exponential(service.mean())? };
        Question { queue: &queue, laws: &exponential, ..*self }.corrected(steady)
    }

    /// Another queue's steady sizes, with what backlog adds to this one's, or takes from them.
    fn corrected(&self, others: &[usize]) -> Result<Vec<usize>, Error> {
        self.course(others, &[])?;

        // A target that only the other queue can meet, or that the solver lacks, says nothing of backlog.
        let mut scenario = self.scenario.clone();
        scenario
            .goal
            .targets
            .retain(|target| self.course(others, std::slice::from_ref(&target.metric)).is_ok());
        let own = Steady::new(&scenario, self.queue, self.laws).sizes(self.timeline);
        let Some(own) = own.ok().filter(|_| !scenario.goal.targets.is_empty()) else {
            return Ok(others.to_vec());
        };

        let servers = Question { scenario: &scenario, ..*self }.through_time(&own)?;
        let most = self.queue.room.fixed().unwrap_or(usize::MAX);
        let corrected = |slot: usize| match others[slot] {
            0 => 0,
            other => (other + servers[slot]).saturating_sub(own[slot]).clamp(1, most),
        };
        Ok((0..others.len()).map(corrected).collect())
    }
}

/// Whether more servers bring a target nearer. Any other only caps them, and is checked at the end.
fn is_helped(target: &&Target) -> bool {
    let rises = matches!(target.metric.trend(), Trend::Promptness | Trend::Flow)
        || target.metric.statistic == Statistic::Exactly(0);
    rises != target.at_most
}

/// First come first served, at steady speeds, and with an exponential patience of the same mean.
fn plain_rules(rules: &Rules) -> Result<Rules, Error> {
    let patience = rules.patience.as_ref().map(|law| Law::exponential(law.mean()));

    Ok(Rules {
        discipline: Discipline::Fcfs,
        patience: patience.transpose()?,
        balk: rules.balk,
        volume_cv: rules.volume_cv,
        ..Rules::default()
    })
}
