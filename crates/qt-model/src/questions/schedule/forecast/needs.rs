//! What is known of each open interval before the queue is followed through it.
//!
//! The least servers that meet a target rise and fall by one with every ripple of backlog. A floor
//! keeps the schedule steady: an interval gets its steady size, less only the share of its load that
//! has yet to build up, as it does slowly where handling times are long.

use std::ops::Range;

use super::timeline::{Load, Timeline};

/// After a pause of this many handling times, the queue starts as good as empty.
const EMPTYING_TIMES: f64 = 10.0;

/// Traffic that has not changed for this many intervals is steady.
pub(super) const SETTLING_ROWS: usize = 3;

/// A load that dies away through an interval takes about this many servers for each erlang of its
/// mean, since it is highest just when the line from before is still there.
const WEIGHT_OF_CARRIED: f64 = 1.5;

#[derive(Debug, Clone)]
pub(super) struct Need {
    /// Its place among all the intervals.
    pub slot: usize,
    pub time: Range<f64>,
    pub day: i64,
    pub steady: usize,
    pub floor: usize,
    /// About the erlangs that earlier, heavier traffic adds to its own.
    pub carried: f64,
    /// The intervals just before it that have the same traffic.
    pub repeats: usize,
    /// No other traffic has come since the queue was empty, so it is no fuller than its steady state.
    pub is_flat: bool,
}

pub(super) fn of(timeline: &Timeline, steady: &[usize]) -> Vec<Need> {
    let mut needs: Vec<Need> = Vec::new();
    let mut last: Option<Load> = None;
    let mut busy = 0.0;

    for (index, slot) in timeline.slots.iter().enumerate() {
        let Some(load) = slot.load else { continue };
        let before = needs.last().zip(last);
        let pause =
            before.map(|(need, load)| (slot.time.start - need.time.end) / load.service_mean);

        busy = match pause {
            Some(pause) => busy * (-pause).exp(),
            None if timeline.begins_in_full_swing() => load.erlangs(),
            None => 0.0,
        };
        let busy_after = |time: f64| {
            load.erlangs() + (busy - load.erlangs()) * (-time / load.service_mean).exp()
        };

        let is_opening = pause.is_none_or(|pause| pause > EMPTYING_TIMES);
        let repeated = needs.last().filter(|_| last == Some(load) && !is_opening);
        let repeats = repeated.map_or(0, |need| need.repeats + 1);
        let is_flat = is_opening || repeated.is_some_and(|need| need.is_flat);

        let is_built_up = is_flat && repeats >= SETTLING_ROWS;
        let reached = busy.max(busy_after(timeline.length)) / load.erlangs();
        let share = if is_built_up { 1.0 } else { reached.min(1.0) };

        needs.push(Need {
            slot: index,
            time: slot.time.clone(),
            day: timeline.day_of(slot),
            steady: steady[index],
            floor: ((share * steady[index] as f64).ceil() as usize).max(1),
            carried: carried(busy - load.erlangs(), timeline.length / load.service_mean),
            repeats,
            is_flat,
        });
        busy = busy_after(timeline.length);
        last = Some(load);
    }
    needs
}

/// Of an `excess` over the interval's own load at its start, where it lasts so many handling times.
fn carried(excess: f64, length: f64) -> f64 {
    let mean_share = -(-length).exp_m1() / length;
    excess.max(0.0) * (WEIGHT_OF_CARRIED * mean_share).min(1.0)
}
