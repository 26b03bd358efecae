//! A replica for each request that finds none free, as functions and CI runners have it.

use super::{Autoscaler, Decision, Manner, Outline, Policy, Seen};
use crate::instant::end_of_instant;

/// Starts a replica when none is free, and stops one that has been idle for long.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OnDemand {
    /// Those that always run.
    pub min: usize,
    /// Beyond this many, requests wait.
    pub max: usize,
    /// The warm pool: this many are kept beyond what the requests present need.
    pub spare: usize,
    /// How long a replica may be idle.
    pub keep_alive: f64,
    /// Whether a request waits for the replica that it starts, rather than for the first that is free.
    pub reserves: bool,
    /// Whether a replica serves more than one request. If not, it must have one slot.
    pub reuses: bool,
}

impl Autoscaler for OnDemand {
    fn outline(&self) -> Outline {
        Outline {
            least: self.spare.clamp(self.min, self.max),
            most: self.max,
            period: f64::INFINITY,
            memory: if self.keep_alive.is_finite() { self.keep_alive } else { 0.0 },
            manner: Manner::OnDemand { reserves: self.reserves, reuses: self.reuses },
        }
    }

    fn policy(&self) -> Box<dyn Policy + '_> {
        Box::new(*self)
    }
}

impl Policy for OnDemand {
    fn look(&mut self, seen: &Seen) -> Decision {
        let size = seen.census.size();
        let in_use = (seen.census.present as usize).div_ceil(seen.slots);
        let needed = (in_use + self.spare).clamp(self.min, self.max);

        let expiry = seen.idle_since.filter(|_| size > needed).map(|since| since + self.keep_alive);
        let next_look = expiry.unwrap_or(f64::INFINITY);
        let has_expired = next_look <= end_of_instant(seen.now);

        // After one has gone it looks again at once, for the next.
        let wanted = if has_expired { size - 1 } else { size.clamp(needed, self.max) };
        Decision { wanted, next_look, is_alert: true }
    }
}
