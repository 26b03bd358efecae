//! Limits on the cost of a solve. Each solver works out its cost first, and refuses what is too dear.

use crate::Error;

pub(crate) const BYTES_PER_NUMBER: f64 = size_of::<f64>() as f64;

const BYTES_PER_MEGABYTE: f64 = 1e6;

/// A greater cost is reported as this one, so that a message never shows infinity.
const GREATEST_SHOWN: f64 = 1e300;

/// The most that a solve may cost. It counts operations and not time, so that a question is accepted
/// or refused alike on every machine.
///
/// ```
/// use qt_phph::dist::PhaseType;
/// use qt_phph::{Budget, Chain, Queue};
///
/// let erlang = PhaseType::new(&[1.0, 0.0], &[[-2.0, 2.0], [0.0, -2.0]])?;
/// let queue = Queue::new(PhaseType::exponential(0.1)?, erlang, 12)?;
///
/// // The chain has some thousands of states, which do not fit in a kilobyte.
/// assert!(Chain::default().with_budget(Budget::new(1e12, 1e3)).solve(&queue).is_err());
/// assert!(Chain::default().with_budget(Budget::new(1e12, 1e9)).solve(&queue).is_ok());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// Multiplications. One core does about ten billion a second.
    pub operations: f64,
    /// Bytes of memory.
    pub bytes: f64,
}

/// What a solve would take.
#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub operations: f64,
    pub bytes: f64,
}

impl Default for Budget {
    /// Several seconds, and 2 GB.
    fn default() -> Self {
        Self { operations: 6e10, bytes: 2e9 }
    }
}

impl Budget {
    /// A budget of this many multiplications and bytes.
    pub const fn new(operations: f64, bytes: f64) -> Self {
        Self { operations, bytes }
    }

    pub(crate) fn allow(&self, cost: Cost) -> Result<(), Error> {
        check("MB of memory", cost.bytes / BYTES_PER_MEGABYTE, self.bytes / BYTES_PER_MEGABYTE)?;
        check("operations", cost.operations, self.operations)
    }
}

fn check(unit: &'static str, needed: f64, allowed: f64) -> Result<(), Error> {
    if needed <= allowed {
        return Ok(());
    }
    Err(Error::OverBudget { unit, needed: needed.min(GREATEST_SHOWN), allowed })
}
