//! The customers present. While it is in the system, a customer's record is called a job.
//!
//! A job may be listed in several places at once: in a line and among the deadlines, say. To take
//! it out of all of them would need a search. So lists hold [`Ticket`]s, and a job that moves gets
//! a new one. The old tickets are then void, and are thrown away when they come up.

use std::ops::{Index, IndexMut};

use super::features::Features;

/// A customer, from entering the system to leaving it.
///
/// The fields lie in this order, so that those of a plain queue are together in the cache.
#[derive(Debug, Clone, Default)]
#[repr(C)]
pub(super) struct Job {
    /// The one ticket that is valid.
    ticket: Ticket,
    /// Its place among the arrivals.
    pub number: u64,
    /// When it entered the system.
    pub entered: f64,
    pub visit: Visit,
    /// Of the visits that have ended.
    totals: Totals,
    pub class: usize,
    /// The servers that it holds at once.
    pub width: u32,
    /// The tally of the schedule's step in which it arrived, if those are kept.
    pub step_tally: Option<u32>,
}

impl Job {
    #[inline(always)]
    pub fn ticket(&self) -> Ticket {
        self.ticket
    }

    /// A new ticket, which voids the earlier ones.
    #[inline(always)]
    pub fn reissue(&mut self) -> Ticket {
        self.ticket = self.ticket.next();
        self.ticket
    }

    /// Takes it out of every list that it is in.
    #[inline(always)]
    pub fn void_tickets(&mut self) {
        self.reissue();
    }

    /// Its time at a station begins.
    #[inline(always)]
    pub fn begin_visit<F: Features>(&mut self, station: usize, turn: u64, now: f64, service: f64) {
        let visit = &mut self.visit;
        visit.service = service;
        visit.remaining = service;
        visit.queued = now;

        // In a plain queue the start sets the last two, and nothing reads the others.
        if F::ANY {
            visit.station = station;
            visit.turn = turn;
            visit.arrived = now;
            visit.start = None;
            visit.wait = 0.0;
        }
    }

    /// It makes no visit, though it brought this much work.
    #[inline(always)]
    pub fn turn_away(&mut self, service: f64) {
        self.visit = Visit { service, ..Visit::default() };
        self.totals.service = service;
    }

    /// It goes into service, after waiting this long.
    #[inline(always)]
    pub fn note_start<F: Features>(&mut self, now: f64, waited: f64) {
        if F::INTERRUPTIONS {
            self.visit.start.get_or_insert(now);
            self.visit.wait += waited;
        } else {
            self.visit.start = Some(now);
            self.visit.wait = waited;
        }
    }

    #[inline(always)]
    pub fn add_visit_to_totals(&mut self) {
        self.totals.first_start = self.totals.first_start.or(self.visit.start);
        self.totals.wait += self.visit.wait;
        self.totals.service += self.visit.service;
    }

    /// Those of one who leaves. Outside a network it has had one visit.
    #[inline(always)]
    pub fn final_totals<F: Features>(&self) -> Totals {
        let Visit { start, wait, service, .. } = self.visit;

        if F::NETWORKS { self.totals } else { Totals { first_start: start, wait, service } }
    }
}

/// What a job's visits come to.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Totals {
    pub first_start: Option<f64>,
    pub wait: f64,
    pub service: f64,
}

/// A job's time at one station.
#[derive(Debug, Clone, Default)]
#[repr(C)]
pub(super) struct Visit {
    /// When it first started here.
    pub start: Option<f64>,
    /// The work that it brought.
    pub service: f64,
    /// The work left; while in service, that left after this slice.
    pub remaining: f64,
    /// The time not in service so far.
    pub wait: f64,
    /// While waiting: when it last joined the line.
    pub queued: f64,
    pub station: usize,
    /// Its place among all visits, which is what "first come" means to a discipline.
    pub turn: u64,
    pub arrived: f64,
    /// While in service: the reading of the station's work clock at which this slice ends.
    pub finish: f64,
    /// While in service: the reading of the station's lag clock when this slice began.
    pub lag_at_start: f64,
}

/// Where a job is stored. The place is used again once the job has left.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct JobId(u32);

impl JobId {
    #[inline(always)]
    fn place(self) -> usize {
        let Self(place) = self;
        place as usize
    }
}

/// Names a job until it next joins a line, starts a service or leaves its station.
///
/// The low half is the job, and the high half counts its tickets.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Ticket(u64);

impl Ticket {
    #[inline(always)]
    pub fn first(JobId(place): JobId) -> Self {
        Self(place.into())
    }

    #[inline(always)]
    pub fn next(self) -> Self {
        let Self(bits) = self;
        Self(bits.wrapping_add(1 << u32::BITS))
    }

    #[inline(always)]
    pub fn job(self) -> JobId {
        let Self(bits) = self;
        JobId(bits as u32)
    }
}

#[derive(Debug, Default)]
pub(super) struct Jobs {
    places: Vec<Job>,
    unused: Vec<JobId>,
    present: usize,
}

impl Jobs {
    /// Stores a customer who enters now. Its `visit` is stale until it is set.
    #[inline(always)]
    pub fn add<F: Features>(
        &mut self,
        number: u64,
        class: usize,
        width: u32,
        now: f64,
        step_tally: Option<u32>,
    ) -> JobId {
        let id = self.unused.pop().unwrap_or_else(|| self.new_place());
        self.present += 1;

        let job = &mut self[id];
        job.number = number;
        job.entered = now;

        if F::ANY {
            job.class = class;
            job.width = width;
            job.step_tally = step_tally;
            job.totals = Totals::default();
        }

        id
    }

    #[cold]
    fn new_place(&mut self) -> JobId {
        let id = JobId(self.places.len() as u32);

        self.places.push(Job { ticket: Ticket::first(id), ..Job::default() });
        id
    }

    /// Frees the place of a job that is at no station, and so has no valid ticket. Returns the job.
    #[inline(always)]
    pub fn remove(&mut self, job: JobId) -> &Job {
        self.unused.push(job);
        self.present -= 1;

        &self[job]
    }

    #[inline(always)]
    pub fn is_valid(&self, ticket: Ticket) -> bool {
        self[ticket.job()].ticket == ticket
    }

    /// The number present.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.present
    }

    /// How long those present have been so, in all.
    pub fn total_age(&self, now: f64) -> f64 {
        let mut ages: Vec<f64> = self.places.iter().map(|job| now - job.entered).collect();
        for job in &self.unused {
            ages[job.place()] = 0.0;
        }

        ages.iter().sum()
    }
}

impl Index<JobId> for Jobs {
    type Output = Job;

    #[inline(always)]
    fn index(&self, job: JobId) -> &Job {
        &self.places[job.place()]
    }
}

impl IndexMut<JobId> for Jobs {
    #[inline(always)]
    fn index_mut(&mut self, job: JobId) -> &mut Job {
        &mut self.places[job.place()]
    }
}

/// The length at which to sweep a list of its void tickets again, when `valid` are left in it.
///
/// Doubling makes the cost for each ticket a constant, and the margin spares short lists.
pub(super) fn next_sweep(valid: usize) -> usize {
    const MARGIN: usize = 16;

    2 * valid + MARGIN
}
