//! Autoscalers. Each is a small module that sees observations, and returns a wanted size.
//!
//! A new one implements [`Autoscaler`] for its settings and [`Policy`] for what it remembers. Nothing
//! else in the simulator names it.

mod behavior;
mod hpa;
mod keda;
mod knative;
mod memory;
mod meter;
mod on_demand;
#[cfg(test)]
mod tests;
mod timetable;

use std::fmt::Debug;

pub use self::behavior::{Behavior, Limit, Rules, Select};
pub use self::hpa::Hpa;
pub use self::keda::Keda;
pub use self::knative::Knative;
pub use self::meter::{Goal, Signal};
pub use self::on_demand::OnDemand;
pub use self::timetable::Timetable;

/// The settings of an autoscaler.
pub trait Autoscaler: Debug + Send + Sync {
    /// What must be known of it before a run.
    fn outline(&self) -> Outline;

    /// The autoscaler as it is at time 0.
    fn policy(&self) -> Box<dyn Policy + '_>;
}

/// An autoscaler in one run.
pub trait Policy {
    /// It first looks at time 0, before anybody has come, and from then on when it asks to.
    fn look(&mut self, seen: &Seen) -> Decision;
}

/// The bounds and the scales of an autoscaler.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Outline {
    /// The fewest replicas that it ever wants.
    pub least: usize,
    /// The most.
    pub most: usize,
    /// About the time between two of its regular looks; infinite if it has none.
    pub period: f64,
    /// How long it remembers.
    pub memory: f64,
    /// How its replicas are used.
    pub manner: Manner,
}

/// Which replica a shared queue fills first, and which goes when there are too many.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// The least busy is filled, and the newest goes.
    Spreads,
    /// The newest is filled, so that the others fall idle. The longest idle goes.
    Packs,
    /// The same, and a request that finds none free has one started, so a full fleet is not yet full.
    OnDemand {
        /// Whether it waits for that very replica.
        reserves: bool,
        /// Whether a replica that has served a request takes another.
        reuses: bool,
    },
}

/// What a policy sees.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Seen {
    /// The time.
    pub now: f64,
    /// Of each replica.
    pub slots: usize,
    /// The fleet at this instant.
    pub census: Census,
    /// Its sums since time 0. The mean over a window is the difference of two, over its length.
    pub totals: Totals,
    /// Since when the longest idle replica has been so. Only a policy that packs is told.
    pub idle_since: Option<f64>,
}

/// The counts of one instant.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Census {
    /// Replicas that take requests.
    pub ready: u32,
    /// Those that have been ordered, and do not yet.
    pub starting: u32,
    /// Those that have been told to stop, and are finishing what they have.
    pub draining: u32,
    /// Attempts anywhere in the fleet.
    pub present: u32,
    /// Those of them in service.
    pub in_service: u32,
    /// Those of them that hold a slot of a draining replica.
    pub leaving: u32,
}

/// The counts of a [`Census`], each times the time for which it held.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Totals {
    /// Of all replicas.
    pub replicas: f64,
    /// Of the ready ones.
    pub ready: f64,
    /// Of the attempts present.
    pub present: f64,
    /// Of the square of that.
    pub present_squares: f64,
    /// Of those that wait.
    pub waiting: f64,
    /// Of those in service.
    pub in_service: f64,
    /// Of those that hold a slot of a draining replica.
    pub leaving: f64,
    /// The attempts that have been sent, refused ones too. It is a plain count.
    pub sent: f64,
}

/// What a policy makes of a look.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Decision {
    /// The replicas that are to be ready or starting.
    pub wanted: usize,
    /// When to look again; infinite for never.
    pub next_look: f64,
    /// Whether to look after every event until then, too.
    pub is_alert: bool,
}

impl Manner {
    pub(super) fn reserves(self) -> bool {
        matches!(self, Self::OnDemand { reserves: true, .. })
    }
}

impl Outline {
    /// Of a fleet that always has this many.
    pub(super) fn fixed(replicas: usize) -> Self {
        Self {
            least: replicas,
            most: replicas,
            period: f64::INFINITY,
            memory: 0.0,
            manner: Manner::Spreads,
        }
    }
}

impl Census {
    /// The replicas that an autoscaler counts as its own.
    pub fn size(&self) -> usize {
        (self.ready + self.starting) as usize
    }

    /// The replicas that are paid for.
    pub fn replicas(&self) -> u32 {
        self.ready + self.starting + self.draining
    }

    /// The attempts that are not in service.
    pub fn waiting(&self) -> u32 {
        self.present - self.in_service
    }
}

impl Totals {
    /// Adds a time in which the census did not change.
    #[inline(always)]
    pub fn spend(&mut self, census: &Census, time: f64) {
        let present = f64::from(census.present);

        self.replicas += time * f64::from(census.replicas());
        self.ready += time * f64::from(census.ready);
        self.present += time * present;
        self.present_squares += time * present * present;
        self.waiting += time * f64::from(census.waiting());
        self.in_service += time * f64::from(census.in_service);
        self.leaving += time * f64::from(census.leaving);
    }
}
