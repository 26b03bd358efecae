//! What can be asked of a row.

use crate::error::{Error, require};
use crate::queue::Queue;

/// A figure of a [`Row`](crate::Row). Counts are averages over its time. Waits and shares are of those
/// who arrive in it, however much later they leave; one who gives up counts with the time spent.
///
/// ```
/// use qt_transient::{Measure, Queue, Service, Steps};
///
/// // The one server is away for the first hour.
/// let servers = Steps::new(&[(1.0, 0.0), (99.0, 1.0)])?;
/// let queue = Queue::new(Steps::constant(1e-9)?, Service::exponential(1.0)?, servers);
/// let row = queue.walk(0, &[Measure::Wait])?.row(1.0)?;
///
/// assert!((row.get(Measure::Wait).unwrap().value - 0.5).abs() < 1e-4);
/// assert_eq!(row.get(Measure::WaitOver(0.5)), None); // It was not asked for.
/// # Ok::<(), qt_transient::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Measure {
    /// The mean number present.
    InSystem,
    /// The mean number present and not in service.
    InQueue,
    /// The standard deviation of the number present.
    InSystemSd,
    /// The share of time with this many or more present.
    AtLeast(usize),
    /// The share of time with this many present.
    Exactly(usize),
    /// Completions per unit of time.
    Throughput,
    /// The share of server time that is busy, overtime included; 0 if the servers are ever unlimited.
    Utilization,

    /// The share of all arrivals who never wait.
    NoWait,
    /// The share of all arrivals who are admitted and wait, or balk.
    Waits,
    /// The share of all arrivals who are turned away.
    Block,
    /// The share of all arrivals who give up, or balk.
    Abandon,
    /// The share of all arrivals whose service starts within this time.
    ServiceLevel(f64),

    /// The mean time that the admitted spend out of service.
    Wait,
    /// The share of the admitted who wait longer than this.
    WaitOver(f64),
    /// The least wait that this share of them do not exceed.
    WaitQuantile(f64),
    /// Their mean time from arrival to leaving.
    Response,
    /// Its standard deviation.
    ResponseSd,
    /// The least such time that this share of them do not exceed.
    ResponseQuantile(f64),
    /// Mean response over mean service.
    Slowdown,
    /// The mean number of times that the service of one of them is interrupted.
    Interruptions,
}

/// A figure, and how far the numerical work may have moved it.
///
/// ```
/// use qt_transient::{Measure, Queue, Service, Steps};
///
/// // With a server for everyone, the mean number present is 1 − exp(−t).
/// let servers = Steps::constant(1e10)?;
/// let queue = Queue::new(Steps::constant(1.0)?, Service::exponential(1.0)?, servers);
/// let mut walk = queue.walk(0, &[Measure::InSystem])?;
/// walk.skip(2.0)?;
///
/// let present = walk.instant()?.get(Measure::InSystem).unwrap();
/// assert!((present.value - (1.0 - (-2.0_f64).exp())).abs() <= present.error);
/// # Ok::<(), qt_transient::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Estimate {
    /// The figure.
    pub value: f64,
    /// A bound on what was cut from the chain, plus an estimate for any quadrature. Infinite if unknown.
    pub error: f64,
}

/// The work that some measures take.
#[derive(Debug, Clone, Default)]
pub(crate) struct Wanted {
    pub measures: Vec<Measure>,
    pub levels: bool,
    /// The time that those who are left at the end of a row still wait.
    pub waits: bool,
    /// And the time that they still stay.
    pub stays: bool,
    /// The times for which the law of the wait is needed exactly.
    pub limits: Vec<f64>,
    /// The whole of that law, in a table.
    pub tails: bool,
    /// The least share of customers that a percentile turns on.
    pub rarest: f64,
    /// Whether a percent will do for the figures from tables.
    pub is_sketch: bool,
}

impl Wanted {
    /// The tail that a standard deviation needs is about that of the 99th percentile.
    const COMMON: f64 = 0.01;

    pub fn new(measures: &[Measure], queue: &Queue) -> Result<Self, Error> {
        use Measure::*;

        let mut wanted =
            Self { measures: measures.to_vec(), rarest: Self::COMMON, ..Self::default() };
        for &measure in measures {
            match measure {
                InSystem | InQueue | Throughput | Utilization | Block => (),
                InSystemSd | AtLeast(_) | Exactly(_) => wanted.levels = true,
                NoWait | Waits | Interruptions => wanted.waits |= queue.interrupts,
                Abandon => wanted.waits |= queue.impatience > 0.0,
                Wait => wanted.waits = true,
                Response | Slowdown => wanted.stays = true,
                ServiceLevel(limit) | WaitOver(limit) => wanted.add_limit(limit)?,
                ResponseSd => wanted.tails = true,
                WaitQuantile(share) | ResponseQuantile(share) => {
                    require!(share > 0.0 && share < 1.0, "a quantile's share is {share}");
                    wanted.rarest = wanted.rarest.min(1.0 - share);
                    wanted.tails = true;
                }
            }
        }

        let is_of_whole_wait = measures.iter().any(|measure| matches!(measure, WaitOver(_)));
        wanted.waits |= wanted.stays || (queue.interrupts && (wanted.tails || is_of_whole_wait));
        Ok(wanted)
    }

    fn add_limit(&mut self, limit: f64) -> Result<(), Error> {
        require!(limit >= 0.0 && limit.is_finite(), "a limit on the wait is {limit}");

        if !self.limits.contains(&limit) {
            self.limits.push(limit);
        }
        Ok(())
    }

    pub fn longest_limit(&self) -> f64 {
        self.limits.iter().copied().fold(0.0, f64::max)
    }
}
