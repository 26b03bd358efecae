//! The stage of one burst: the columns that it may reach, its clock, and the chance of each move.

use std::ops::Range;

use super::{Chain, Follow};
use crate::error::Error;
use crate::layer::CHANCES;
use crate::poisson::Poisson;
use crate::queue::Regime;
use crate::state::State;

/// The empty cells on either side, so that every cell that a tick writes has two neighbours.
pub(super) const MARGIN: usize = 2;

/// A count passes its mean by this many standard deviations with a chance below 1e-15.
const DEVIATIONS: f64 = 8.0;

/// And a count whose mean is tiny passes this many as rarely.
const STRAGGLERS: f64 = 16.0;

/// The long-run tail is followed to this share of a negligible chance, since a passing law may be wider.
const BEYOND_NEGLIGIBLE: f64 = 1e-3;

/// With a memory, servers finish faster at some times than at others. The clock allows for this much
/// more than they do now, in the states with this share of the greatest chance.
const HASTE_ALLOWED: f64 = 1.15;
const NOTABLE: f64 = 1e-3;

/// What a burst is to do.
pub(super) struct Goal {
    pub regime: Regime,
    pub follow: Follow,
    /// About how many to make, unless they would take longer than `longest`.
    pub ticks: f64,
    pub longest: f64,
}

/// What earlier tries of the burst were short of.
#[derive(Debug, Clone, Copy)]
pub(super) struct Extra {
    pub columns: usize,
    /// A factor on the rate of completions that is allowed for.
    pub haste: f64,
}

/// All rates are over the clock's, and so are the chances of one tick. Vectors have an entry for each cell.
pub(super) struct Frame {
    pub columns: Range<usize>,
    pub rate: f64,
    pub length: f64,
    pub poisson: Poisson,

    /// An arrival who stays.
    pub rise: Vec<f64>,
    /// One who has not started gives up.
    pub quit: Vec<f64>,
    /// In layer 0: a service ends, if the servers have no memory.
    pub finish: Vec<f64>,
    /// The sum of those two.
    pub fall: Vec<f64>,
    /// One server's chance to finish.
    pub service: f64,
    /// The customer who is followed does not give up.
    pub stay: f64,
}

/// The most events that there may be, where this many are expected.
pub(crate) fn at_most(mean: f64) -> usize {
    (mean + DEVIATIONS * mean.sqrt() + STRAGGLERS) as usize
}

impl Frame {
    pub fn new(chain: &Chain, state: &State, goal: &Goal, extra: Extra) -> Result<Self, Error> {
        let rates = Rates { chain, regime: &goal.regime };
        let queue = chain.queue;
        let held = held_columns(state);

        let mut end = held.end;
        if goal.regime.arrival_rate > 0.0 {
            // The ticks may pass their mean, and the arrivals among them may too.
            let arrivals = (goal.regime.arrival_rate * goal.longest).min(goal.ticks);
            let reach = held.end + at_most(at_most(arrivals) as f64);
            end = (rates.end_of_tail(state, reach) + extra.columns).min(queue.room() + 1);
        }

        let own_patience = if goal.follow == Follow::Customer { queue.impatience } else { 0.0 };
        let fastest = goal.regime.arrival_rate
            + rates.quit(end - 1)
            + own_patience
            + extra.haste * rates.most_completions(state, end - 1)
            + goal.regime.pace * queue.service.stiffness;

        let length = goal.longest.min(goal.ticks / fastest);
        if length.is_infinite() {
            return Err(Error::Stranded);
        }

        let rate = if fastest > 0.0 { fastest } else { 1.0 / length };
        let poisson = Poisson::new(rate * length, chain.negligible);
        let floor = goal.follow.floor(0, state.servers, queue).saturating_sub(1).min(held.start);
        let columns = held.start.saturating_sub(poisson.last()).max(floor)..end;

        let by_cell = |of_column: &dyn Fn(usize) -> f64| -> Vec<f64> {
            let chances = columns.clone().map(|column| of_column(column) / rate);
            [0.0; MARGIN].into_iter().chain(chances).chain([0.0; MARGIN]).collect()
        };
        let quit = by_cell(&|column| rates.quit(column));
        let finish = by_cell(&|column| rates.finish(column));

        Ok(Self {
            rise: by_cell(&|column| rates.rise(column)),
            fall: quit.iter().zip(&finish).map(|(quit, finish)| quit + finish).collect(),
            quit,
            finish,
            service: queue.service_rate(&goal.regime) / rate,
            stay: 1.0 - own_patience / rate,
            columns,
            rate,
            length,
            poisson,
        })
    }

    /// The number of cells in a plane.
    pub fn width(&self) -> usize {
        self.rise.len()
    }

    /// The cell of a column; or the nearest that there is.
    pub fn cell(&self, column: usize) -> usize {
        (column + MARGIN).saturating_sub(self.columns.start).min(self.width())
    }

    pub fn column(&self, cell: usize) -> usize {
        cell + self.columns.start - MARGIN
    }
}

/// From the first column that any layer holds to the last.
fn held_columns(state: &State) -> Range<usize> {
    let ranges = state.layers.iter().filter(|layer| !layer.is_empty()).map(|layer| layer.columns());

    ranges.reduce(|all, own| all.start.min(own.start)..all.end.max(own.end)).unwrap_or(0..1)
}

/// The rates of layer 0, for servers with no memory.
struct Rates<'a> {
    chain: &'a Chain<'a>,
    regime: &'a Regime,
}

impl Rates<'_> {
    fn rise(&self, column: usize) -> f64 {
        let queue = self.chain.queue;

        if column >= queue.room() {
            0.0
        } else if column < self.regime.servers {
            self.regime.arrival_rate
        } else {
            self.regime.arrival_rate * (1.0 - queue.balk)
        }
    }

    fn quit(&self, column: usize) -> f64 {
        column.saturating_sub(self.regime.servers) as f64 * self.chain.queue.impatience
    }

    fn finish(&self, column: usize) -> f64 {
        column.min(self.regime.servers) as f64 * self.chain.queue.service_rate(self.regime)
    }

    /// The column from which chances stay negligible, or else `reach`. No column gains more than the
    /// balance of its rates lets it have beside the one below.
    fn end_of_tail(&self, state: &State, reach: usize) -> usize {
        let held = held_columns(state);
        let mut chances = vec![0.0; held.len()];
        for cell in state.cells() {
            chances[cell.column - held.start] += cell.chance;
        }

        let mut bound = 0.0_f64;
        for column in held.start..reach {
            bound = bound.max(chances.get(column - held.start).copied().unwrap_or(0.0));
            if column >= held.end && bound < BEYOND_NEGLIGIBLE * self.chain.negligible {
                return column + 1;
            }

            let fall = self.quit(column + 1) + self.finish(column + 1);
            let rise = self.rise(column);
            bound = if rise >= fall { 1.0 } else { bound * rise / fall };
        }
        reach
    }

    /// The highest rate of completions in any layer, up to this column.
    fn most_completions(&self, state: &State, last: usize) -> f64 {
        let queue = self.chain.queue;
        let service_rate = queue.service_rate(self.regime);

        let in_overtime = if queue.interrupts { 0 } else { state.layers.len().saturating_sub(1) };
        let long_busy = self.finish(last) + in_overtime as f64 * service_rate;
        if queue.service.memory() == 0 {
            return long_busy;
        }

        let planes = state.layers.iter().filter_map(|layer| layer.planes.get(CHANCES));
        let notable = NOTABLE * planes.flatten().copied().fold(0.0, f64::max);
        let rates = state.cells().filter(|cell| cell.chance > notable).map(|cell| {
            let serving = state.heads(cell, queue).serving as f64;
            serving * service_rate + self.regime.pace * state.haste(cell, queue) / cell.chance
        });

        HASTE_ALLOWED * rates.fold(long_busy, f64::max)
    }
}
