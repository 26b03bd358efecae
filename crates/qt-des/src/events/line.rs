//! Those who wait at a station, in the order of its discipline.

use std::collections::VecDeque;

use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use super::jobs::{Heap, Job, Jobs, Ticket, key};
use crate::Discipline;

/// A job's rank; the least goes first. `remaining` is its work left.
#[inline(always)]
pub(super) fn rank(discipline: Discipline, job: &Job, remaining: f64) -> u128 {
    match discipline {
        Discipline::Lcfs | Discipline::LcfsPreemptive => key(0.0, !job.turn),
        Discipline::Spt => key(job.service, job.turn),
        Discipline::Srpt => key(remaining, job.turn),
        Discipline::Priority | Discipline::PriorityPreemptive => key(job.class as f64, job.turn),
        _ => key(0.0, job.turn),
    }
}

#[derive(Debug)]
pub(super) struct Line {
    discipline: Discipline,
    /// Used by the disciplines that need no ranks, and `ranked` by the others.
    plain: VecDeque<Ticket>,
    sweep_at: usize,
    pub ranked: Heap<u128>,
}

impl Line {
    pub fn new(discipline: Discipline) -> Self {
        Self { discipline, plain: VecDeque::new(), sweep_at: 0, ranked: Heap::default() }
    }

    #[inline(always)]
    fn is_plain(&self) -> bool {
        matches!(self.discipline, Discipline::Fcfs | Discipline::RoundRobin(_) | Discipline::Siro)
    }

    /// A job that was `interrupted` goes before those who have not started.
    #[inline(always)]
    pub fn push(&mut self, job: u32, interrupted: bool, jobs: &mut Jobs) {
        let ticket = jobs.reissue(job);
        if !self.is_plain() {
            return self.ranked.push(
                rank(self.discipline, &jobs[job], jobs[job].remaining),
                ticket,
                jobs,
            );
        }
        if self.plain.len() >= self.sweep_at {
            self.plain.retain(|&ticket| jobs.is_valid(ticket));
            self.sweep_at = 2 * self.plain.len() + 16;
        }
        if interrupted { self.plain.push_front(ticket) } else { self.plain.push_back(ticket) }
    }

    /// The next job. It must then be given a new ticket.
    #[inline(always)]
    pub fn next(&mut self, jobs: &Jobs, rng: &mut Pcg64Dxsm) -> Option<u32> {
        if !self.is_plain() {
            return self.ranked.peek(jobs).map(|best| best.1);
        }
        loop {
            let ticket = match self.plain.len() {
                count @ 2.. if self.discipline == Discipline::Siro => {
                    self.plain.swap_remove_back(rng.random_range(0..count))?
                }
                _ => self.plain.pop_front()?,
            };
            if jobs.is_valid(ticket) {
                return Some(ticket.job);
            }
        }
    }
}
