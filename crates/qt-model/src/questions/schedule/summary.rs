//! A schedule that meets its targets, as an answer gives it.

use qt_dist::Law;

use crate::answer::sizing::{Alternative, Interval, Plan, Sizing};
use crate::error::Error;
use crate::methods::solved::Solved;
use crate::questions::aside;
use crate::questions::finding::Finding;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::scenario::traffic::Traffic;
use crate::system::process::Process;
use crate::system::rules::Servers;
use crate::target::listed;
use crate::units::text::{HOUR, rounded, time_text};
use crate::vocabulary::vary::Vary;

/// The digits of server-hours in a sentence.
pub(super) const DIGITS: usize = 4;

/// The traffic of the interval that brings the most work.
#[derive(Debug, Clone, Copy)]
pub(super) struct Busiest {
    pub arrival_rate: f64,
    pub service_mean: f64,
}

impl Busiest {
    fn traffic(self) -> Result<Traffic, Error> {
        let arrivals = Process::poisson(1.0 / self.arrival_rate)?;
        Ok(Traffic::known(arrivals, Law::exponential(self.service_mean)?))
    }
}

/// A schedule, with its figures in each interval and over the whole.
pub(super) struct Summary {
    pub plan: Plan,
    pub solved: Solved,
    peak: usize,
    hours: f64,
}

impl Summary {
    /// There is one interval at least. `solved` is of them all. The fixed fleet is at first the peak.
    pub fn of(intervals: Vec<Interval>, solved: Solved) -> Self {
        let peak = intervals.iter().map(|interval| interval.servers).max().unwrap_or(1);
        let hours: f64 = intervals.iter().map(|interval| interval.length / HOUR).sum();
        let server_hours = |interval: &Interval| interval.servers as f64 * interval.length / HOUR;

        let plan = Plan {
            server_hours: intervals.iter().map(server_hours).sum(),
            intervals,
            daily: false,
            fixed_servers: peak,
            fixed_server_hours: peak as f64 * hours,
            rates: Vec::new(),
            ahead: None,
            cover: None,
            clock: None,
            has_weekdays: false,
        };
        Self { plan, solved, peak, hours }
    }

    pub fn set_fixed_fleet(&mut self, servers: usize) {
        self.plan.fixed_servers = servers;
        self.plan.fixed_server_hours = servers as f64 * self.hours;
    }

    /// Erlang's size for the busiest interval stands beside it, if that is given.
    pub fn finding(
        self,
        scenario: &Scenario,
        queue: &DraftQueue,
        busiest: Option<Busiest>,
    ) -> Result<Finding, Error> {
        queue.room.capacity(&Servers::Fixed(self.peak))?;

        let traffic = busiest.map(Busiest::traffic).transpose()?;
        let erlang = traffic.map(|traffic| aside::erlang(scenario, &queue.with_traffic(traffic)));

        let sizing = Sizing {
            vary: Vary::Servers,
            value: self.peak as f64,
            headroom: None,
            headroom_sentence: None,
            range: None,
            roster: scenario.goal.roster(self.peak as f64),
            targets: scenario.goal.targets.clone(),
            sentence: self.sentence(&listed(&scenario.goal.targets)),
            explanation: Some(self.explanation(erlang.as_ref())),
            alternatives: Vec::from_iter(erlang),
            curve: Vec::new(),
        };

        let finding = Finding::new(queue.clone().into(), self.describe(), self.solved);
        Ok(Finding { sizing: Some(sizing), plan: Some(self.plan), ..finding })
    }

    fn describe(&self) -> String {
        format!(
            "{} intervals of {}{}, checked as a whole so that backlog carries over",
            self.plan.intervals.len(),
            time_text(self.plan.intervals[0].length, true),
            self.cycle().map(|cycle| format!(" by time of {cycle}")).unwrap_or_default()
        )
    }

    /// What the log was folded into.
    fn cycle(&self) -> Option<&'static str> {
        self.plan.daily.then_some(if self.plan.has_weekdays { "week" } else { "day" })
    }

    fn sentence(&self, targets: &str) -> String {
        let each = self.cycle().map(|cycle| format!(" a {cycle}")).unwrap_or_default();
        let size = |peak: usize, hours: f64| {
            format!("at most {peak} servers and {} server-hours", rounded(hours, DIGITS))
        };
        let hindsight = size(self.peak, self.plan.server_hours);

        let Some(ahead) = &self.plan.ahead else {
            return format!(
                "This schedule keeps {targets} in every interval, with {hindsight}{each}."
            );
        };
        let peak = self.plan.intervals.iter().filter_map(|interval| interval.ahead).max();

        format!(
            "For {targets} on a {} not yet seen, plan the servers under `ahead`: {}{each}. \
             In hindsight, this log needed {hindsight}.",
            self.cycle().unwrap_or("day"),
            size(peak.unwrap_or(0), ahead.server_hours),
        )
    }

    fn explanation(&self, erlang: Option<&Alternative>) -> String {
        let Self { plan, peak, hours, .. } = self;
        let at_peak = rounded(*peak as f64 * hours, DIGITS);
        let mut explanation = format!("A fixed fleet of {peak} takes {at_peak}.");

        if plan.fixed_servers != *peak {
            explanation += &format!(
                " One of {} takes {}, and meets the targets over the whole log, \
                 though not in each interval.",
                plan.fixed_servers,
                rounded(plan.fixed_server_hours, DIGITS)
            );
        }
        if let Some(servers) = erlang.and_then(|erlang| erlang.value) {
            explanation += &format!(" Erlang's formula gives {servers} for the busiest interval.");
        }
        explanation
    }
}
