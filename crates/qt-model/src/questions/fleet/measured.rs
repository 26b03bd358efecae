//! A plain fleet on traffic from monitoring, which may hold far too many requests to follow.
//!
//! It is a roster that never changes, so the questions of a forecast answer it, interval by interval. As
//! there, its targets hold in each interval.

use super::occasion::Occasion;
use crate::answer::costs::Hindsight;
use crate::answer::sizing::Plan;
use crate::error::Error;
use crate::error::of_fleet::FleetProblem;
use crate::error::question::QuestionProblem;
use crate::methods;
use crate::questions::finding::Finding;
use crate::questions::schedule::{self, forecast};
use crate::questions::series;
use crate::questions::size::sizing;
use crate::remark::of_fleet::FleetNote;
use crate::request::{Request, Settings};
use crate::scenario::fleet::{DraftFleet, Replicas};
use crate::scenario::queue::DraftQueue;
use crate::scenario::{Goal, Scenario};
use crate::target::Target;
use crate::units::text::HOUR;
use crate::vocabulary::method::Choice;
use crate::vocabulary::vary::{Size, Vary};

pub(super) struct Measured<'a> {
    scenario: &'a Scenario,
    /// The same with servers in place of its fleet.
    plain: Scenario,
    queue: &'a DraftQueue,
    fleet: &'a DraftFleet,
    replicas: &'a Replicas,
}

impl<'a> Measured<'a> {
    /// None for any other fleet or traffic, and for targets that only a fleet has.
    pub fn new(
        scenario: &'a Scenario,
        queue: &'a DraftQueue,
        fleet: &'a DraftFleet,
        settings: &Settings,
        targets: &[Target],
    ) -> Option<Self> {
        let applies = scenario.forecast.as_ref()?.is_measured
            && fleet.is_one_queue()
            && queue.room.is_unlimited()
            && settings.choice == Choice::Auto
            && !targets.iter().any(|target| target.metric.is_of_fleets());
        let replicas = fleet.replicas.as_ref().filter(|_| applies)?;

        let goal = Goal { vary: Vary::Servers, targets: targets.to_vec(), ..scenario.goal.clone() };
        let mut plain =
            Scenario { fleet: None, goal, settings: settings.clone(), ..scenario.clone() };
        plain.output.metrics.retain(|metric| !metric.is_of_fleets());

        Some(Self { scenario, plain, queue, fleet, replicas })
    }

    /// The figures of the fleet as it is given.
    pub fn perform(&self) -> Result<Finding, Error> {
        self.with(self.replicas.count.ok_or(Error::new(FleetProblem::NoReplicas))?)
    }

    /// The answer to `qt size`: the replicas of the busiest interval.
    pub fn size(&self) -> Result<Finding, Error> {
        let count = self.enough_for(self.plan()?.fixed_servers);
        let size = Size { vary: Vary::Replicas, value: count as f64, timed: true };

        let mut finding = self.with(count)?;
        finding.solved.remarks.note(FleetNote::SizedForThePeak.into());
        Ok(Finding { sizing: Some(sizing(&self.scenario.goal, size)), ..finding })
    }

    /// The least fixed fleet; and the least schedule, if its intervals follow each other without a pause.
    pub fn least(&self) -> Result<(usize, Option<Hindsight>), Error> {
        let Plan { intervals, fixed_servers, .. } = self.plan()?;
        let replicas = Vec::from_iter(intervals.iter().map(|it| self.enough_for(it.servers)));

        let hindsight = intervals.last().and_then(|last| {
            let window = last.length;
            let replica_hours = replicas.iter().sum::<usize>() as f64 * window / HOUR;
            let is_unbroken = last.start < intervals.len() as f64 * window - window / 2.0;

            is_unbroken.then_some(Hindsight { window, replicas, replica_hours })
        });
        Ok((self.enough_for(fixed_servers), hindsight))
    }

    fn enough_for(&self, servers: usize) -> usize {
        servers.div_ceil(self.replicas.slots)
    }

    fn plan(&self) -> Result<Plan, Error> {
        let request = self.plain.output.figures(self.plain.settings.clone());

        schedule::plan(&self.plain, self.queue, request)?
            .plan
            .ok_or(Error::new(QuestionProblem::NothingToSchedule))
    }

    fn with(&self, count: usize) -> Result<Finding, Error> {
        let queue = self.queue.with_servers(self.replicas.servers(count)?);
        let mut finding = forecast::perform(&self.plain, &queue, &self.plain.settings)?;

        let fleet = self.fleet.fixed_at(count);
        let occasion = Occasion::new(self.scenario, self.queue, &fleet)?;
        let system = occasion.system(&fleet)?;
        let span = Some(series::span(&finding.series, self.scenario));
        let request = Request { span, ..occasion.request(&fleet, &self.plain.settings) };

        finding.solved = methods::as_of_fleet(finding.solved, &system, &request)?;
        finding.system = occasion.describe(&system);
        finding.series.iter_mut().for_each(|row| row.servers = None);
        Ok(finding)
    }
}
