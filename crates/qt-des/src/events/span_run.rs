//! One run through a span of time, from its start until the last measured customer has left.
//!
//! An instant is measured by a *probe*: one more customer, who is sent in then and followed. It may
//! hold others up, so a run that has a probe measures nothing else.

use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use super::arrivals::{Arrivals, Opening};
use super::calendar::Due;
use super::features::Everything;
use super::shifts::Shifts;
use super::span_books::SpanBooks;
use super::{Events, check_crowd};
use crate::error::require;
use crate::instant::end_of_instant;
use crate::random::{Chance, Seed};
use crate::span::sheet::Sheets;
use crate::span::stage::{Look, Stage};
use crate::{Customer, Error, Speed};

/// Where later arrivals go first, a measured customer might never leave. So arrivals stop after this
/// many events beyond the end, and this many times those before it.
const LEAST_OVERTIME: u64 = 100_000;
const OVERTIME_PER_EVENT: u64 = 20;

/// With no arrivals, only a schedule or slices can take this many more events: some seconds' work.
const MOST_IDLE_EVENTS: u64 = 100_000_000;

/// A probe of weight 1 is counted this many times, so that rounding a weight adds little noise.
const COPIES_OF_A_PROBE: f64 = 16.0;

/// The rate of completions at an instant comes from those with less than this share of a mean service
/// left. For exponential service that is biased by 0.02%.
const NEARLY_DONE: f64 = 0.05;

/// What a run leaves beside its sums.
pub(crate) struct Ended {
    pub events: u64,
    /// When first nobody waited, if that was within the span.
    pub cleared: Option<f64>,
    /// Arrivals were stopped for the last customers to leave.
    pub was_cut: bool,
    /// Empty unless the stage lists its customers.
    pub customers: Vec<Customer>,
}

/// Runs the stage once, and adds what it measures to the sheets.
pub(crate) fn run_span(stage: &Stage, seed: Seed, sheets: &mut Sheets) -> Result<Ended, Error> {
    let mut rng = seed.stream(Chance::Opening);
    let volume = stage.volume.as_ref().map_or(1.0, |law| rng.sample(law));

    let opening = Opening { onsets: &stage.onsets, present: stage.span.start_with, volume };
    let arrivals = Arrivals::new(stage.system, seed, &opening, &mut rng);
    let shifts = Shifts::new(stage.system, stage.span.service_schedule.as_ref());

    let mut books = SpanBooks::new(sheets, stage.rows(), &stage.of_levels);
    books.list = stage.lists.then(Vec::new);

    let events = Events::assemble(stage.system, seed, arrivals, shifts, books);
    SpanRun { stage, events, rng, volume, handled: 0 }.run()
}

struct SpanRun<'a> {
    stage: &'a Stage<'a>,
    events: Events<Everything, SpanBooks<'a>>,
    rng: Pcg64Dxsm,
    /// The factor on this run's arrivals.
    volume: f64,
    handled: u64,
}

impl SpanRun<'_> {
    fn run(mut self) -> Result<Ended, Error> {
        self.let_backlog_in();

        let end = self.stage.end();
        match self.stage.look {
            Look::Rows => self.run_while(end, |time| end_of_instant(time) < end)?,
            Look::Instant(_) => {
                self.run_while(end, |time| time <= end_of_instant(end))?;
                self.probe(end);
            }
        }
        let was_cut = self.see_out()?;

        let books = self.events.books;
        let customers = books.list.unwrap_or_default();
        Ok(Ended { events: self.handled, cleared: books.cleared, was_cut, customers })
    }

    fn let_backlog_in(&mut self) {
        let balk = self.events.demands.replace_balk(0.0);

        for _ in 0..self.stage.span.start_with {
            let class = self.stage.classes.draw(&mut self.rng);
            self.events.enter(class);
        }
        self.events.demands.replace_balk(balk);
    }

    /// Handles the events that are within the span, and books the time up to its `end`.
    fn run_while(&mut self, end: f64, is_within: impl Fn(f64) -> bool) -> Result<(), Error> {
        while let Some(due) = self.events.next_due()
            && is_within(due.time)
        {
            self.events.books.advance(due.time);
            self.handle(due)?;
        }

        self.events.books.advance(end);
        Ok(())
    }

    /// Runs on until the measured customers have left, and returns whether arrivals had to be cut off.
    fn see_out(&mut self) -> Result<bool, Error> {
        let has_overtaking = self.stage.has_overtaking;
        let is_endless = self.stage.system.recorded().is_none();

        let usual = self.handled + self.stage.span.start_with as u64;
        if has_overtaking && self.empties_within(LEAST_OVERTIME + OVERTIME_PER_EVENT * usual)? {
            return Ok(false);
        }
        if is_endless || !has_overtaking {
            self.events.arrivals.stop();
        }

        let has_emptied = self.empties_within(MOST_IDLE_EVENTS)?;
        require!(
            has_emptied,
            "the last customers stay for too many steps of a schedule; lengthen its steps"
        );
        Ok(has_overtaking && is_endless)
    }

    fn empties_within(&mut self, events: u64) -> Result<bool, Error> {
        for _ in 0..events {
            if self.events.books.outstanding == 0 {
                break;
            }
            let Some(due) = self.events.next_due() else { break };
            self.handle(due)?;
        }
        Ok(self.events.books.outstanding == 0)
    }

    #[inline(always)]
    fn handle(&mut self, due: Due) -> Result<(), Error> {
        self.events.handle(due);
        self.handled += 1;

        check_crowd(self.events.jobs.len())
    }
}

/// The instant.
impl SpanRun<'_> {
    /// Books the state at this time, and sends in one more arrival, with all its batch.
    fn probe(&mut self, time: f64) {
        self.events.now = self.events.now.max(time);

        // Rounding up by chance keeps the mean right.
        let copies = (COPIES_OF_A_PROBE * self.intensity() + self.rng.random::<f64>()) as u32;
        let rates = self.completion_rates();
        self.events.books.open_instant(&rates, copies);

        if copies > 0 {
            let class = self.stage.classes.draw(&mut self.rng);
            let batch = self.stage.system.sources[class].batch.as_ref();

            self.events.arrivals.take_idle_member(&mut self.rng);
            for _ in 0..batch.map_or(1, |sizes| self.rng.sample(sizes) as usize) {
                self.events.enter(class);
            }
        }
        self.events.books.close();
    }

    /// How likely an arrival is now, in this run against others. One who arrives is more often in a
    /// busy day, and never in a state that stops the arrivals.
    fn intensity(&self) -> f64 {
        let system = self.stage.system;
        let present = self.events.jobs.len();
        if system.pauses_when_full && system.capacity == Some(present) {
            return 0.0;
        }

        let of_fastest = |speed: &Speed| speed.at(present) / speed.fastest();
        let idle = system.population.map_or(1.0, |all| 1.0 - present as f64 / all as f64);

        self.volume * idle * system.arrival_speed.as_ref().map_or(1.0, of_fastest)
    }

    /// For each class: the density of the work left at 0, times the speed at which work is done. The
    /// weight `4 − 6u` on `0 ≤ u < 1` has area 1 and mean 0, so a slope in that density cancels.
    fn completion_rates(&self) -> Vec<f64> {
        let Events { stations, jobs, now, .. } = &self.events;
        let station = &stations[0];
        let mut rates = vec![0.0; self.stage.system.classes()];

        for job in station.in_service(jobs) {
            let window = NEARLY_DONE * self.stage.system.stations[0].service(job.class).mean();
            let left = station.work_left(job, *now) / window;

            if left < 1.0 {
                rates[job.class] += station.work_speed() * (4.0 - 6.0 * left) / window;
            }
        }
        rates
    }
}
