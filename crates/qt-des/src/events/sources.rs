//! When the next customer arrives, and where customers go.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use super::clock::Clock;
use crate::random::{Chance, Seed};
use crate::variates::Variates;
use crate::{Speed, System};

/// Arrivals are timed on a clock of their own, which speeds, schedules and pauses act on.
pub(super) struct Sources {
    /// Each class's arrival times; or, for a finite population, the think times.
    times: Vec<Variates>,
    finite: bool,
    /// The bits of a reading of the clock, and the class that arrives then.
    pending: BinaryHeap<Reverse<(u64, usize)>>,
    clock: Clock,
    speed: Option<Speed>,
    /// The number present at which the clock stops.
    pause_at: Option<usize>,
    /// The schedule's present value.
    pub pace: f64,
}

impl Sources {
    pub fn new(system: &System, seed: Seed) -> Self {
        let draw = if system.population.is_some() { Variates::new } else { Variates::arrivals };
        let each = system.sources.iter().enumerate();
        let mut times: Vec<Variates> = each
            .map(|(class, source)| draw(&source.arrivals, seed.stream(Chance::Arrivals { class })))
            .collect();
        let classes = (0..times.len()).cycle().take(system.population.unwrap_or(times.len()));
        Self {
            pending: classes
                .map(|class| Reverse((times[class].next().abs().to_bits(), class)))
                .collect(),
            times,
            finite: system.population.is_some(),
            clock: Clock::new(1.0),
            speed: system.arrival_speed.clone(),
            pause_at: system.capacity.filter(|_| system.pauses_when_full),
            pace: system
                .arrival_schedule
                .as_ref()
                .map_or(1.0, |schedule| schedule.step(schedule.first_step()).0),
        }
    }

    /// Sets the clock for the number now present, and returns when the next customer arrives.
    #[inline(always)]
    pub fn next_arrival(&mut self, now: f64, present: usize) -> f64 {
        let speed = self.speed.as_ref().map_or(self.pace, |speed| self.pace * speed.at(present));
        self.clock.set_speed(now, if self.pause_at == Some(present) { 0.0 } else { speed });
        self.pending
            .peek()
            .map_or(f64::INFINITY, |first| self.clock.when(f64::from_bits(first.0.0)))
    }

    /// Whether a recording has run out.
    pub fn is_spent(&self) -> bool {
        self.pending.peek().is_some_and(|first| first.0.0 == f64::INFINITY.to_bits())
    }

    /// Takes the next arrival, and returns its class.
    #[inline(always)]
    pub fn take(&mut self) -> usize {
        if self.finite {
            self.pending.pop();
            return 0;
        }
        let Some(mut first) = self.pending.peek_mut() else { return 0 };
        let class = first.0.1;
        first.0.0 = self.times[class].next().abs().to_bits();
        class
    }

    /// A customer has left. A member of a finite population starts to think.
    #[inline(always)]
    pub fn release(&mut self, now: f64) {
        if self.finite {
            self.pending
                .push(Reverse(((self.clock.read(now) + self.times[0].next()).to_bits(), 0)));
        }
    }
}

/// Stations, each with the sum of the chances up to it.
pub(super) struct Routes(Vec<(usize, f64)>);

impl Routes {
    pub fn new(routes: &[(usize, f64)]) -> Self {
        let running = routes.iter().scan(0.0, |sum, &(station, chance)| {
            *sum += chance;
            Some((station, if *sum > 1.0 - 1e-9 { 1.0 } else { *sum }))
        });
        Self(running.collect())
    }

    /// The next station; None to leave.
    #[inline(always)]
    pub fn draw(&self, rng: &mut Pcg64Dxsm) -> Option<usize> {
        match self.0[..] {
            [] => None,
            [(station, 1.0), ..] => Some(station),
            _ => {
                let point: f64 = rng.random();
                self.0.get(self.0.partition_point(|route| route.1 <= point)).map(|route| route.0)
            }
        }
    }
}
