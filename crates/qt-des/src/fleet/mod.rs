//! A fleet of replicas: a balancer before it, an autoscaler above it, and clients that retry.
//!
//! The events engine knows servers that are all alike and customers who come once. Here a request may
//! be sent several times, and a server belongs to a replica that starts, drains and stops. So a fleet
//! has an event loop of its own, and shares the draws, the tallies and the intervals.
//!
//! ```text
//! traffic ─► clients ─► balancer ─► a line ─► a slot on the floor
//!               ▲                      replicas ◄── policy ◄── what it sees
//!               └── timeouts and refusals
//! ```
//!
//! | part | its one job |
//! |---|---|
//! | `stage`, `long_run` | check the fleet, and prepare what every run needs |
//! | `run` | takes the events in order |
//! | `traffic`, `work` | say when requests come, and what each asks for |
//! | `clients` | times attempts out, and retries them |
//! | `site` | puts attempts in lines and slots |
//! | `replicas`, `balancer` | know which replicas there are, and pick one |
//! | `floor` | does the work: in slots, or by [`batching`] |
//! | [`policy`] | says how many replicas are wanted |
//! | `books`, `sheet`, `findings` | measure |

mod attempts;
mod balancer;
pub mod batching;
mod books;
mod clients;
mod findings;
mod floor;
mod long_run;
pub mod policy;
mod ranking;
mod repeat;
mod replicas;
mod run;
mod sheet;
mod site;
mod stage;
mod statistic;
mod traffic;
mod work;

use std::sync::Arc;

use qt_dist::Law;

pub use self::balancer::Balance;
use self::batching::Batching;
pub use self::clients::Client;
use self::findings::Findings;
use self::policy::{Autoscaler, Outline};
pub use self::run::MOST_PRESENT;
use self::stage::Stage;
pub use self::statistic::FleetStatistic;
use crate::runs::Runs;
use crate::{Error, Schedule, Simulation, Span, SpanOutcome, System, Watch};

/// Replicas that are all alike.
#[derive(Debug, Clone)]
pub struct Fleet {
    /// Those that are ready at time 0.
    pub replicas: usize,
    /// The requests that one replica serves at once; `usize::MAX` for no limit.
    pub slots: usize,
    /// For a fleet of one replica: its slots by the clock, in place of those. It is then a queue with shifts.
    pub shifts: Option<Schedule>,
    /// How a request finds its replica.
    pub balance: Balance,
    /// The time from the order for a replica until it takes requests; None if there is none.
    pub startup: Option<Law>,
    /// None if nobody is turned away.
    pub room: Option<Room>,
    /// None for a fixed fleet.
    pub autoscaler: Option<Arc<dyn Autoscaler>>,
    /// None if each request is sent once, and awaited for ever.
    pub client: Option<Client>,
    /// None if each request takes its own service time.
    pub batching: Option<Batching>,
}

/// The most that may be present at each queue, those in service included.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Room {
    /// So many for each slot that serves the queue.
    pub per_slot: f64,
    /// And so many more.
    pub fixed: usize,
}

/// The figures of a fleet.
#[derive(Debug, Clone, Default)]
pub struct FleetOutcome {
    /// Of the span, or of the long run. It has no classes and no levels.
    pub figures: SpanOutcome,
    /// The requests that each run of the long run discarded first.
    pub warm_up: u64,
    /// The runs of the long run that ended with a backlog that had run away.
    pub runaways: usize,
    /// The last requests would have waited for ever, so a replica was started for them.
    pub was_stranded: bool,
}

impl Fleet {
    /// Simulates it over a span, or else in the long run. `system` is one queue, which gives the traffic,
    /// the patience and the order of service; its servers and its capacity are left aside.
    pub fn run(
        &self,
        system: &System,
        span: Option<&Span>,
        settings: &Simulation,
        watch: &dyn Watch,
    ) -> Result<FleetOutcome, Error> {
        let stage = Stage::new(self, system, span, settings, watch)?;
        let runs = Runs::carry_out(&stage, watch)?;

        let mut outcome = Findings::new(&stage, &runs.groups).outcome();
        outcome.figures.warnings.extend(runs.warning());
        Ok(outcome)
    }

    /// That of its autoscaler, or of a fleet that never changes.
    pub fn outline(&self) -> Outline {
        self.autoscaler.as_ref().map_or(Outline::fixed(self.replicas), |it| it.outline())
    }
}

impl Room {
    /// The most present in a queue that has so many slots.
    pub fn capacity(self, slots: f64) -> f64 {
        /// So that 1.1 for each of 10 slots is 11, and not 12.
        const ROUNDING: f64 = 1e-9;

        self.per_slot * slots + self.fixed as f64 - ROUNDING
    }

    fn admits(self, present: usize, slots: usize) -> bool {
        (present as f64) < self.capacity(slots as f64)
    }
}
