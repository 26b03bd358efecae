//! Those who wait at a station, in the order of its discipline.
//!
//! Most disciplines give each job a rank, and keep a heap. First come first served, round robin and
//! random order need no ranks, and keep a plain list, which is faster.

use std::collections::VecDeque;
use std::marker::PhantomData;

use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use super::features::Features;
use super::heap::Heap;
use super::jobs::{Job, JobId, Jobs, Ticket, next_sweep};
use crate::Discipline;
use crate::instant::ordered_bits;

/// A job's claim on a server; the least goes first. The high half is what the discipline looks at,
/// and the low half breaks ties.
pub(super) type Rank = u128;

/// The rank of a job that has this much work `remaining`.
#[inline(always)]
pub(super) fn rank(discipline: Discipline, job: &Job, remaining: f64) -> Rank {
    use Discipline::*;

    let join = |measure, tie: u64| Rank::from(ordered_bits(measure)) << u64::BITS | Rank::from(tie);
    let earliest_first = job.visit.turn;
    let latest_first = !job.visit.turn;

    match discipline {
        Fcfs | Siro | RoundRobin(_) | Ps => join(0.0, earliest_first),
        Lcfs | LcfsPreemptive => join(0.0, latest_first),
        Spt => join(job.visit.service, earliest_first),
        Srpt => join(remaining, earliest_first),
        Priority | PriorityPreemptive => join(job.class as f64, earliest_first),
    }
}

/// Where a job joins a plain list. In a heap its rank decides.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum End {
    Front,
    Back,
}

/// Only one of `plain` and `ranked` is in use.
#[derive(Debug)]
pub(super) struct Line<F> {
    discipline: Discipline,
    plain: VecDeque<Ticket>,
    /// The length at which void tickets are next swept out of `plain`.
    sweep_length: usize,
    ranked: Heap<Rank>,
    features: PhantomData<F>,
}

impl<F: Features> Line<F> {
    pub fn new(discipline: Discipline) -> Self {
        Self {
            discipline,
            plain: VecDeque::new(),
            sweep_length: 0,
            ranked: Heap::default(),
            features: PhantomData,
        }
    }

    #[inline(always)]
    fn is_plain(&self) -> bool {
        !F::DISCIPLINES
            || matches!(
                self.discipline,
                Discipline::Fcfs | Discipline::RoundRobin(_) | Discipline::Siro
            )
    }

    #[inline(always)]
    pub fn push(&mut self, job: JobId, end: End, jobs: &mut Jobs) {
        // Where nobody gives up, no ticket in the line is ever void, so any will do.
        let ticket = if F::PATIENCE { jobs[job].reissue() } else { Ticket::first(job) };

        if !self.is_plain() {
            let rank = rank(self.discipline, &jobs[job], jobs[job].visit.remaining);
            self.ranked.push(rank, ticket, jobs);
            return;
        }

        if F::PATIENCE && self.plain.len() >= self.sweep_length {
            self.plain.retain(|&ticket| jobs.is_valid(ticket));
            self.sweep_length = next_sweep(self.plain.len());
        }
        match end {
            End::Front => self.plain.push_front(ticket),
            End::Back => self.plain.push_back(ticket),
        }
    }

    /// The job to serve next. The caller must give it a new ticket, which takes it out of a heap.
    #[inline(always)]
    pub fn next(&mut self, jobs: &Jobs, rng: &mut Pcg64Dxsm) -> Option<JobId> {
        if !self.is_plain() {
            return self.ranked.peek(jobs).map(|best| best.job());
        }

        loop {
            let length = self.plain.len();
            let ticket = if F::DISCIPLINES && length > 1 && self.discipline == Discipline::Siro {
                self.plain.swap_remove_back(rng.random_range(0..length))?
            } else {
                self.plain.pop_front()?
            };

            if !F::PATIENCE || jobs.is_valid(ticket) {
                return Some(ticket.job());
            }
        }
    }

    /// Undoes [`next`](Self::next). The job keeps its ticket, and so its deadline.
    pub fn put_back(&mut self, job: JobId, jobs: &Jobs) {
        if self.is_plain() {
            self.plain.push_front(jobs[job].ticket());
        }
    }

    /// The rank of the job to serve next, under a discipline that has ranks.
    #[inline(always)]
    pub fn best_rank(&mut self, jobs: &Jobs) -> Option<Rank> {
        self.ranked.peek(jobs).map(|best| best.key)
    }
}
