//! One station: who is in service, who waits, and when the next service ends.

use rand_pcg::Pcg64Dxsm;

use super::clock::Clock;
use super::jobs::{Heap, Jobs};
use super::line::{Line, rank};
use crate::tally::ROUNDING;
use crate::{Discipline, Servers, Speed, Station};

#[derive(Debug)]
pub(super) struct Node {
    discipline: Discipline,
    speed: Option<Speed>,
    /// Jobs in service may be put back in the line.
    interrupts: bool,
    /// `usize::MAX` stands for no limit.
    pub servers: usize,
    pub present: usize,
    /// Under processor sharing, everyone present.
    pub serving: usize,
    /// The same two for each class.
    pub by_class: Vec<(usize, usize)>,
    /// The work that one job in service all along would have had.
    work: Clock,
    /// The time that such a job would have lost to sharing.
    lag: Clock,
    finishes: Heap<u64>,
    /// Those in service, the first to be interrupted on top.
    victims: Heap<u128>,
    line: Line,
}

impl Node {
    pub fn new(station: &Station, classes: usize) -> Self {
        let (servers, scheduled) = match &station.servers {
            Servers::Fixed(servers) => (*servers, false),
            Servers::Unlimited => (usize::MAX, false),
            Servers::Scheduled(shifts) => (shifts.step(shifts.first_step()).0 as usize, true),
        };
        let discipline = station.discipline;
        Self {
            discipline,
            speed: station.speed.clone(),
            interrupts: discipline.preempts()
                || (scheduled && station.interrupts_at_shift_end && discipline != Discipline::Ps),
            servers,
            present: 0,
            serving: 0,
            by_class: vec![(0, 0); classes],
            work: Clock::new(1.0),
            lag: Clock::new(0.0),
            finishes: Heap::default(),
            victims: Heap::default(),
            line: Line::new(discipline),
        }
    }

    /// The share of a server that each job in service has.
    #[inline(always)]
    pub fn share(&self) -> f64 {
        if self.discipline == Discipline::Ps && self.present > self.servers {
            self.servers as f64 / self.present as f64
        } else {
            1.0
        }
    }

    #[inline(always)]
    pub fn join(&mut self, job: u32, now: f64, jobs: &mut Jobs) {
        self.present += 1;
        self.by_class[jobs[job].class].0 += 1;
        (jobs[job].wait, jobs[job].since, jobs[job].start) = (0.0, now, None);
        if self.discipline == Discipline::Ps
            || (self.serving < self.servers && self.serving + 1 == self.present)
        {
            self.start(job, now, jobs);
        } else {
            self.line.push(job, false, jobs);
        }
    }

    #[inline(always)]
    fn start(&mut self, index: u32, now: f64, jobs: &mut Jobs) {
        let (ticket, job) = (jobs.reissue(index), &mut jobs[index]);
        if now - job.since > now * ROUNDING {
            job.wait += now - job.since;
        }
        job.start.get_or_insert(now);
        job.since = self.lag.read(now);
        let slice = match self.discipline {
            Discipline::RoundRobin(quantum) if job.remaining > quantum * (1.0 + 1e-9) => quantum,
            _ => job.remaining,
        };
        (job.finish, job.remaining) = (self.work.read(now) + slice, job.remaining - slice);
        self.serving += 1;
        self.by_class[job.class].1 += 1;
        self.finishes.push(job.finish.abs().to_bits(), ticket, jobs);
        if self.interrupts {
            self.victims.push(
                !rank(self.discipline, &jobs[index], jobs[index].finish),
                ticket,
                jobs,
            );
        }
    }

    /// Takes a job out of service; back into the line, if it has work left.
    #[inline(always)]
    fn stop(&mut self, index: u32, now: f64, interrupted: bool, jobs: &mut Jobs) -> bool {
        let job = &mut jobs[index];
        self.serving -= 1;
        self.by_class[job.class].1 -= 1;
        if interrupted {
            job.remaining += job.finish - self.work.read(now);
        }
        let lag = self.lag.read(now) - std::mem::replace(&mut job.since, now);
        job.wait += if lag > now * ROUNDING { lag } else { 0.0 };
        let done = job.remaining <= 0.0;
        if done {
            self.leave(index, jobs)
        } else {
            self.line.push(index, interrupted, jobs)
        }
        done
    }

    /// Ends the first slice or service that is due, and returns its job if that is now done.
    #[inline(always)]
    pub fn finish(&mut self, now: f64, jobs: &mut Jobs) -> Option<u32> {
        let job = self.finishes.peek(jobs)?.1;
        self.stop(job, now, false, jobs).then_some(job)
    }

    /// Removes a job that is not in service.
    #[inline(always)]
    pub fn leave(&mut self, job: u32, jobs: &mut Jobs) {
        jobs.reissue(job);
        self.present -= 1;
        self.by_class[jobs[job].class].0 -= 1;
    }

    /// Starts and interrupts jobs until the right ones are in service.
    #[inline(always)]
    pub fn dispatch(&mut self, now: f64, jobs: &mut Jobs, rng: &mut Pcg64Dxsm) {
        loop {
            while self.serving < self.servers.min(self.present)
                && let Some(job) = self.line.next(jobs, rng)
            {
                self.start(job, now, jobs);
            }
            match self.interrupts.then(|| self.victim(now, jobs)).flatten() {
                Some(job) => self.stop(job, now, true, jobs),
                None => return,
            };
        }
    }

    /// The job in service that must make way, if any. One that ends this instant is left to do so.
    fn victim(&mut self, now: f64, jobs: &Jobs) -> Option<u32> {
        let (worst, slack) = (self.victims.peek(jobs)?.1, now * ROUNDING);
        let left = jobs[worst].finish - self.work.read(now);
        let outranked =
            |best: (u128, u32)| best.0 < rank(self.discipline, &jobs[worst], left - slack);
        let must = self.serving > self.servers
            || (self.discipline.preempts() && self.line.ranked.peek(jobs).is_some_and(outranked));
        (must && left > slack).then_some(worst)
    }

    /// Sets the clocks for the number now present, and returns when the next slice or service ends.
    #[inline(always)]
    pub fn next_finish(&mut self, now: f64, jobs: &Jobs) -> f64 {
        if self.speed.is_some() || self.discipline == Discipline::Ps {
            self.work.set_speed(
                now,
                self.share() * self.speed.as_ref().map_or(1.0, |speed| speed.at(self.present)),
            );
            self.lag.set_speed(now, 1.0 - self.share());
        }
        self.finishes
            .peek(jobs)
            .map_or(f64::INFINITY, |first| self.work.when(f64::from_bits(first.0)))
    }
}
