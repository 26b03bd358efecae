//! Which event comes next.
//!
//! Each kind of event has a structure of its own that knows its earliest, so the next event is the
//! least of four times. The order of the kinds within an instant is decided here. The one rule
//! that is not, that nobody starts just before a shift ends, is in `Events::settle`.

use std::marker::PhantomData;

use super::features::Features;
use super::heap::Heap;
use super::jobs::{JobId, Jobs};
use crate::instant::end_of_instant;
use crate::tournament::{Tournament, Winner};

/// What can happen, in the order that it does within one instant.
#[derive(Debug, Clone, Copy)]
pub(super) enum Event {
    /// A service or a round-robin slice ends.
    Finish { station: usize },
    /// A schedule moves to its next step.
    Shift { schedule: usize },
    /// A waiting customer's patience runs out.
    Abandon { job: JobId },
    /// A customer comes from outside.
    Arrive,
}

/// An event and its time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Due {
    pub time: f64,
    pub event: Event,
}

pub(super) struct Calendar<F> {
    /// When each station's next service ends.
    finishes: Tournament,
    /// The least of those. A lone station's time is kept only here.
    first_finish: Winner,
    /// When each schedule's present step ends.
    shifts: Tournament,
    /// The least of those.
    first_shift: Winner,
    /// When each waiting job gives up, as the bits of the time.
    deadlines: Heap<u64>,
    features: PhantomData<F>,
}

impl<F: Features> Calendar<F> {
    /// Nothing is due but the end of each schedule's first step.
    pub fn new(stations: usize, shift_ends: impl ExactSizeIterator<Item = f64>) -> Self {
        let mut shifts = Tournament::new(shift_ends.len().max(1), f64::INFINITY);
        for (schedule, end) in shift_ends.enumerate() {
            shifts.set(schedule, end);
        }

        let finishes = Tournament::new(stations, f64::INFINITY);
        Self {
            first_finish: finishes.least(),
            finishes,
            first_shift: shifts.least(),
            shifts,
            deadlines: Heap::default(),
            features: PhantomData,
        }
    }

    #[inline(always)]
    pub fn set_finish(&mut self, station: usize, time: f64) {
        if F::NETWORKS && self.finishes.times().len() > 1 {
            self.finishes.set(station, time);
            self.first_finish = self.finishes.least();
        } else {
            self.first_finish.time = time;
        }
    }

    pub fn set_shift(&mut self, schedule: usize, time: f64) {
        self.shifts.set(schedule, time);
        self.first_shift = self.shifts.least();
    }

    /// The deadline lapses by itself when the job starts, since that voids its ticket.
    #[inline(always)]
    pub fn set_deadline(&mut self, job: JobId, time: f64, jobs: &Jobs) {
        self.deadlines.push(time.to_bits(), jobs[job].ticket(), jobs);
    }

    /// The next event, given the time of the next `arrival`. None if nothing will ever happen.
    #[inline(always)]
    pub fn next(&mut self, now: f64, arrival: f64, jobs: &Jobs) -> Option<Due> {
        let finish = self.first_finish;
        let shift = self.first_shift;
        let deadline = if F::PATIENCE { self.deadlines.peek(jobs) } else { None };

        let mut first = earlier(finish.time, arrival);
        if F::SCHEDULES {
            first = earlier(shift.time, first);
        }
        if let Some(deadline) = deadline {
            first = earlier(f64::from_bits(deadline.key), first);
        }
        if first == f64::INFINITY {
            return None;
        }

        // Rounding may put an event just before the present, but the time never runs back.
        let time = if first > now { first } else { now };
        let instant = end_of_instant(time);

        let event = if finish.time <= instant {
            Event::Finish { station: if F::NETWORKS { finish.index } else { 0 } }
        } else if F::SCHEDULES && shift.time <= instant {
            Event::Shift { schedule: shift.index }
        } else if let Some(deadline) = deadline
            && f64::from_bits(deadline.key) <= instant
        {
            Event::Abandon { job: deadline.job() }
        } else {
            Event::Arrive
        };
        Some(Due { time, event })
    }
}

/// One instruction, where `f64::min` takes several to look for NaN.
#[inline(always)]
fn earlier(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}
