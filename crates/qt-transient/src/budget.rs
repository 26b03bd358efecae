//! How much work is left.

use std::cell::Cell;

use crate::error::Error;

/// It is counted in updates of one number, of which a core does about two billion a second.
#[derive(Debug, Clone)]
pub(crate) struct Budget {
    left: Cell<f64>,
}

impl Budget {
    pub fn new(updates: f64) -> Self {
        Self { left: Cell::new(updates) }
    }

    pub fn left(&self) -> f64 {
        self.left.get()
    }

    pub fn spend(&self, updates: f64) -> Result<(), Error> {
        self.check(updates)?;
        self.left.set(self.left() - updates);
        Ok(())
    }

    /// Whether so many could be spent.
    pub fn check(&self, updates: f64) -> Result<(), Error> {
        if updates > self.left() { Err(Error::TooLarge) } else { Ok(()) }
    }
}
