//! The metric that an autoscaler follows, as late and as coarse as it reaches it.

use super::memory::{Past, Window};
use super::{Census, Seen, Totals};

/// A difference of two long sums is off by less than this, so that 70% is not cut down to 69%.
pub(super) const ROUNDING: f64 = 1e-6;

/// What is measured.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Signal {
    /// The share of the ready replicas' slots that are in use.
    Busy,
    /// The attempts that wait or are in service.
    Present,
    /// Those that wait.
    Waiting,
    /// Those that are sent in a unit of time.
    Rate,
}

/// A signal, and the value at which it is to be held.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Goal {
    /// What is measured.
    pub signal: Signal,
    /// Above 0.
    pub target: f64,
    /// Whether the target of a count or a rate is for each replica, rather than for all together.
    pub is_per_replica: bool,
    /// The signal is a mean over this long; 0 for a count at an instant.
    pub window: f64,
    /// How old it is when it is read.
    pub delay: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Reading {
    pub value: f64,
    /// The replicas that it speaks for. Of a busy share, those that were ready all through its window.
    pub replicas: usize,
}

pub(super) struct Meter {
    signal: Signal,
    period: f64,
    window: Window,
    /// The sums of the signal; or the signal itself, if its window has no length.
    values: Past<f64>,
    ready_sums: Past<f64>,
    /// Those that were ready from one look to the next.
    steady: Past<u32>,
    last_ready: u32,
}

impl Signal {
    /// Whether it has a value at an instant, and needs no window.
    pub fn is_a_count(self) -> bool {
        matches!(self, Self::Present | Self::Waiting)
    }

    pub(super) fn sum(self, totals: &Totals) -> f64 {
        match self {
            Self::Busy => totals.in_service - totals.leaving,
            Self::Present => totals.present,
            Self::Waiting => totals.waiting,
            Self::Rate => totals.sent,
        }
    }

    pub(super) fn count(self, census: &Census) -> f64 {
        f64::from(if self == Self::Waiting { census.waiting() } else { census.present })
    }
}

impl Meter {
    /// It is to be read once in each period, from time 0.
    pub fn new(goal: &Goal, period: f64) -> Self {
        let length = if goal.signal.is_a_count() { goal.window } else { goal.window.max(period) };
        let window = Window::new(length, goal.delay, period);

        Self {
            signal: goal.signal,
            period,
            window,
            values: Past::reaching(window),
            ready_sums: Past::reaching(window),
            steady: Past::reaching(window),
            last_ready: 0,
        }
    }

    /// None while there is nothing to read.
    pub fn read(&mut self, seen: &Seen) -> Option<Reading> {
        let replicas = seen.census.ready as usize;

        if self.window.start == self.window.end {
            self.values.record(self.signal.count(&seen.census));
            let value = self.values.ago((self.window.end - ROUNDING).ceil() as usize)?;
            return (seen.now > 0.0).then_some(Reading { value, replicas });
        }

        self.values.record(self.signal.sum(&seen.totals));
        match self.signal {
            Signal::Busy => self.busy_share(seen),
            _ => Some(Reading { value: self.values.mean(self.window)?, replicas }),
        }
    }

    fn busy_share(&mut self, seen: &Seen) -> Option<Reading> {
        self.record_ready(seen);

        let slots = self.ready_sums.mean(self.window)? * seen.slots as f64;
        let busy = self.values.mean(self.window)?;

        let first_stretch = (self.window.start - ROUNDING) as usize;
        let replicas = self.steady.at_most_ago(first_stretch).min(seen.census.ready) as usize;
        (replicas > 0).then(|| Reading { value: (busy / slots).clamp(0.0, 1.0), replicas })
    }

    /// Replicas that need no time to start are ready just after the look that orders them, which only
    /// the sum shows.
    fn record_ready(&mut self, seen: &Seen) {
        let ready = seen.census.ready;
        let mean = self.ready_sums.ago(0).map(|sum| (seen.totals.ready - sum) / self.period);
        let has_grown = mean.is_some_and(|mean| mean < f64::from(ready) * (1.0 - ROUNDING));

        self.steady.record(if has_grown { self.last_ready.min(ready) } else { ready });
        self.ready_sums.record(seen.totals.ready);
        self.last_ready = ready;
    }
}
