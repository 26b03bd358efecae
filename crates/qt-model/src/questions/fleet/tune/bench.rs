//! Where every setting is tried alike.

use std::borrow::Cow;

use super::demand::Demand;
use super::effort::Effort;
use super::parts::{Parts, served_by};
use crate::answer::figures::Figure;
use crate::error::Error;
use crate::error::of_fleet::FleetProblem;
use crate::error::of_tuning::TuneProblem;
use crate::error::question::Unanswerable;
use crate::methods::solved::Solved;
use crate::metric::Metric;
use crate::questions::fleet::occasion::Occasion;
use crate::remark::of_fleet::FleetWarning;
use crate::remark::warning::Warning;
use crate::request::{Request, Settings};
use crate::scenario::Scenario;
use crate::scenario::fleet::DraftFleet;
use crate::scenario::tune::{Plan, Setting};
use crate::tuning::trial::{Failure, Outcome, Trial};

pub(super) struct Bench<'a> {
    pub scenario: &'a Scenario,
    pub parts: Parts<'a>,
    pub demand: Demand,
    pub effort: Effort,
}

impl<'a> Bench<'a> {
    pub fn new(plan: &'a Plan) -> Result<Self, Error> {
        let scenario = &plan.scenario;
        if scenario.goal.targets.is_empty() {
            return Err(Error::new(TuneProblem::NoTargets));
        }

        let fleets = Vec::from_iter(plan.fleets().chain(plan.given.fleet()));
        let fleet = match plan.fleets().min_by_key(|it| it.is_one_queue()) {
            Some(fleet) => fleet,
            None => plan.settings[0].fleet()?,
        };

        let parts = Parts::new(scenario, fleet, plan.cut)?;
        let demand = Demand::of(&parts.tuned, fleet)?;
        let effort = Effort::new(&parts.tuned, &demand, &fleets, plan.settings.len());
        Ok(Self { scenario, parts, demand, effort })
    }

    /// What this fleet is tuned on. Whether it has a long run depends on its own language-model server.
    pub fn tuned(&self, fleet: &DraftFleet) -> Result<Cow<'_, Occasion<'a>>, Error> {
        let shared = &self.parts.tuned;

        match fleet.batching.as_ref().filter(|_| !self.scenario.subject.can_replay()) {
            Some(batching) => served_by(shared, batching).map(Cow::Owned),
            None => Ok(Cow::Borrowed(shared)),
        }
    }

    pub fn trial(&self, setting: &Setting) -> Outcome {
        self.try_lean(setting).map_err(|why| Failure::new(setting.point.clone(), &why))
    }

    /// With no figure that takes time and that nobody named.
    pub fn try_lean(&self, setting: &Setting) -> Result<Trial, Error> {
        let fleet = setting.fleet()?;
        let occasion = &*self.tuned(fleet)?;
        let request =
            Request { extras: false, ..self.request(occasion, fleet, &self.effort.settings) };

        let solved = occasion.solve(&occasion.system(fleet)?, &request)?;
        Ok(self.lean(self.judge(setting, &solved)?))
    }

    /// None if nothing is held out.
    pub fn hold_out(&self, setting: &Setting) -> Option<Result<Trial, Error>> {
        let on = |occasion: &Occasion| {
            let fleet = setting.fleet()?;
            let request = self.request(occasion, fleet, &self.scenario.settings);

            self.judge(setting, &occasion.solve(&occasion.system(fleet)?, &request)?)
        };
        self.parts.held_out.as_ref().map(on)
    }

    /// For all the figures of an answer.
    pub fn request(&self, occasion: &Occasion, fleet: &DraftFleet, settings: &Settings) -> Request {
        let request = occasion.request(fleet, settings).aiming_at(&self.scenario.goal.targets);

        Request { levels: false, ..request }
    }

    /// The figures, held against the targets. A fleet whose backlog ran away in some run has none.
    pub fn judge(&self, setting: &Setting, solved: &Solved) -> Result<Trial, Error> {
        let has_run_away =
            |it: &Warning| matches!(it, Warning::OfFleet(FleetWarning::Runaways { .. }));
        if solved.remarks.warnings.iter().any(has_run_away) {
            return Err(Error::new(FleetProblem::SomeRunAway));
        }

        let is_finite = |it: &&Figure| it.value.is_finite();
        let figures = solved.figures.iter().filter(is_finite).cloned().collect();
        let trial = Trial::new(setting.point.clone(), figures, &self.scenario.goal.targets);
        let trial = trial
            .ok_or(Error::new(Unanswerable::Infinite { metric: "a target's metric".into() }))?;

        Ok(if self.scenario.output.metrics.is_empty() { trial } else { self.lean(trial) })
    }

    /// With only the fleet's own figures, and those that were named.
    pub fn lean(&self, mut trial: Trial) -> Trial {
        let Scenario { goal, output, .. } = self.scenario;
        let named = Vec::from_iter(goal.targets.iter().map(|it| &it.metric).chain(&output.metrics));
        let is_wanted = |metric: &Metric| metric.is_of_fleets() || named.contains(&metric);

        trial.metrics.retain(|figure| is_wanted(&figure.metric));
        trial
    }
}
