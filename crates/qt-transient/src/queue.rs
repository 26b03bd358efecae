//! The queue, and what holds in it at a given time.

use crate::error::{Error, require};
use crate::service::Service;
use crate::steps::Steps;

/// From this many on, there is a server for everyone. It fits any `usize`.
pub(crate) const UNLIMITED: usize = 1 << 30;

/// One class of customers, who arrive one by one at random and are served in order.
///
/// ```
/// use qt_transient::{Measure, Queue, Service, Steps};
///
/// let (arrivals, servers) = (Steps::constant(2.0)?, Steps::constant(1.0)?);
/// let mut queue = Queue::new(arrivals, Service::exponential(1.0)?, servers);
/// queue.capacity = Some(1);
///
/// // It soon settles to Erlang's loss formula.
/// let mut walk = queue.walk(0, &[Measure::Block])?;
/// walk.skip(20.0)?;
/// assert!((walk.instant()?.get(Measure::Block).unwrap().value - 2.0 / 3.0).abs() < 1e-9);
/// # Ok::<(), qt_transient::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Queue {
    /// The rate of the arrivals.
    pub arrivals: Steps,
    /// The work of each.
    pub service: Service,
    /// Whole numbers. From 2³⁰ on, there is a server for everyone.
    pub servers: Steps,
    /// The speed of all who are in service; 1 by default.
    pub pace: Steps,
    /// The most present, those in service included.
    pub capacity: Option<usize>,
    /// The rate at which one who has not started gives up; 0 by default.
    pub impatience: f64,
    /// Of those who would have to wait, the share who leave at once.
    pub balk: f64,
    /// Whether servers who leave put the newest customers back in line. By default they finish them.
    pub interrupts: bool,
    /// The cv of one gamma factor of mean 1 on the arrival rate at all times, from 0 to 1.
    pub volume_cv: f64,
}

/// What holds for a while.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Regime {
    pub arrival_rate: f64,
    pub servers: usize,
    pub pace: f64,
    /// When it is over.
    pub end: f64,
}

impl Queue {
    /// With no limit on the line, endless patience and a known volume.
    pub fn new(arrivals: Steps, service: Service, servers: Steps) -> Self {
        Self {
            arrivals,
            service,
            servers,
            pace: Steps::ones(),
            capacity: None,
            impatience: 0.0,
            balk: 0.0,
            interrupts: false,
            volume_cv: 0.0,
        }
    }

    pub(crate) fn check(&self, present: usize) -> Result<(), Error> {
        let Self { impatience, balk, volume_cv, .. } = *self;

        require!(
            self.servers.values().iter().all(|servers| servers.fract() == 0.0),
            "the servers must be whole numbers"
        );
        require!(!self.pace.values().contains(&0.0), "the pace must be above 0");
        require!(
            impatience >= 0.0 && impatience.is_finite(),
            "the rate of giving up is {impatience}, but must be 0 or more"
        );
        require!((0.0..=1.0).contains(&balk), "the share who balk is {balk}, not from 0 to 1");
        require!(
            (0.0..=1.0).contains(&volume_cv),
            "the volume's cv is {volume_cv}, not from 0 to 1"
        );
        require!(present <= self.room(), "{present} are present, with room for {}", self.room());
        Ok(())
    }

    /// The most present.
    pub(crate) fn room(&self) -> usize {
        self.capacity.unwrap_or(UNLIMITED).min(UNLIMITED)
    }

    /// The rate at which one server finishes, in the long run.
    pub(crate) fn service_rate(&self, regime: &Regime) -> f64 {
        regime.pace / self.service.mean()
    }

    pub(crate) fn regime(&self, time: f64) -> Regime {
        let arrivals = self.arrivals.at(time);
        let without = self.regime_without_arrivals(time);

        Regime { arrival_rate: arrivals.value, end: without.end.min(arrivals.end), ..without }
    }

    /// What holds for those who are present already: nobody who comes later can delay them.
    pub(crate) fn regime_without_arrivals(&self, time: f64) -> Regime {
        let servers = self.servers.at(time);
        let pace = self.pace.at(time);

        Regime {
            arrival_rate: 0.0,
            servers: (servers.value as usize).min(UNLIMITED),
            pace: pace.value,
            end: servers.end.min(pace.end),
        }
    }
}
