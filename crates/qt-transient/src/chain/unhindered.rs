//! Those in service who have never waited, where the end of a shift may yet make them.
//!
//! One who starts at once has all who are present as elders. Each of those, and the customer too,
//! finishes at the rate of one server; with a memory that is an approximation.

use super::frame::Frame;
use super::sheet::Sheet;
use crate::layer::add_scaled;

/// The mean number of them, by their elders. It is empty where no service is ever interrupted.
#[derive(Default)]
pub(super) struct Unhindered {
    now: Vec<f64>,
    pub at_end: Vec<f64>,
}

impl Unhindered {
    pub fn new(means: &[f64], servers: usize, frame: &Frame) -> Self {
        let mut now = means.to_vec();
        now.resize(servers.min(frame.columns.end - 1), 0.0);

        Self { at_end: vec![0.0; now.len()], now }
    }

    #[inline(always)]
    pub fn book(&mut self, chance: f64) {
        if chance > 0.0 {
            add_scaled(chance, &self.now, &mut self.at_end);
        }
    }

    /// `main` is layer 0, before its own tick.
    #[inline(always)]
    pub fn tick(&mut self, main: &Sheet, frame: &Frame) {
        let mut from_above = 0.0;
        for (elders, mean) in self.now.iter_mut().enumerate().rev() {
            let one_leaves = frame.service * *mean;
            let an_elder_leaves = elders as f64 * one_leaves;

            *mean += from_above - an_elder_leaves - one_leaves;
            from_above = an_elder_leaves;
        }

        let free = main.window.start..main.window.end.min(frame.cell(self.now.len()));
        for cell in free {
            self.now[frame.column(cell)] += frame.rise[cell] * main.now[cell];
        }
    }

    pub fn len(&self) -> usize {
        self.now.len()
    }
}
