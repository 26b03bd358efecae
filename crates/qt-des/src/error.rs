//! Why a system cannot be simulated.

use qt_dist::numeric::brief;

use crate::Engine;

/// A system or a setting that cannot be simulated.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is out of range, or two do not go together.
    #[error("{0}")]
    Invalid(String),
    /// A station gets work at least as fast as it can do it, and nobody is turned away.
    #[error(
        "no steady state: you need at least {} servers for {} erlangs, and have {}",
        brief((.offered * (1.0 + 1e-12)).floor() + 1.0),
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
}

pub(crate) fn require(sound: bool, message: impl FnOnce() -> String) -> Result<(), Error> {
    if sound { Ok(()) } else { Err(Error::Invalid(message())) }
}
