//! One station: who is in service, who waits, and when the next service ends.
//!
//! Servers are only counted, never named. All jobs in service progress at one speed, so they are
//! timed on one work [`Clock`], and a change of speed or of sharing touches none of them.
//!
//! A job that holds several servers waits at the head of the line until that many are free, and
//! nobody passes it.

use rand_pcg::Pcg64Dxsm;

use super::clock::Clock;
use super::features::Features;
use super::heap::Heap;
use super::jobs::{Job, JobId, Jobs};
use super::line::{End, Line, Rank, rank};
use crate::instant::{ordered_bits, rounding_at};
use crate::{Discipline, Schedule, Servers, Speed, Station};

/// The number of servers that stands for no limit. [`Schedule::UNLIMITED`] is cast to it.
const UNLIMITED: usize = usize::MAX;

/// Work up to this many quanta is done in one slice, so that rounding leaves no sliver for another.
const LAST_SLICE: f64 = 1.0 + 1e-9;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Headcount {
    pub present: usize,
    /// Under processor sharing, everyone present.
    pub serving: usize,
    /// The servers that those hold.
    pub held: u64,
}

impl Headcount {
    #[inline(always)]
    fn start<F: Features>(&mut self, width: u32) {
        self.serving += 1;
        if F::WIDTHS {
            self.held += u64::from(width);
        }
    }

    #[inline(always)]
    fn stop<F: Features>(&mut self, width: u32) {
        self.serving -= 1;
        if F::WIDTHS {
            self.held -= u64::from(width);
        }
    }
}

/// Why a job is taken out of service.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Cause {
    /// It has had the work that it was started for. Outside round robin, that is all of it.
    SliceEnded,
    /// By pre-emption, or by the end of a shift.
    Interrupted,
}

#[derive(Debug)]
pub(super) struct StationState<F> {
    discipline: Discipline,
    speed: Option<Speed>,
    /// A factor on that, by the time.
    scheduled_speed: Option<f64>,
    /// Jobs in service may be put back in the line.
    interrupts: bool,
    servers: usize,
    /// At some time there is a server for everyone, so that no share of them is ever busy.
    is_ever_unlimited: bool,
    all: Headcount,
    by_class: Vec<Headcount>,
    /// The work that one job in service all along would have had.
    work: Clock,
    /// The time that such a job would have lost to sharing, which counts as waiting.
    lag: Clock,
    /// Those in service, by the bits of the work clock's reading at which each stops.
    finishes: Heap<u64>,
    /// Those in service, the first to be interrupted on top. Empty unless it `interrupts`.
    victims: Heap<Rank>,
    line: Line<F>,
}

impl<F: Features> StationState<F> {
    pub fn new(station: &Station, classes: usize) -> Self {
        let servers = match &station.servers {
            Servers::Fixed(servers) => *servers,
            Servers::Unlimited => UNLIMITED,
            Servers::Scheduled(schedule) => schedule.first_value() as usize,
        };

        let discipline = station.discipline;
        let shifts_interrupt = station.servers.schedule().is_some()
            && station.interrupts_at_shift_end
            && discipline != Discipline::Ps;

        Self {
            discipline,
            speed: station.speed.clone(),
            scheduled_speed: None,
            interrupts: discipline.preempts() || shifts_interrupt,
            servers,
            is_ever_unlimited: servers == UNLIMITED
                || station.servers.schedule().is_some_and(Schedule::is_ever_unlimited),
            all: Headcount::default(),
            by_class: vec![Headcount::default(); classes],
            work: Clock::new(1.0),
            lag: Clock::new(0.0),
            finishes: Heap::default(),
            victims: Heap::default(),
            line: Line::new(discipline),
        }
    }

    #[inline(always)]
    fn is_shared(&self) -> bool {
        F::DISCIPLINES && self.discipline == Discipline::Ps
    }

    #[inline(always)]
    fn interrupts(&self) -> bool {
        F::INTERRUPTIONS && self.interrupts
    }

    /// Changes the count of all, and that of a class.
    #[inline(always)]
    fn count(&mut self, class: usize, change: impl Fn(&mut Headcount)) {
        change(&mut self.all);

        if F::CLASSES
            && let Some(own) = self.by_class.get_mut(class)
        {
            change(own);
        }
    }

    /// Where each job holds one server, those held need no count of their own.
    #[inline(always)]
    pub fn headcount(&self) -> Headcount {
        if F::WIDTHS { self.all } else { Headcount { held: self.all.serving as u64, ..self.all } }
    }

    #[inline(always)]
    pub fn headcount_of(&self, class: usize) -> Headcount {
        self.by_class[class]
    }

    /// The share of a server that each job in service has.
    #[inline(always)]
    pub fn share(&self) -> f64 {
        if self.is_shared() && self.all.present > self.servers {
            self.servers as f64 / self.all.present as f64
        } else {
            1.0
        }
    }

    /// The servers at work or idle, with any that finish a job after their shift. None if
    /// they are ever unlimited.
    #[inline(always)]
    pub fn servers_on_duty(&self) -> Option<usize> {
        if self.is_ever_unlimited {
            None
        } else if self.is_shared() || !F::SCHEDULES {
            Some(self.servers)
        } else {
            Some(self.servers.max(self.all.held as usize))
        }
    }

    pub fn set_servers(&mut self, servers: usize) {
        self.servers = servers;
    }

    pub fn set_scheduled_speed(&mut self, speed: f64) {
        self.scheduled_speed = Some(speed);
    }

    pub fn in_service<'a>(&self, jobs: &'a Jobs) -> impl Iterator<Item = &'a Job> {
        self.finishes.jobs(jobs).map(|job| &jobs[job])
    }

    /// All the work that a job in service still needs.
    pub fn work_left(&self, job: &Job, now: f64) -> f64 {
        job.visit.remaining + job.visit.finish - self.work.read(now)
    }

    /// The work that each job in service gets in a unit of time.
    pub fn work_speed(&self) -> f64 {
        self.work.speed()
    }

    #[inline(always)]
    fn has_free(&self, servers: u32) -> bool {
        if F::WIDTHS {
            self.servers == UNLIMITED || self.all.held + u64::from(servers) <= self.servers as u64
        } else {
            self.all.serving < self.servers
        }
    }

    /// Takes in a job whose visit begins now.
    #[inline(always)]
    pub fn join(&mut self, job: JobId, now: f64, jobs: &mut Jobs) {
        let nobody_waits = self.all.serving == self.all.present;
        let width = if F::WIDTHS { jobs[job].width } else { 1 };
        let class = if F::CLASSES { jobs[job].class } else { 0 };
        let fits = self.has_free(width);

        self.count(class, |count| count.present += 1);

        if self.is_shared() || (fits && nobody_waits) {
            self.start(job, now, jobs);
        } else {
            self.line.push(job, End::Back, jobs);
        }
    }

    /// Removes a job that is not in service.
    #[inline(always)]
    pub fn leave(&mut self, job: JobId, jobs: &mut Jobs) {
        self.count(jobs[job].class, |count| count.present -= 1);
        jobs[job].void_tickets();
    }

    /// Ends the first slice or service that is due, and returns its job if that is now done.
    #[inline(always)]
    pub fn finish(&mut self, now: f64, jobs: &mut Jobs) -> Option<JobId> {
        let job = self.finishes.top()?.job();
        let is_done = self.stop(job, Cause::SliceEnded, now, jobs);

        is_done.then_some(job)
    }

    /// Starts and interrupts jobs until the right ones are in service.
    #[inline(always)]
    pub fn dispatch(&mut self, now: f64, jobs: &mut Jobs, rng: &mut Pcg64Dxsm) {
        loop {
            while self.all.serving < self.all.present
                && self.has_free(1)
                && let Some(job) = self.line.next(jobs, rng)
            {
                if F::WIDTHS && !self.has_free(jobs[job].width) {
                    self.line.put_back(job, jobs);
                    break;
                }
                self.start(job, now, jobs);
            }

            if !self.interrupts() {
                return;
            }
            let Some(job) = self.victim(now, jobs) else { return };
            self.stop(job, Cause::Interrupted, now, jobs);
        }
    }

    /// Sets the clocks for the number now present, and returns when the next slice or service ends.
    #[inline(always)]
    pub fn next_finish(&mut self, now: f64, jobs: &Jobs) -> f64 {
        let may_vary = self.speed.is_some() || self.scheduled_speed.is_some() || self.is_shared();
        if F::SPEEDS && may_vary {
            let share = self.share();
            let speed = self.speed.as_ref().map_or(1.0, |speed| speed.at(self.all.present));

            self.work.set_speed(now, share * speed * self.scheduled_speed.unwrap_or(1.0));
            self.lag.set_speed(now, 1.0 - share);
        }

        match self.finishes.peek_among(self.all.serving, jobs) {
            Some(first) if F::SPEEDS => self.work.when(f64::from_bits(first.key)),
            Some(first) => f64::from_bits(first.key),
            None => f64::INFINITY,
        }
    }

    /// Puts a job in service, for all its work or for one slice.
    #[inline(always)]
    fn start(&mut self, id: JobId, now: f64, jobs: &mut Jobs) {
        let job = &mut jobs[id];
        let ticket = job.reissue();

        let waited = now - job.visit.queued;
        job.note_start::<F>(now, if waited > rounding_at(now) { waited } else { 0.0 });

        let visit = &mut job.visit;
        if F::SPEEDS {
            visit.lag_at_start = self.lag.read(now);
        }

        let slice = match self.discipline {
            Discipline::RoundRobin(quantum)
                if F::DISCIPLINES && visit.remaining > quantum * LAST_SLICE =>
            {
                quantum
            }
            _ => visit.remaining,
        };
        let work_done = if F::SPEEDS { self.work.read(now) } else { now };
        let finish = work_done + slice;
        if F::INTERRUPTIONS {
            visit.finish = finish;
            visit.remaining -= slice;
        }

        self.count(job.class, |count| count.start::<F>(job.width));
        self.finishes.push(ordered_bits(finish), ticket, jobs);

        if self.interrupts() {
            // Among jobs in service, the order of their finishes is that of their work left.
            let worst_first = !rank(self.discipline, &jobs[id], finish);
            self.victims.push(worst_first, ticket, jobs);
        }
    }

    /// Takes a job out of service, and returns whether it is done. If not, it waits again.
    #[inline(always)]
    fn stop(&mut self, id: JobId, cause: Cause, now: f64, jobs: &mut Jobs) -> bool {
        let job = &mut jobs[id];
        self.count(job.class, |count| count.stop::<F>(job.width));

        let visit = &mut job.visit;
        if cause == Cause::Interrupted {
            visit.remaining += visit.finish - self.work.read(now);
        }

        if F::SPEEDS {
            let lag = self.lag.read(now) - visit.lag_at_start;
            visit.wait += if lag > rounding_at(now) { lag } else { 0.0 };
        }

        if !F::INTERRUPTIONS || visit.remaining <= 0.0 {
            self.leave(id, jobs);
            return true;
        }

        // A job that was interrupted goes before those who have not started.
        let end = if cause == Cause::Interrupted { End::Front } else { End::Back };
        visit.queued = now;
        self.line.push(id, end, jobs);
        false
    }

    /// The job in service that must make way, if any. One that ends this instant is left to do so.
    fn victim(&mut self, now: f64, jobs: &Jobs) -> Option<JobId> {
        let worst = self.victims.peek(jobs)?.job();
        let work_left = jobs[worst].visit.finish - self.work.read(now);
        let slack = rounding_at(now);

        let must_yield = self.all.held > self.servers as u64
            || self.is_outranked(worst, work_left - slack, jobs);
        (must_yield && work_left > slack).then_some(worst)
    }

    /// Whether a waiting job may pre-empt this one.
    #[inline(always)]
    fn is_outranked(&mut self, job: JobId, work_left: f64, jobs: &Jobs) -> bool {
        if !self.discipline.preempts() {
            return false;
        }

        let Some(best) = self.line.best_rank(jobs) else { return false };
        best < rank(self.discipline, &jobs[job], work_left)
    }
}
