//! When the next customer arrives, and of which class.
//!
//! Arrivals are timed on a [`Clock`] of their own. Speeds, schedules and pauses act on that clock,
//! so no arrival that has been drawn ever needs to be moved.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use super::clock::Clock;
use super::features::Features;
use crate::instant::ordered_bits;
use crate::onset::Onset;
use crate::random::{Chance, Seed};
use crate::variates::Variates;
use crate::{Schedule, Speed, System};

/// An arrival that has been drawn. The earliest is the least, and then that of the first class.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pending {
    /// The bits of the clock's reading at which it comes.
    reading: u64,
    class: usize,
}

pub(super) struct Arrivals<F: Features> {
    /// Each class's arrival times; or, for a finite population, the think times.
    times: F::Each<Variates>,
    /// One for each class; or, for a finite population, one for each member who is thinking.
    pending: BinaryHeap<Reverse<Pending>>,
    /// The reading of the first of them; infinite if there is none.
    first: f64,
    has_population: bool,
    clock: Clock,
    /// The clock's speed is the product of these two.
    speed_by_level: Option<Speed>,
    scheduled_speed: f64,
    /// The factor that the scheduled speed includes.
    volume: f64,
    /// The number present at which the clock stops.
    pause_level: Option<usize>,
}

/// How the arrivals stand at time 0.
pub(super) struct Opening<'a> {
    /// For each class; or none, if all begin afresh.
    pub onsets: &'a [Onset],
    /// The members of a finite population who are present, and so not thinking.
    pub present: usize,
    /// A factor on the speed of the clock, for the whole run.
    pub volume: f64,
}

impl Opening<'_> {
    /// As a long run begins.
    pub const FRESH: Self = Self { onsets: &[], present: 0, volume: 1.0 };

    fn onset(&self, class: usize) -> &Onset {
        self.onsets.get(class).unwrap_or(&Onset::Fresh)
    }
}

impl<F: Features> Arrivals<F> {
    pub fn new(system: &System, seed: Seed, opening: &Opening, rng: &mut Pcg64Dxsm) -> Self {
        let has_population = system.population.is_some();

        let mut times = Vec::new();
        for (class, source) in system.sources.iter().enumerate() {
            times.push(if has_population {
                Variates::new(&source.arrivals, seed.stream(Chance::Arrivals { class }))
            } else {
                Variates::arrivals_from(opening.onset(class), system, class, seed)
            });
        }

        let classes = 0..times.len();
        let mut draw = |class: usize| {
            let first = match opening.onset(class) {
                Onset::Residual(thinking) if has_population => thinking.draw(rng),
                _ => times[class].next(),
            };
            Reverse(Pending { reading: ordered_bits(first), class })
        };
        let pending: BinaryHeap<_> = match system.population {
            Some(members) => (opening.present..members).map(|_| draw(0)).collect(),
            None => classes.map(draw).collect(),
        };
        let first_speed = system.arrival_schedule.as_ref().map_or(1.0, Schedule::first_value);

        Self {
            times: F::each(times),
            first: first_reading(&pending),
            pending,
            has_population,
            clock: Clock::new(1.0),
            speed_by_level: system.arrival_speed.clone(),
            scheduled_speed: opening.volume * first_speed,
            volume: opening.volume,
            pause_level: system.capacity.filter(|_| system.pauses_when_full),
        }
    }

    pub fn set_scheduled_speed(&mut self, speed: f64) {
        self.scheduled_speed = self.volume * speed;
    }

    /// Nobody comes any more.
    pub fn stop(&mut self) {
        self.pending.clear();
        self.first = f64::INFINITY;
        self.has_population = false;
    }

    /// One member of a finite population, picked blindly, stops thinking without arriving.
    pub fn take_idle_member(&mut self, rng: &mut Pcg64Dxsm) {
        if self.has_population && !self.pending.is_empty() {
            let mut idle = std::mem::take(&mut self.pending).into_vec();
            idle.swap_remove(rng.random_range(0..idle.len()));
            self.pending = idle.into();
            self.first = first_reading(&self.pending);
        }
    }

    /// Sets the clock for the number now present, and returns when the next customer arrives.
    #[inline(always)]
    pub fn next_time(&mut self, now: f64, present: usize) -> f64 {
        if !F::SPEEDS {
            return self.first;
        }

        self.clock.set_speed(now, self.speed_at(present));
        self.clock.when(self.first)
    }

    #[inline(always)]
    fn speed_at(&self, present: usize) -> f64 {
        match &self.speed_by_level {
            _ if self.pause_level == Some(present) => 0.0,
            Some(speed) => self.scheduled_speed * speed.at(present),
            None => self.scheduled_speed,
        }
    }

    /// Whether a recording has run out.
    pub fn is_spent(&self) -> bool {
        self.first == f64::INFINITY && !self.pending.is_empty()
    }

    /// Takes the next arrival, and returns its class.
    #[inline(always)]
    pub fn take(&mut self) -> usize {
        // A lone source need not be put in order.
        if !F::CLASSES && !F::POPULATION {
            self.first = self.times[0].next().abs();
            return 0;
        }

        let mut class = 0;
        if self.has_population {
            self.pending.pop();
        } else if let Some(mut top) = self.pending.peek_mut() {
            // The class's next arrival takes the place of this one.
            let Reverse(first) = &mut *top;
            class = first.class;
            first.reading = ordered_bits(self.times[class].next());
        }

        self.first = first_reading(&self.pending);
        class
    }

    /// A customer has left. A member of a finite population starts to think.
    #[inline(always)]
    pub fn note_departure(&mut self, now: f64) {
        if F::POPULATION && self.has_population {
            let reading = self.clock.read(now) + self.times[0].next();
            self.pending.push(Reverse(Pending { reading: reading.to_bits(), class: 0 }));
            self.first = first_reading(&self.pending);
        }
    }
}

#[inline(always)]
fn first_reading(pending: &BinaryHeap<Reverse<Pending>>) -> f64 {
    pending.peek().map_or(f64::INFINITY, |Reverse(first)| f64::from_bits(first.reading))
}
