//! What a sizing is to find.

use std::fmt;

use super::names::{Names, name};
use crate::units::text::{counted, rate_text};

/// What a sizing changes.
///
/// ```
/// use qt_model::{Model, Vary, dist::Law};
///
/// // Erlang's tables give 8.11 erlangs for 15 lines that turn away 1% of calls.
/// let model = Model::builder()
///     .service(Law::exponential(1.0)?)
///     .servers(15)
///     .capacity(15)
///     .vary(Vary::ArrivalRate)
///     .target("p_block <= 1%".parse()?)
///     .build()?;
///
/// let sizing = model.size()?.sizing.unwrap();
/// assert!((sizing.value - 8.11).abs() < 0.005);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Vary {
    /// The number of servers; the least is sought.
    Servers,
    /// The capacity; the least is sought.
    Capacity,
    /// The arrival rate; the greatest is sought.
    ArrivalRate,
    /// The replicas of a fixed fleet; the least is sought.
    Replicas,
}

pub(crate) const VARIABLES: Names<Vary> = Names {
    rows: &[
        name("servers", Vary::Servers),
        name("capacity", Vary::Capacity),
        name("arrival-rate", Vary::ArrivalRate),
        name("replicas", Vary::Replicas),
    ],
};

impl fmt::Display for Vary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(VARIABLES.name_of(self).unwrap_or_default())
    }
}

/// One value of what is varied, as a sentence names it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Size {
    pub vary: Vary,
    pub value: f64,
    /// Whether a rate is per second.
    pub timed: bool,
}

impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { vary, value, timed } = *self;
        match vary {
            Vary::Servers => formatter.write_str(&counted(value as usize, "server")),
            Vary::Replicas => formatter.write_str(&counted(value as usize, "replica")),
            Vary::Capacity => write!(formatter, "a capacity of {value}"),
            Vary::ArrivalRate => {
                write!(formatter, "an arrival rate of {}", rate_text(value, timed))
            }
        }
    }
}
