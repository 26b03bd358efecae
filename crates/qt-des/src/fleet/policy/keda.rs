//! KEDA: it takes a fleet to zero and back, and leaves all other sizes to an HPA.

use super::hpa::{Controller, Hpa};
use super::memory::Beat;
use super::meter::Signal;
use super::{Autoscaler, Decision, Outline, Policy, Seen};
use crate::instant::end_of_instant;

/// Polls a trigger, and stops all replicas once that has long been quiet.
#[derive(Debug, Clone, PartialEq)]
pub struct Keda {
    /// It rules while there are replicas. Its `min` is at least 1, and is where a fleet wakes to.
    pub hpa: Hpa,
    /// Whether it ever stops them all.
    pub goes_to_zero: bool,
    /// The time between two polls.
    pub polling: f64,
    /// How long the trigger must have been quiet.
    pub cooldown: f64,
    /// The trigger is active while its value is above this.
    pub activation: f64,
}

struct Operator<'a> {
    keda: &'a Keda,
    controller: Controller<'a>,
    polls: Beat,
    /// The metric at the HPA's latest look.
    latest: f64,
    last_active: f64,
}

impl Autoscaler for Keda {
    fn outline(&self) -> Outline {
        let of_hpa = self.hpa.outline();
        if !self.goes_to_zero {
            return of_hpa;
        }

        Outline {
            least: 0,
            period: of_hpa.period.min(self.polling),
            memory: of_hpa.memory.max(self.cooldown + self.polling),
            ..of_hpa
        }
    }

    fn policy(&self) -> Box<dyn Policy + '_> {
        if !self.goes_to_zero {
            return self.hpa.policy();
        }

        Box::new(Operator {
            keda: self,
            controller: Controller::new(&self.hpa),
            polls: Beat::new(0.0, self.polling),
            latest: 0.0,
            last_active: 0.0,
        })
    }
}

impl Policy for Operator<'_> {
    fn look(&mut self, seen: &Seen) -> Decision {
        let mut wanted = seen.census.size();

        if self.controller.beat.strikes(seen.now) {
            let reading = self.controller.meter.read(seen);
            self.latest = reading.map_or(0.0, |it| it.value);

            // An HPA leaves a fleet of none alone.
            if wanted > 0 {
                wanted = self.controller.decide(reading, wanted, seen.now);
            }
        }
        if self.polls.strikes(seen.now) {
            wanted = self.poll(seen, wanted);
        }

        let next_look = self.polls.next.min(self.controller.beat.next);
        Decision { wanted, next_look, is_alert: false }
    }
}

impl Operator<'_> {
    fn poll(&mut self, seen: &Seen, size: usize) -> usize {
        if self.trigger(seen) > self.keda.activation {
            self.last_active = seen.now;
            return size.max(self.keda.hpa.min);
        }

        let has_cooled = self.last_active + self.keda.cooldown <= end_of_instant(seen.now);
        if has_cooled { 0 } else { size }
    }

    /// A fleet of none has no busy share, so there the requests present stand in.
    fn trigger(&self, seen: &Seen) -> f64 {
        let goal = &self.keda.hpa.goal;
        let is_fresh = goal.signal.is_a_count() && goal.window == 0.0 && goal.delay == 0.0;

        if is_fresh || goal.signal == Signal::Busy {
            goal.signal.count(&seen.census)
        } else {
            self.latest
        }
    }
}
