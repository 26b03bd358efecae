//! The table `[time]`: which stretch of time a question is about, as far as the user said.

/// All None for the long run. The uncertain volume is a rule of the queue, and is kept there.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Timing {
    pub until: Option<f64>,
    pub every: Option<f64>,
    pub at: Option<f64>,
    pub start_with: Option<usize>,
}

impl Timing {
    pub fn is_long_run(&self) -> bool {
        *self == Self::default()
    }
}
