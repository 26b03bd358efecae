//! What each event does.
//!
//! A customer's way through the system is `arrive`, then `begin_visit` and `end_visit` at each of
//! its stations, then `depart`. A visit ends by `finish` or by `abandon`.

use super::Events;
use super::jobs::{JobId, Visit};
use super::keeper::Keeper;
use super::shifts::Target;
use crate::Fate;

impl<Kept: Keeper> Events<Kept> {
    /// A customer comes from outside, and enters a station or is turned away.
    #[inline(always)]
    pub(super) fn arrive(&mut self) {
        let source = self.arrivals.take();
        self.enter(source);
    }

    /// The same for a customer of this source, whoever sent it.
    #[inline(always)]
    pub(super) fn enter(&mut self, source: usize) {
        let class = self.marks.next_class().unwrap_or(source);
        let is_full = self.jobs.len() >= self.capacity;
        let number = self.books.count_arrival();
        let job = self.jobs.add(number, class, self.now, self.books.step_tally());
        self.jobs[job].width = self.marks.next_width();

        match self.router.entry(source) {
            Some(station) if is_full => self.turn_away(job, station, class),
            Some(station) => self.begin_visit(job, station),
            // It needs no station, so it takes no place and is done at once.
            None => self.depart(job, Fate::Served),
        }
    }

    /// A service ends and its customer moves on, or a slice ends and its customer waits again.
    #[inline(always)]
    pub(super) fn finish(&mut self, station: usize) {
        let done = self.stations[station].finish(self.now, &mut self.jobs);
        self.settle(station);

        let Some(job) = done else { return };
        self.end_visit(job);

        match self.router.after(station) {
            Some(next) => self.begin_visit(job, next),
            None => self.depart(job, Fate::Served),
        }
    }

    /// A customer who has not started gives up, and leaves the whole system.
    pub(super) fn abandon(&mut self, job: JobId) {
        let visit = &mut self.jobs[job].visit;
        visit.wait = self.now - visit.arrived;

        let station = visit.station;
        self.stations[station].leave(job, &mut self.jobs);
        self.settle(station);

        self.end_visit(job);
        self.depart(job, Fate::Abandoned);
    }

    /// A schedule moves to its next step.
    pub(super) fn shift(&mut self, schedule: usize) {
        let cursor = self.shifts.advance(schedule);
        self.calendar.set_shift(schedule, cursor.step.end);

        match cursor.target {
            Target::Servers { station } => {
                if station == 0 {
                    self.books.next_step(self.now);
                }
                self.stations[station].set_servers(cursor.step.value as usize);
                self.settle(station);
            }
            Target::Arrivals => self.arrivals.set_scheduled_speed(cursor.step.value),
            Target::Service => {
                self.stations[0].set_scheduled_speed(cursor.step.value);
                self.settle(0);
            }
        }
    }

    /// After any change at a station: puts the right jobs in service, and tells the calendar and
    /// the books.
    #[inline(always)]
    pub(super) fn settle(&mut self, station: usize) {
        let state = &mut self.stations[station];

        // Nobody starts until a shift that ends at this instant has ended.
        if !self.shifts.is_due(station, self.now) {
            state.dispatch(self.now, &mut self.jobs, &mut self.order_rng);
        }

        self.calendar.set_finish(station, state.next_finish(self.now, &self.jobs));
        self.books.observe(station, state, self.now);
    }

    /// The job's times are drawn all the same. So with one seed, later customers bring the same
    /// times whatever the capacity, and two systems can be compared closely.
    #[inline(always)]
    fn turn_away(&mut self, job: JobId, station: usize, class: usize) {
        self.jobs[job].total_service = self.demands.service(station, class);
        self.demands.patience();

        self.depart(job, Fate::Lost);
    }

    #[inline(always)]
    fn begin_visit(&mut self, job: JobId, station: usize) {
        let service = self.demands.service(station, self.jobs[job].class);
        self.visits += 1;
        self.jobs[job].visit = Visit::new(station, self.visits, self.now, service);

        self.stations[station].join(job, self.now, &mut self.jobs);
        self.settle(station);

        // Patience is drawn even for one who has started, for the same reason as in `turn_away`.
        if let Some(patience) = self.demands.patience()
            && self.jobs[job].visit.start.is_none()
        {
            self.calendar.set_deadline(job, self.now + patience, &self.jobs);
        }
    }

    #[inline(always)]
    fn end_visit(&mut self, job: JobId) {
        let job = &mut self.jobs[job];

        job.add_visit_to_totals();
        self.books.record_visit(&job.visit, self.now);
    }

    #[inline(always)]
    fn depart(&mut self, job: JobId, fate: Fate) {
        self.books.record_departure(&self.jobs[job], fate, self.now);
        self.jobs.remove(job);
        self.arrivals.note_departure(self.now);
    }
}
