//! What the engine tells its books. A long run and a span of time keep different ones.

use super::features::Features;
use super::jobs::{Job, Visit};
use super::station::StationState;
use crate::Fate;

/// Nothing that it does has an effect on what happens to a customer.
pub(super) trait Keeper<F: Features> {
    /// Counts an arrival, and returns its number.
    fn count_arrival(&mut self) -> u64;

    /// The tally of the step, or of the row, to which one who arrives now belongs.
    fn step_tally(&self) -> Option<u32>;

    /// Notes the state of a station that has changed.
    fn observe(&mut self, index: usize, station: &StationState<F>, now: f64);

    /// The first station's schedule moves on.
    fn next_step(&mut self, _now: f64) {}

    /// A visit to a station ends.
    fn record_visit(&mut self, _visit: &Visit, _now: f64) {}

    /// A customer leaves the system.
    fn record_departure(&mut self, job: &Job, fate: Fate, now: f64);
}
