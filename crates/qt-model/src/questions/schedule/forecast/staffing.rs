//! The servers of each interval, for any queue.
//!
//! Where the solver does not follow a queue through time, it follows the nearest one that it can.
//! What backlog adds to that one's steady sizes is then added to the queue's own. No simulation
//! through time takes part, so no server is hired for its noise.

use qt_des::{Discipline, Statistic};
use qt_dist::Law;

use super::forward::{Forward, OutOfReach, Trust};
use super::settled;
use super::steady::Steady;
use super::timeline::{Laws, Load, Setting, Timeline};
use super::{daily, needs};
use crate::error::question::Unanswerable;
use crate::error::{Error, ErrorKind};
use crate::methods::transient::course::Course;
use crate::metric::Metric;
use crate::metric::table::Trend;
use crate::remark::of_forecast::ForecastNote;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::system::process::Process;
use crate::system::rules::{Rules, Servers};
use crate::target::Target;
use crate::vocabulary::rules::{Hold, ShiftEnd};

/// A carried load below this share of an interval's own is taken for none, so that flat stays flat.
const FAINT_LOAD: f64 = 1e-3;

/// For each interval; 0 where nobody arrives.
pub(super) struct Staffing {
    pub servers: Vec<usize>,
    pub steady: Vec<usize>,
    /// How they were found, unless by the solver alone.
    pub notes: Vec<ForecastNote>,
    /// Whether each interval was taken for a steady queue.
    pub is_settled: bool,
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
    let mut sizer = Steady::new(scenario, queue, laws);

    let setting = Setting { timeline, queue, laws };
    let choice = scenario.settings.choice;
    if scenario.goal.hold == Hold::Interval && settled::applies(scenario, setting, choice) {
        let sizes = settled::sizes(setting, &mut sizer)?;
        let interpolated = sizer.has_simulated().then_some(ForecastNote::SteadyBySimulation);
        let notes = sizes.note.into_iter().chain(interpolated).collect();
        return Ok(Staffing {
            servers: sizes.servers,
            steady: sizes.steady,
            notes,
            is_settled: true,
        });
    }

    settled::check_work(setting, choice)?;
    let steady = sizer.sizes(timeline)?;

    let metrics = Vec::from_iter(question.helped().into_iter().map(|target| target.metric));
    let is_covered = question.course(&metrics).is_ok();
    let found =
        if is_covered { question.through_time(&steady) } else { question.by_nearest(&steady) };

    let (mut servers, note) = match found {
        Ok(servers) => (servers, (!is_covered).then_some(ForecastNote::SizedByNearest)),
        Err(why) if why.kind() == ErrorKind::Uncovered => {
            (steady.clone(), Some(ForecastNote::SizedByLoad { why }))
        }
        Err(why) => return Err(why),
    };
    if note.is_some() && (is_covered || scenario.goal.hold == Hold::Interval) {
        raise_for_carried_load(&mut servers, &steady, &mut sizer, timeline);
    }

    let interpolated = sizer.has_simulated().then_some(ForecastNote::SteadyBySimulation);
    Ok(Staffing {
        servers,
        steady,
        notes: note.into_iter().chain(interpolated).collect(),
        is_settled: false,
    })
}

/// Gives each interval no less than the steady size of its own load and the load carried into it.
/// Another queue's rounding may hide a backlog that this one has no room for.
fn raise_for_carried_load(
    servers: &mut [usize],
    steady: &[usize],
    sizer: &mut Steady,
    timeline: &Timeline,
) {
    for need in needs::of(timeline, steady) {
        let is_burdened = |load: &Load| need.carried > FAINT_LOAD * load.erlangs();
        let Some(load) = timeline.slots[need.slot].load.filter(is_burdened) else { continue };

        let heavier = Load { rate: load.rate + need.carried / load.service_mean, ..load };
        servers[need.slot] = servers[need.slot].max(sizer.of_load(heavier, 0).unwrap_or(0));
    }
}

impl Question<'_> {
    fn through_time(&self, steady: &[usize]) -> Result<Vec<usize>, Error> {
        let Self { scenario, queue, laws, timeline } = *self;
        let sizer = Steady::new(scenario, queue, laws);
        let needs = needs::of(timeline, steady);

        let targets = self.helped();
        let start = self.course(&Vec::from_iter(targets.iter().map(|it| it.metric.clone())))?;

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

    /// The targets that more servers bring nearer. Any other only caps them, and is checked at the end.
    fn helped(&self) -> Vec<Target> {
        let is_helped = |target: &&Target| {
            let rises = matches!(target.metric.trend(), Trend::Promptness | Trend::Flow)
                || target.metric.statistic == Statistic::Exactly(0);
            rises != target.at_most
        };
        self.scenario.goal.targets.iter().filter(is_helped).cloned().collect()
    }

    fn course(&self, metrics: &[Metric]) -> Result<Course, Error> {
        let queue = self.timeline.queue(self.queue, self.laws, Servers::Fixed(1))?;
        Course::begin(&queue, ShiftEnd::Finish, metrics)
    }

    /// By the nearest queue with the same law of service, or else with an exponential one.
    fn by_nearest(&self, steady: &[usize]) -> Result<Vec<usize>, Error> {
        let queue = DraftQueue { rules: plain_rules(&self.queue.rules)?, ..self.queue.clone() };
        let arrivals = Process::poisson(1.0)?;
        let service = &self.laws.service;

        let same = Laws { arrivals: arrivals.clone(), service: service.clone() };
        let exponential = Laws { arrivals, service: Law::exponential(service.mean())? };

        let nearest = Question { queue: &queue, laws: &same, ..*self };
        let laws = if nearest.course(&[]).is_ok() { &same } else { &exponential };
        Question { laws, ..nearest }.corrected(steady)
    }

    /// Another queue's steady sizes, with what backlog adds to this one's, or takes from them.
    fn corrected(&self, others: &[usize]) -> Result<Vec<usize>, Error> {
        // A target that only the other queue can meet, or that the solver lacks, says nothing of backlog.
        let mut scenario = self.scenario.clone();
        scenario
            .goal
            .targets
            .retain(|target| self.course(std::slice::from_ref(&target.metric)).is_ok());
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
