//! Limits on the cost of a solve.

use crate::Error;

/// The most that a solve may cost. It counts operations and not time, so that one question has the
/// same answer on every machine.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// Multiplications. One core does about ten billion a second.
    pub operations: f64,
    /// Bytes of memory.
    pub bytes: f64,
}

impl Default for Budget {
    /// Several seconds, and 2 GB.
    fn default() -> Self {
        Self::new(6e10, 2e9)
    }
}

impl Budget {
    /// A budget of this many multiplications and bytes.
    pub const fn new(operations: f64, bytes: f64) -> Self {
        Self { operations, bytes }
    }

    pub(crate) fn allow(&self, operations: f64, bytes: f64) -> Result<(), Error> {
        let check = |unit, needed: f64, allowed: f64| {
            if needed <= allowed {
                Ok(())
            } else {
                Err(Error::OverBudget { unit, needed: needed.min(1e300), allowed })
            }
        };
        check("MB of memory", bytes / 1e6, self.bytes / 1e6)?;
        check("operations", operations, self.operations)
    }
}
