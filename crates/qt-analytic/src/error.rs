//! Why a formula gives no answer.

use qt_dist::numeric::brief;

/// A load within this share of 1 counts as 1: the rest is the rounding of its factors.
const LOAD_ROUNDING: f64 = 1e-14;

/// Times and rates stay between these, so that a product of three neither overflows nor vanishes.
pub(crate) const SMALLEST: f64 = 1e-100;
pub(crate) const LARGEST: f64 = 1e100;

/// The most servers or customers. The sum of two such counts still fits in 32 bits.
pub(crate) const MAX_COUNT: usize = 1_000_000_000;

/// A question that has no answer as it was put.
///
/// ```
/// use qt_analytic::{Error, Markov};
///
/// // Ten erlangs are too much for eight servers.
/// let overloaded = Markov::new(10.0, 1.0, 8)?;
/// assert!(matches!(overloaded.figures(), Err(Error::Unstable { servers: 8, .. })));
/// # Ok::<(), qt_analytic::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One number lies outside the range that would do.
    #[error("{parameter} is {}, but must be {expected}", brief(*.value))]
    #[non_exhaustive]
    OutOfRange {
        /// The parameter's name.
        parameter: &'static str,
        /// The value given.
        value: f64,
        /// The range that would do, in words.
        expected: String,
    },
    /// Work arrives at least as fast as it can be done, and nobody is turned away.
    #[error(
        "no steady state: you need at least {} servers for {} erlangs, and have {servers}",
        brief((.offered * (1.0 + LOAD_ROUNDING)).floor() + 1.0),
        brief(*.offered)
    )]
    #[non_exhaustive]
    Unstable {
        /// The offered load: arrival rate times mean service time.
        offered: f64,
        /// The number of servers.
        servers: usize,
    },
    /// The number present ranges over more than [`MAX_LEVELS`](crate::MAX_LEVELS) values.
    #[error(
        "the number present ranges over more than {} values; lower the capacity or the load",
        crate::MAX_LEVELS
    )]
    TooManyLevels,
    /// Something is wrong at one station of a network.
    #[error("at station {station}, {error}")]
    #[non_exhaustive]
    AtStation {
        /// The station's index.
        station: usize,
        /// What is wrong there.
        error: Box<Error>,
    },
    /// The formula does not cover what was asked.
    #[error("{0}")]
    Unsupported(&'static str),
    /// A law could not be built.
    #[error(transparent)]
    Law(#[from] qt_dist::Error),
}

impl Error {
    #[doc(hidden)]
    pub fn range(parameter: &'static str, value: f64, expected: impl Into<String>) -> Self {
        Self::OutOfRange { parameter, value, expected: expected.into() }
    }

    pub(crate) fn at_station(self, station: usize) -> Self {
        Self::AtStation { station, error: Box::new(self) }
    }

    /// Refuses a load of 1 or more on each server. A load that is 1 but for rounding counts as 1.
    #[doc(hidden)]
    pub fn check_stable(offered: f64, servers: usize) -> Result<(), Self> {
        if offered * (1.0 + LOAD_ROUNDING) < servers as f64 {
            Ok(())
        } else {
            Err(Self::Unstable { offered, servers })
        }
    }
}

/// A time or a rate above 0.
pub(crate) fn positive(parameter: &'static str, value: f64) -> Result<f64, Error> {
    if (SMALLEST..=LARGEST).contains(&value) {
        Ok(value)
    } else {
        Err(Error::range(parameter, value, "above 0 (from 1e-100 to 1e100)"))
    }
}

/// A time or a rate that may also be 0.
pub(crate) fn non_negative(parameter: &'static str, value: f64) -> Result<f64, Error> {
    if (0.0..=LARGEST).contains(&value) {
        Ok(value)
    } else {
        Err(Error::range(parameter, value, "0 or more (and at most 1e100)"))
    }
}

/// A number of servers or customers.
pub(crate) fn count(parameter: &'static str, value: usize) -> Result<usize, Error> {
    if (1..=MAX_COUNT).contains(&value) {
        Ok(value)
    } else {
        Err(Error::range(parameter, value as f64, "from 1 to a billion"))
    }
}
