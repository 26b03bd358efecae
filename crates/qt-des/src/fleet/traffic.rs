//! When the next request comes.

use rand::RngExt;

use super::stage::Stage;
use crate::Schedule;
use crate::events::clock::Clock;
use crate::random::{Chance, Seed};
use crate::variates::Variates;

/// Arrivals are timed on a clock of their own, whose speed follows their schedule.
pub(super) struct Traffic<'a> {
    times: Variates,
    /// The clock's reading at the next arrival.
    reading: f64,
    clock: Clock,
    /// The factor on this run's arrivals.
    volume: f64,
    schedule: Option<&'a Schedule>,
    /// The number of the schedule's next step, and when it begins.
    step: u64,
    step_begins: f64,
    /// The time of the next arrival, or of that step if it is sooner.
    pub next_time: f64,
}

impl<'a> Traffic<'a> {
    pub fn new(stage: &'a Stage, seed: Seed) -> Self {
        let mut times = Variates::arrivals_from(&stage.onset, stage.system, 0, seed);
        let schedule = stage.system.arrival_schedule.as_ref();
        let volume =
            stage.volume.as_ref().map_or(1.0, |law| seed.stream(Chance::Opening).sample(law));

        let mut traffic = Self {
            reading: times.next(),
            times,
            clock: Clock::new(volume),
            volume,
            schedule,
            step: schedule.map_or(0, Schedule::first_step),
            step_begins: if schedule.is_some() { 0.0 } else { f64::INFINITY },
            next_time: 0.0,
        };
        traffic.plan();
        traffic
    }

    /// Passes the next time, and returns whether a request came then.
    #[inline(always)]
    pub fn pass(&mut self) -> bool {
        let has_come = self.next_time < self.step_begins;

        if has_come {
            self.reading = self.times.next();
        } else {
            self.begin_step();
        }
        self.plan();
        has_come
    }

    /// Nobody comes any more.
    pub fn stop(&mut self) {
        self.next_time = f64::INFINITY;
    }

    #[cold]
    fn begin_step(&mut self) {
        let Some(schedule) = self.schedule else { return };
        let step = schedule.step(self.step);

        self.clock.set_speed(self.step_begins, self.volume * step.value);
        self.step += 1;
        self.step_begins = step.end;
    }

    #[inline(always)]
    fn plan(&mut self) {
        let arrival = self.clock.when(self.reading);

        self.next_time = if arrival < self.step_begins { arrival } else { self.step_begins };
    }
}
