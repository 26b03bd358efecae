//! What each event does.
//!
//! A customer's way through the system is `arrive`, then `begin_visit` and `end_visit` at each of
//! its stations, then `depart`. A visit ends by `finish` or by `abandon`.

use super::Events;
use super::features::Features;
use super::jobs::JobId;
use super::keeper::Keeper;
use super::shifts::Target;
use crate::Fate;

impl<F: Features, Kept: Keeper<F>> Events<F, Kept> {
    /// A customer comes from outside, and enters a station or is turned away.
    #[inline(always)]
    pub(super) fn arrive(&mut self) {
        let source = self.arrivals.take();
        self.enter(source);
    }

    /// The same for a customer of this source, whoever sent it.
    #[inline(always)]
    pub(super) fn enter(&mut self, source: usize) {
        let class = if F::CLASSES { self.marks.next_class().unwrap_or(source) } else { 0 };
        let width = if F::WIDTHS { self.marks.next_width() } else { 1 };
        let is_full = self.jobs.len() >= self.capacity;
        let number = self.books.count_arrival();
        let job = self.jobs.add::<F>(number, class, width, self.now, self.books.step_tally());

        let entry = if F::NETWORKS { self.router.entry(source) } else { Some(0) };
        match entry {
            Some(station) if is_full => self.turn_away(job, station, class),
            Some(station) => self.begin_visit(job, station, class),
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

        let next = if F::NETWORKS { self.router.after(station) } else { None };
        match next {
            Some(next) => self.begin_visit(job, next, self.jobs[job].class),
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

    /// After any change at a station: puts the right jobs in service, and reports.
    #[inline(always)]
    pub(super) fn settle(&mut self, station: usize) {
        // Nobody starts until a shift that ends at this instant has ended.
        if !(F::SCHEDULES && self.shifts.is_due(station, self.now)) {
            self.stations[station].dispatch(self.now, &mut self.jobs, &mut self.order_rng);
        }

        self.report(station);
    }

    /// Tells the calendar and the books how a station stands.
    #[inline(always)]
    fn report(&mut self, station: usize) {
        let state = &mut self.stations[station];

        self.calendar.set_finish(station, state.next_finish(self.now, &self.jobs));
        self.books.observe(station, state, self.now);
    }

    /// The job's times are drawn all the same. So with one seed, later customers bring the same
    /// times whatever the capacity, and two systems can be compared closely.
    #[inline(always)]
    fn turn_away(&mut self, job: JobId, station: usize, class: usize) {
        let service = self.demands.service(station, class);
        self.jobs[job].turn_away(service);
        self.demands.patience();

        self.depart(job, Fate::Lost);
    }

    #[inline(always)]
    fn begin_visit(&mut self, job: JobId, station: usize, class: usize) {
        let service = self.demands.service(station, class);
        self.visits += 1;
        self.jobs[job].begin_visit::<F>(station, self.visits, self.now, service);

        self.stations[station].join(job, self.now, &mut self.jobs);

        // In a plain queue, one who cannot start on joining lets nobody else start.
        if F::ANY {
            self.settle(station)
        } else {
            self.report(station)
        }

        // Patience is drawn even for one who has started, for the same reason as in `turn_away`.
        if F::PATIENCE
            && let Some(patience) = self.demands.patience()
            && self.jobs[job].visit.start.is_none()
        {
            self.calendar.set_deadline(job, self.now + patience, &self.jobs);
        }
    }

    #[inline(always)]
    fn end_visit(&mut self, job: JobId) {
        if F::NETWORKS {
            let job = &mut self.jobs[job];

            job.add_visit_to_totals();
            self.books.record_visit(&job.visit, self.now);
        }
    }

    #[inline(always)]
    fn depart(&mut self, job: JobId, fate: Fate) {
        self.books.record_departure(self.jobs.remove(job), fate, self.now);
        self.arrivals.note_departure(self.now);
    }
}
