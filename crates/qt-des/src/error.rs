//! Why a system cannot be simulated, and why the figures of one that was may be in doubt.

use qt_dist::numeric::brief;

use crate::Engine;

/// A system or a setting that cannot be simulated.
///
/// ```
/// use qt_des::{Error, Simulation, System, dist::Law};
///
/// // A service of 5 every 2 units of time is 2.5 erlangs, too much for two servers.
/// let system = System::queue(Law::exponential(2.0)?, Law::exponential(5.0)?, 2);
///
/// let error = Simulation::default().run(&system).unwrap_err();
/// assert!(matches!(error, Error::Unstable { .. }));
/// assert!(error.to_string().contains("at least 3 servers"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is out of range, or two do not go together.
    #[error("{0}")]
    Invalid(String),
    /// A station gets work at least as fast as it can do it, and nobody is turned away.
    #[error(
        "no steady state: you need at least {} servers for {} erlangs, and have {}",
        brief(servers_needed(*.offered)),
        brief(*.offered),
        brief(*.servers)
    )]
    #[non_exhaustive]
    Unstable {
        /// The index of the station.
        station: usize,
        /// Its offered load.
        offered: f64,
        /// Its mean number of servers.
        servers: f64,
    },
    /// The engine that was asked for cannot do this.
    #[error("the {asked} engine cannot simulate {what}; the {able} engine can")]
    #[non_exhaustive]
    WrongEngine {
        /// The engine asked for.
        asked: Engine,
        /// What it cannot do.
        what: &'static str,
        /// One that can do everything asked.
        able: Engine,
    },
    /// A fleet's backlog passed the limit on memory.
    #[doc(hidden)]
    #[error("the run was stopped at time {}, with over {millions} million requests waiting", brief(*.time))]
    Diverged { millions: usize, time: f64 },
}

/// The least whole number above an offered load.
fn servers_needed(offered: f64) -> f64 {
    /// A load this close below a whole number counts as that number.
    const ROUNDING: f64 = 1e-12;

    (offered * (1.0 + ROUNDING)).floor() + 1.0
}

/// A reason to doubt an outcome.
///
/// ```
/// use qt_des::{Length, Simulation, System, Warning, dist::Law};
///
/// let system = System::queue(Law::exponential(2.0)?, Law::exponential(1.0)?, 1);
/// let mut simulation = Simulation::default();
/// simulation.length = Length::Customers(50);
///
/// assert!(simulation.run(&system)?.warnings().contains(&Warning::TooShort));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// The queue was still drifting when the warm-up had to end.
    #[error(
        "the queue was still drifting at the end of the warm-up, \
         so the figures may be biased; simulate more customers"
    )]
    StillWarming,
    /// The system forgets its past too slowly for a run of this length.
    #[error(
        "the run is short for how slowly this queue forgets its past, \
         so the intervals may be too narrow; simulate more customers"
    )]
    TooShort,
    /// The precision asked for was not reached.
    #[error(
        "the precision asked for was not reached within the limit on work; \
         ask for less, or give a number of customers"
    )]
    Imprecise,
    /// There was one replication.
    #[error(
        "one replication gives no interval, \
         since intervals come from the spread between replications; run two or more"
    )]
    OneReplication,
    /// The run was stopped early.
    #[error("the run was interrupted; these are the figures so far")]
    Interrupted,
}

/// Returns [`Error::Invalid`] with this message unless the condition holds. A comparison with NaN
/// does not hold, so NaN is refused too.
macro_rules! require {
    ($condition:expr, $message:literal) => {{
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::Invalid(format!($message)));
        }
    }};
}
pub(crate) use require;
