//! The customers present, and ordered collections of them.

use std::ops::{Index, IndexMut};

#[derive(Debug, Clone, Default)]
pub(super) struct Job {
    pub number: u64,
    pub class: usize,
    /// The tally of the step in which it arrived, if those are kept.
    pub step: Option<u32>,
    /// When it entered the system and first started, and its wait and service at earlier stations.
    pub entered: f64,
    pub first_start: Option<f64>,
    pub earlier: (f64, f64),
    /// The rest is of the present visit.
    pub station: usize,
    pub turn: u64,
    pub arrived: f64,
    pub start: Option<f64>,
    pub service: f64,
    /// The work left; while in service, that left after this slice.
    pub remaining: f64,
    /// In service: the reading of the station's work clock at which this slice ends.
    pub finish: f64,
    pub wait: f64,
    /// When it last joined the line. Under processor sharing, the reading of the station's lag.
    pub since: f64,
}

/// Names a job for as long as it stays where it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ticket {
    pub job: u32,
    version: u32,
}

#[derive(Debug, Default)]
pub(super) struct Jobs {
    all: Vec<Job>,
    /// Each rises whenever its job moves, which voids the tickets that name it.
    versions: Vec<u32>,
    unused: Vec<u32>,
}

impl Jobs {
    #[inline(always)]
    pub fn add(&mut self, number: u64, class: usize, entered: f64) -> u32 {
        let index = self.unused.pop().unwrap_or_else(|| {
            self.all.push(Job::default());
            self.versions.push(0);
            self.all.len() as u32 - 1
        });
        let job = &mut self[index];
        (job.number, job.class, job.entered, job.first_start, job.earlier) =
            (number, class, entered, None, (0.0, 0.0));
        index
    }

    #[inline(always)]
    pub fn remove(&mut self, job: u32) {
        self.reissue(job);
        self[job].entered = f64::INFINITY;
        self.unused.push(job);
    }

    /// A new ticket for the job, which voids the earlier ones.
    #[inline(always)]
    pub fn reissue(&mut self, job: u32) -> Ticket {
        self.versions[job as usize] = self.versions[job as usize].wrapping_add(1);
        self.ticket(job)
    }

    pub fn ticket(&self, job: u32) -> Ticket {
        Ticket { job, version: self.versions[job as usize] }
    }

    #[inline(always)]
    pub fn is_valid(&self, ticket: Ticket) -> bool {
        self.versions[ticket.job as usize] == ticket.version
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.all.len() - self.unused.len()
    }

    /// How long those present have been so, in all.
    pub fn age(&self, now: f64) -> f64 {
        self.all.iter().map(|job| (now - job.entered).max(0.0)).sum()
    }
}

impl Index<u32> for Jobs {
    type Output = Job;

    #[inline(always)]
    fn index(&self, job: u32) -> &Job {
        &self.all[job as usize]
    }
}

impl IndexMut<u32> for Jobs {
    #[inline(always)]
    fn index_mut(&mut self, job: u32) -> &mut Job {
        &mut self.all[job as usize]
    }
}

/// A number that is not negative and a tie-breaker, as one integer with the same order.
#[inline(always)]
pub(super) fn key(number: f64, tie: u64) -> u128 {
    u128::from(number.abs().to_bits()) << 64 | u128::from(tie)
}

/// Tickets by rising key. Void ones are dropped when they come up, or when they grow many.
#[derive(Debug, Default)]
pub(super) struct Heap<K> {
    entries: Vec<(K, Ticket)>,
    sweep_at: usize,
}

impl<K: Ord + Copy> Heap<K> {
    #[inline(always)]
    pub fn push(&mut self, key: K, ticket: Ticket, jobs: &Jobs) {
        if self.entries.len() >= self.sweep_at {
            self.entries.retain(|entry| jobs.is_valid(entry.1));
            self.entries.sort_unstable();
            self.sweep_at = 2 * self.entries.len() + 16;
        }
        self.entries.push((key, ticket));
        self.raise(self.entries.len() - 1, (key, ticket));
    }

    #[inline(always)]
    fn raise(&mut self, mut hole: usize, entry: (K, Ticket)) {
        while hole > 0 && entry.0 < self.entries[(hole - 1) / 2].0 {
            self.entries[hole] = self.entries[(hole - 1) / 2];
            hole = (hole - 1) / 2;
        }
        self.entries[hole] = entry;
    }

    /// The hole sinks to the bottom with no branch on the keys, and the last entry rises from there.
    #[inline(always)]
    fn pop(&mut self) {
        let Some(last) = self.entries.pop().filter(|_| !self.entries.is_empty()) else { return };
        let mut hole = 0;
        while let Some([left, right]) = self.entries.get(2 * hole + 1..2 * hole + 3) {
            let child = 2 * hole + 1 + usize::from(right.0 < left.0);
            (self.entries[hole], hole) = (self.entries[child], child);
        }
        if let Some(&only) = self.entries.get(2 * hole + 1) {
            (self.entries[hole], hole) = (only, 2 * hole + 1);
        }
        self.raise(hole, last);
    }

    /// The least key, and its job.
    #[inline(always)]
    pub fn peek(&mut self, jobs: &Jobs) -> Option<(K, u32)> {
        loop {
            let &(key, ticket) = self.entries.first()?;
            if jobs.is_valid(ticket) {
                return Some((key, ticket.job));
            }
            self.pop();
        }
    }
}
