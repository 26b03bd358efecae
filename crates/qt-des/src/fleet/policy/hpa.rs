//! The horizontal pod autoscaler of Kubernetes.

use super::behavior::{Behavior, Brake};
use super::memory::Beat;
use super::meter::{Goal, Meter, ROUNDING, Reading, Signal};
use super::{Autoscaler, Decision, Manner, Outline, Policy, Seen};

/// Kubernetes holds a utilisation in whole percent, and any other metric in thousandths.
const PERCENT: f64 = 100.0;
const THOUSANDTHS: f64 = 1000.0;

/// Multiplies the replicas by the ratio of a metric to its target.
#[derive(Debug, Clone, PartialEq)]
pub struct Hpa {
    /// The fewest replicas.
    pub min: usize,
    /// The most.
    pub max: usize,
    /// The time between two looks.
    pub period: f64,
    /// What it follows.
    pub goal: Goal,
    /// How fast.
    pub behavior: Behavior,
}

pub(super) struct Controller<'a> {
    hpa: &'a Hpa,
    pub beat: Beat,
    pub meter: Meter,
    brake: Brake<'a>,
    /// The units of the metric in 1, and the target in those units.
    scale: f64,
    target: f64,
}

impl Autoscaler for Hpa {
    fn outline(&self) -> Outline {
        Outline {
            least: self.min,
            most: self.max,
            period: self.period,
            memory: self.behavior.memory() + self.goal.window.max(self.period) + self.goal.delay,
            manner: Manner::Spreads,
        }
    }

    fn policy(&self) -> Box<dyn Policy + '_> {
        Box::new(Controller::new(self))
    }
}

impl Policy for Controller<'_> {
    fn look(&mut self, seen: &Seen) -> Decision {
        let mut wanted = seen.census.size();

        if self.beat.strikes(seen.now) {
            let reading = self.meter.read(seen);
            wanted = self.decide(reading, wanted, seen.now);
        }
        Decision { wanted, next_look: self.beat.next, is_alert: false }
    }
}

impl<'a> Controller<'a> {
    pub fn new(hpa: &'a Hpa) -> Self {
        let scale = if hpa.goal.signal == Signal::Busy { PERCENT } else { THOUSANDTHS };
        let target = hpa.goal.target * scale;

        Self {
            hpa,
            beat: Beat::new(0.0, hpa.period),
            meter: Meter::new(&hpa.goal, hpa.period),
            brake: Brake::new(&hpa.behavior),
            scale,
            target: if (target - target.round()).abs() < ROUNDING {
                target.round()
            } else {
                target
            },
        }
    }

    /// The size that follows from one pass of the loop.
    pub fn decide(&mut self, reading: Option<Reading>, size: usize, now: f64) -> usize {
        let Hpa { min, max, .. } = *self.hpa;

        let allowed = match reading {
            _ if size < min || size > max => size,
            Some(reading) => self.brake.allow(self.propose(reading, size), size, now),
            // The size that it finds counts as its first proposal.
            None if now == 0.0 => self.brake.allow(size, size, now),
            None => size,
        };

        let wanted = allowed.min(max).max(min);
        if wanted != size {
            self.brake.note_change(size, wanted, now);
        }
        wanted
    }

    /// The size at which the metric would meet its target.
    fn propose(&self, reading: Reading, size: usize) -> usize {
        let goal = &self.hpa.goal;
        let ratio = whole(reading.value * self.scale) / self.target;

        if size == 0 {
            return ratio.ceil() as usize;
        }
        if goal.signal != Signal::Busy && goal.is_per_replica {
            let is_near = self.tolerates(ratio / size as f64);
            return if is_near { size } else { ratio.ceil() as usize };
        }
        if goal.signal == Signal::Busy && ratio > 1.0 && reading.replicas < size {
            return self.propose_with_newcomers(reading, size);
        }
        if self.tolerates(ratio) { size } else { (ratio * reading.replicas as f64).ceil() as usize }
    }

    /// On the way up, replicas that have no metric yet count as idle, and never turn it round.
    fn propose_with_newcomers(&self, reading: Reading, size: usize) -> usize {
        let share = reading.value * reading.replicas as f64 / size as f64;
        let ratio = whole(share * self.scale) / self.target;

        if ratio < 1.0 || self.tolerates(ratio) {
            size
        } else {
            (ratio * size as f64).ceil() as usize
        }
    }

    fn tolerates(&self, ratio: f64) -> bool {
        let Behavior { up, down, .. } = &self.hpa.behavior;

        (1.0 - down.tolerance..=1.0 + up.tolerance).contains(&ratio)
    }
}

fn whole(value: f64) -> f64 {
    (value + ROUNDING).floor()
}
