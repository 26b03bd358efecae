//! Ticks at one rate, and their average over the Poisson law.

use fearless_simd::{Level, dispatch};

use super::frame::{Extra, Frame, Goal};
use super::sheet::Sheet;
use super::tick::{self, Memory};
use super::unhindered::Unhindered;
use super::{Chain, Follow, Leg};
use crate::error::Error;
use crate::state::State;

/// The clock is checked at every so many ticks. It is too slow if it loses this share of the chance in
/// one, and then allows for completions that are this much faster.
const CHECKED_EVERY: usize = 16;
const MOST_OVERRUN: f64 = 1e-5;
const MORE_HASTE: f64 = 1.4;

/// The fewest columns to add to a frame that was too narrow.
const MORE_COLUMNS: usize = 16;

/// What it costs to begin a loop over a sheet, and to set up a burst, in updates of a number.
const COST_OF_LOOP: usize = 30;
const COST_OF_BURST: usize = 3000;

/// The numbers in one burst's sheets, which then take a gigabyte or two.
const MOST_CELLS: usize = 50_000_000;

pub(super) struct Burst {
    pub end: State,
    pub leg: Leg,
}

/// Why a burst must be tried again.
enum Shortage {
    Columns,
    Clock,
    Budget,
}

struct Ticking<'a> {
    chain: &'a Chain<'a>,
    frame: &'a Frame,
    follow: Follow,
    servers: usize,
    sheets: Vec<Sheet>,
    memory: Option<Memory>,
    unhindered: Unhindered,
    /// The chance that is left after each tick.
    masses: Vec<f64>,
    trimmed: f64,
    updates: usize,
}

impl Chain<'_> {
    pub(super) fn burst(&self, state: &State, start: f64, goal: &Goal) -> Result<Burst, Error> {
        let mut extra = Extra { columns: 0, haste: 1.0 };

        loop {
            let frame = Frame::new(self, state, goal, extra)?;
            let planes = 1 + self.queue.service.memory();
            let sheets = state.layers.iter().filter(|layer| !layer.is_empty()).count();
            if sheets.saturating_mul(frame.width() * planes) > MOST_CELLS {
                return Err(Error::TooLarge);
            }

            let mut ticking = Ticking::new(self, &frame, state, goal);
            let outcome = dispatch!(Level::new(), _simd => ticking.run());
            self.budget.spend((COST_OF_BURST + frame.width() * sheets + ticking.updates) as f64)?;

            match outcome {
                Ok(()) => return Ok(ticking.into_burst(state, start)),
                Err(Shortage::Columns) => extra.columns = 2 * extra.columns + MORE_COLUMNS,
                Err(Shortage::Clock) => extra.haste *= MORE_HASTE,
                Err(Shortage::Budget) => return Err(Error::TooLarge),
            }
        }
    }
}

impl<'a> Ticking<'a> {
    fn new(chain: &'a Chain, frame: &'a Frame, state: &State, goal: &Goal) -> Self {
        let queue = chain.queue;
        let servers = state.servers;
        let memory = || Memory::new(&queue.service, goal.regime.pace, servers, frame);

        let follows_all = matches!(goal.follow, Follow::Queue | Follow::Everyone);
        let unhindered = if queue.interrupts && follows_all {
            Unhindered::new(&state.unhindered, servers, frame)
        } else {
            Unhindered::default()
        };

        Self {
            chain,
            frame,
            follow: goal.follow,
            servers,
            sheets: state.layers.iter().map(|layer| Sheet::of(layer, frame)).collect(),
            memory: (queue.service.memory() > 0).then(memory),
            unhindered,
            masses: vec![state.mass()],
            trimmed: 0.0,
            updates: 0,
        }
    }

    #[inline(always)]
    fn run(&mut self) -> Result<(), Shortage> {
        let poisson = &self.frame.poisson;
        let budget = self.chain.budget.left() as usize;

        for (ticks, more) in poisson.chances_of_more().into_iter().enumerate() {
            self.unhindered.book(poisson.chance(ticks));
            for sheet in &mut self.sheets {
                sheet.book(poisson.chance(ticks));
            }

            if ticks == poisson.last() {
                break;
            }
            if self.sheets.iter().all(|sheet| sheet.window.is_empty()) {
                self.masses.push(0.0);
                break;
            }
            if ticks % CHECKED_EVERY == CHECKED_EVERY / 2 && self.overrun() > MOST_OVERRUN {
                return Err(Shortage::Clock);
            }
            if self.updates > budget {
                return Err(Shortage::Budget);
            }

            self.tick(more / self.frame.rate);
            self.tidy()?;
        }
        Ok(())
    }

    /// The number in service in a layer with an excess.
    #[inline(always)]
    fn serving(&self, excess: usize) -> usize {
        if self.chain.queue.interrupts { self.servers } else { self.servers + excess }
    }

    /// From layer 0 up, since each hands its completions to the one below.
    #[inline(always)]
    fn tick(&mut self, time: f64) {
        let frame = self.frame;
        let planes = 1 + self.chain.queue.service.memory();

        self.unhindered.tick(&self.sheets[0], frame);
        self.updates += self.unhindered.len() + self.sheets.len();

        for excess in 0..self.sheets.len() {
            let serving = self.serving(excess);
            let (lower, rest) = self.sheets.split_at_mut(excess);
            let sheet = &mut rest[0];

            if sheet.window.is_empty() {
                continue;
            }
            self.updates += (2 * planes - 1) * (sheet.window.len() + COST_OF_LOOP);

            match (&mut self.memory, lower.last_mut()) {
                (None, None) => tick::plain(sheet, time, frame),
                (None, Some(below)) => tick::plain_in_excess(sheet, below, serving, time, frame),
                (Some(memory), None) => memory.tick(sheet, time, frame),
                (Some(memory), Some(below)) => {
                    memory.tick_in_excess(sheet, below, serving, time, frame)
                }
            }
        }
    }

    /// Makes the next law the present one, within the capacity and without what is not followed.
    #[inline(always)]
    fn tidy(&mut self) -> Result<(), Shortage> {
        let Chain { queue, negligible, .. } = *self.chain;
        let frame = self.frame;
        let mut gone = 0.0;

        for (excess, sheet) in self.sheets.iter_mut().enumerate() {
            if sheet.window.is_empty() {
                continue;
            }
            std::mem::swap(&mut sheet.now, &mut sheet.next);

            let beyond_room = frame.cell((queue.room() + 1).saturating_sub(excess));
            if excess > 0 && sheet.window.contains(&beyond_room) {
                sheet.turn_back(beyond_room);
            }

            gone += sheet.drop_below(frame.cell(self.follow.floor(excess, self.servers, queue)));
            let trimmed = sheet.trim(negligible, self.follow == Follow::Queue);
            gone += trimmed;
            self.trimmed += trimmed;

            if !sheet.window.is_empty() && sheet.window.end > frame.cell(frame.columns.end) {
                return Err(Shortage::Columns);
            }
        }

        let before = self.masses[self.masses.len() - 1];
        self.masses.push((frame.stay * before - gone).max(0.0));
        Ok(())
    }

    fn overrun(&self) -> f64 {
        let Some(memory) = &self.memory else { return 0.0 };

        let of_sheet = |(excess, sheet): (usize, &Sheet)| {
            memory.overrun(sheet, (excess > 0).then(|| self.serving(excess)), self.frame)
        };
        self.sheets.iter().enumerate().map(of_sheet).sum()
    }

    fn into_burst(self, before: &State, start: f64) -> Burst {
        let frame = self.frame;
        let negligible = self.chain.negligible;

        // The Poisson law leaves out a few negligible chances too. The closure has no bound to keep up.
        let has_bound = self.memory.is_none();
        let mut end = State {
            servers: self.servers,
            layers: self.sheets.iter().map(|sheet| sheet.layer(&sheet.at_end, frame)).collect(),
            unhindered: self.unhindered.at_end,
            interrupted: before.interrupted,
            slack: before.slack + 2.0 * negligible + if has_bound { self.trimmed } else { 0.0 },
        };
        end.trim(negligible);

        let mut time_in = end.blank();
        time_in.layers =
            self.sheets.iter().map(|sheet| sheet.layer(&sheet.time_in, frame)).collect();

        // What was dropped is spread over the rest, so that a law that has settled stays as it is.
        if self.follow == Follow::Queue {
            end.slack += end.slack - before.slack;
            end.scale(1.0 / end.mass());
            time_in.scale(frame.length / time_in.mass());
        }

        let Frame { length, rate, .. } = *frame;
        let leg = Leg { start, length, time_in, rate, masses: self.masses };
        Burst { end, leg }
    }
}
