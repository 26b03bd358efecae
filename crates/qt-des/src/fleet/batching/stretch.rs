//! Steps that are alike, summed at once.
//!
//! Until a request comes, ends or is put back, each step works on as many tokens as the last, and the
//! context grows by just those. So the time of any number of such steps is a quadratic.

use super::server::Costs;

#[derive(Debug, Clone, Copy)]
pub(super) struct Stretch {
    pub start: f64,
    pub steps: u64,
    /// Of each step.
    pub tokens: u64,
    /// Before the first step.
    pub context: u64,
}

impl Stretch {
    #[inline]
    pub fn end(&self, costs: &Costs) -> f64 {
        self.end_of(self.steps, costs)
    }

    /// Makes it stop with the first step that ends at `time` or later.
    pub fn cut_at(&mut self, time: f64, costs: &Costs) {
        let mut too_few = 0;

        while too_few + 1 < self.steps {
            let middle = too_few.midpoint(self.steps);

            if self.end_of(middle, costs) >= time {
                self.steps = middle;
            } else {
                too_few = middle;
            }
        }
    }

    #[inline]
    fn end_of(&self, steps: u64, costs: &Costs) -> f64 {
        let steps = steps as f64;
        let tokens = self.tokens as f64;
        let mean_context = self.context as f64 + tokens * (steps + 1.0) / 2.0;

        self.start + costs.of(steps, steps * tokens, steps * mean_context)
    }
}
