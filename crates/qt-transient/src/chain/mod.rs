//! Moving the law of the queue through time, by randomisation.
//!
//! Let a Poisson clock tick faster than anything happens. At each tick the queue makes one move, or
//! none. The law after a time is then the law after `k` ticks, averaged over the Poisson law of `k`.
//! With exponential service that is exact. With a memory, a tick is a step of Euler's method for the
//! closure, and the average takes out nearly all of that method's error.
//!
//! | module | its job |
//! |---|---|
//! | `jumps` | a change of the servers, or one arrival |
//! | `frame` | the columns that may be reached, the clock's rate, and the chances of each move |
//! | `sheet`, `tick`, `loops`, `unhindered` | one tick |
//! | `burst` | up to some thousand ticks, and their average |
//! | `regime` | bursts, until the rates change or the law has settled |
//! | this one | one regime after another |

mod burst;
mod frame;
mod jumps;
mod loops;
mod regime;
mod sheet;
mod tick;
mod unhindered;

use std::ops::Range;

pub(crate) use self::frame::at_most;
use crate::budget::Budget;
use crate::error::Error;
use crate::queue::{Queue, Regime};
use crate::state::State;

/// Who is followed. A state that is no longer of interest is dropped, and its chance with it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Follow {
    /// The queue as it is.
    Queue,
    /// The same, until nobody waits.
    Backlog,
    /// With no more arrivals: those ahead of one customer, until that one starts or gives up.
    Customer,
    /// With no more arrivals: until nobody waits.
    Waiters,
    /// With no more arrivals: until nobody is left.
    Everyone,
}

/// The queue on one day, and how finely it is followed.
#[derive(Clone, Copy)]
pub(crate) struct Chain<'a> {
    pub queue: &'a Queue,
    /// On the arrival rate.
    pub factor: f64,
    /// A state at the edge with a smaller chance than this is dropped.
    pub negligible: f64,
    pub budget: &'a Budget,
}

/// A stretch of time in one regime.
pub(crate) struct Leg {
    pub start: f64,
    pub length: f64,
    /// The mean time spent in each state.
    pub time_in: State,
    /// The clock's rate, and the chance that is left after each tick. After the last it stays.
    pub rate: f64,
    pub masses: Vec<f64>,
}

impl Leg {
    /// Its end; or the time by which nothing was left to follow.
    pub fn busy_until(&self) -> f64 {
        let has_ended = self.masses.last() == Some(&0.0);
        let busy_for = if has_ended { self.masses.len() as f64 / self.rate } else { self.length };

        self.start + busy_for.min(self.length)
    }
}

impl Follow {
    fn has_arrivals(self) -> bool {
        matches!(self, Self::Queue | Self::Backlog)
    }

    /// The first column of a layer that is of interest.
    fn floor(self, excess: usize, servers: usize, queue: &Queue) -> usize {
        match self {
            Self::Queue => 0,
            Self::Customer => servers,
            Self::Backlog | Self::Waiters => {
                servers + usize::from(excess == 0 || !queue.interrupts)
            }
            Self::Everyone => usize::from(excess == 0),
        }
    }
}

impl Chain<'_> {
    pub fn regime(&self, time: f64, follow: Follow) -> Regime {
        if !follow.has_arrivals() {
            return self.queue.regime_without_arrivals(time);
        }

        let usual = self.queue.regime(time);
        Regime { arrival_rate: self.factor * usual.arrival_rate, ..usual }
    }

    /// The state with the servers that are on duty at a time.
    pub fn staffed(&self, state: State, time: f64, follow: Follow) -> State {
        let servers = self.queue.regime_without_arrivals(time).servers;
        let mut state = state.restaffed(servers, self.queue);

        for (excess, layer) in state.layers.iter_mut().enumerate() {
            layer.keep(follow.floor(excess, servers, self.queue)..usize::MAX);
        }
        state
    }

    /// The state just before the end of a time, or once nothing is left of it. `watch` sees each leg.
    pub fn run(
        &self,
        mut state: State,
        time: Range<f64>,
        follow: Follow,
        mut watch: impl FnMut(Leg),
    ) -> Result<State, Error> {
        let mut now = time.start;

        while now < time.end && !state.is_empty() {
            let regime = self.regime(now, follow);
            let end = regime.end.min(time.end);

            state = self.staffed(state, now, follow);
            state = self.run_regime(state, now..end, &regime, follow, &mut watch)?;
            now = end;
        }
        Ok(state)
    }

    /// The queue's state at the end of a time within one regime, and its mean over that time.
    pub fn run_and_average(&self, state: State, time: Range<f64>) -> Result<Averaged, Error> {
        let state = self.staffed(state, time.start, Follow::Queue);
        let length = time.end - time.start;

        let mut mean = state.blank();
        let end = self.run(state, time, Follow::Queue, |leg| {
            mean.add(1.0 / length, &leg.time_in);
        })?;

        mean.slack = end.slack;
        mean.trim(self.negligible);
        mean.scale(1.0 / mean.mass());
        Ok(Averaged { end, mean })
    }
}

pub(crate) struct Averaged {
    pub end: State,
    pub mean: State,
}
