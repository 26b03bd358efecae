//! Replicas that follow the clock.

use super::{Autoscaler, Decision, Manner, Outline, Policy, Seen};
use crate::Schedule;
use crate::instant::end_of_instant;

/// Wants as many replicas as a schedule says.
#[derive(Debug, Clone, PartialEq)]
pub struct Timetable {
    /// Of whole numbers.
    pub replicas: Schedule,
}

/// The step that a timetable has reached.
struct Cursor<'a> {
    replicas: &'a Schedule,
    number: u64,
}

impl Autoscaler for Timetable {
    fn outline(&self) -> Outline {
        let values = self.replicas.values();

        Outline {
            least: values.iter().copied().fold(f64::INFINITY, f64::min) as usize,
            most: values.iter().copied().fold(0.0, f64::max) as usize,
            period: self.replicas.period() / values.len() as f64,
            memory: self.replicas.period(),
            manner: Manner::Packs,
        }
    }

    fn policy(&self) -> Box<dyn Policy + '_> {
        Box::new(Cursor { replicas: &self.replicas, number: self.replicas.first_step() })
    }
}

impl Policy for Cursor<'_> {
    fn look(&mut self, seen: &Seen) -> Decision {
        while self.replicas.step(self.number).end <= end_of_instant(seen.now) {
            self.number += 1;
        }

        let step = self.replicas.step(self.number);
        Decision { wanted: step.value as usize, next_look: step.end, is_alert: false }
    }
}
