//! The queue on one day through some time, and the sums that follow from that.
//!
//! The two are kept apart, since a row's customers may wait into the shifts that come after it. One who
//! plans those can try many against one passage.

use std::ops::Range;

use crate::chain::{Chain, Follow};
use crate::error::Error;
use crate::fate::quadrature::Fate;
use crate::fate::spent::{self, Remaining, Spent};
use crate::fate::{Piece, limit, tail};
use crate::measure::Wanted;
use crate::state::State;
use crate::sums::Sums;
use crate::table::Grid;
use crate::tails::{Group, Tails};

/// A piece that is this many times the longest limit is cut that far before its end, so that only the
/// short rest has to be gone through again for the quadrature.
const WORTH_CUTTING: f64 = 2.0;

/// A balance keeps its digits while the waiting that a row inherits is at most this many times its own.
const MOST_INHERITED: f64 = 1e3;
const MOST_INHERITED_WITH_MEMORY: f64 = 10.0;

/// A table drops chances that are this far below the rarest that is asked for. Some thousand of them
/// together stay below its own error.
const BEYOND_RAREST: f64 = 1e-8;

#[derive(Debug, Clone)]
pub(crate) struct Passage {
    time: Range<f64>,
    before: State,
    pub after: State,
    pieces: Vec<Piece>,
}

/// What to sum, and how.
#[derive(Clone, Copy)]
pub(crate) struct Reckoner<'a> {
    pub chain: Chain<'a>,
    pub wanted: &'a Wanted,
    pub grid: Grid,
}

pub(crate) struct Reckoned {
    pub sums: Sums,
    /// At the end, if it was needed.
    pub remaining: Option<Remaining>,
    /// No change after this time moves the sums.
    pub horizon: f64,
}

impl Reckoner<'_> {
    pub fn pass(&self, before: &State, time: Range<f64>) -> Result<Passage, Error> {
        let chain = &self.chain;
        let limit = self.wanted.longest_limit();

        let mut pieces = Vec::new();
        let mut state = before.clone();
        let mut start = time.start;

        while start < time.end {
            let regime = chain.regime(start, Follow::Queue);
            let mut end = regime.end.min(time.end);
            if limit > 0.0 && end - start > WORTH_CUTTING * limit && end - limit < end {
                end -= limit;
            }

            let first = chain.staffed(state, start, Follow::Queue);
            let passed = chain.run_and_average(first.clone(), start..end)?;
            let growth = passed.end.mean_present() - first.mean_present();
            pieces.push(Piece { time: start..end, regime, first, growth, mean: passed.mean });

            state = passed.end;
            start = end;
        }
        Ok(Passage { time, before: before.clone(), after: state, pieces })
    }

    /// `at_start` saves finding again what remained before the passage.
    pub fn of_passage(
        &self,
        passage: &Passage,
        at_start: Option<Remaining>,
    ) -> Result<Reckoned, Error> {
        let mut sums = Sums::default();
        for piece in &passage.pieces {
            sums.add(1.0, &self.of_piece(piece)?);
        }

        if self.wanted.tails {
            sums.tails = self.tails(&passage.pieces)?;
        }

        let end = passage.time.end;
        let horizon = end + self.wanted.longest_limit();
        if !(self.wanted.waits || self.wanted.tails) || sums.arrivals() == 0.0 {
            sums.spent = Spent::default();
            return Ok(Reckoned { sums, remaining: None, horizon });
        }

        let at_end = self.remaining(&passage.after, end)?;
        let found = || self.remaining(&passage.before, passage.time.start);
        let inherited = at_start.map_or_else(found, Ok)?.spent;
        sums.spent.add(1.0, &at_end.spent);
        sums.spent.add(-1.0, &inherited);

        let is_exact = self.chain.queue.service.is_exponential();
        let most_inherited = if is_exact { MOST_INHERITED } else { MOST_INHERITED_WITH_MEMORY };
        let is_lost = inherited.waited() > most_inherited * sums.spent.waited()
            || (self.follows() == Follow::Everyone
                && inherited.present > most_inherited * sums.spent.present);

        if is_lost {
            sums.spent = Spent::default();
            for piece in &passage.pieces {
                sums.spent.add(1.0, &spent::of_piece(&self.chain, piece, self.follows())?);
            }
        }
        Ok(Reckoned { sums, remaining: Some(at_end), horizon: horizon.max(at_end.horizon) })
    }

    /// Of one unit of time in a state, and of those who would arrive in it at the usual day's rate of 1.
    pub fn of_instant(&self, state: &State, time: f64) -> Result<Sums, Error> {
        let Self { chain, wanted, grid } = self;
        let state = &chain.staffed(state.clone(), time, Follow::Queue);
        let regime = chain.regime(time, Follow::Queue);
        let arrivals = chain.factor;

        let mut sums = Sums::of(state, 1.0, arrivals, &regime, chain.queue);
        if wanted.levels {
            sums.keep_levels(state);
        }

        if wanted.waits {
            sums.spent.add(arrivals, &spent::of_one(chain, state, time, self.follows())?);
        }
        for &limit in &wanted.limits {
            let mut standing = limit::Standing::default();
            standing.add(arrivals, &limit::of_one(chain, state, time, limit)?);
            sums.standings.push(standing);
        }
        if wanted.tails {
            let waiting = tail::of_one(chain, state, time, *grid)?;
            let group = Group { pace: regime.pace, prompt: sums.prompt / arrivals, waiting };
            sums.tails.add_group(arrivals, &group);
        }
        Ok(sums)
    }

    fn of_piece(&self, piece: &Piece) -> Result<Sums, Error> {
        let Self { chain, wanted, .. } = self;
        let Piece { mean, regime, .. } = piece;

        let mut sums = Sums::of(mean, piece.length(), piece.arrivals(), regime, chain.queue);
        sums.spent.count(piece.length(), mean, chain.queue);
        sums.spent.doubt = sums.count_doubt;

        // A tick may have cut the rate that the memory asks for, so only the balance is sure.
        if !chain.queue.service.is_exponential() {
            let quitters = chain.queue.impatience * sums.spent.unstarted;
            sums.completions = sums.prompt + sums.joined - quitters - piece.growth;
        }
        if wanted.levels {
            sums.keep_levels(mean);
        }
        if piece.arrivals() == 0.0 {
            return Ok(sums);
        }

        for &limit in &wanted.limits {
            sums.standings.push(limit::of_piece(chain, piece, limit)?);
        }
        Ok(sums)
    }

    fn tails(&self, pieces: &[Piece]) -> Result<Tails, Error> {
        let chain = Chain { negligible: BEYOND_RAREST * self.wanted.rarest, ..self.chain };
        let mut tails = Tails::default();

        for parts in pieces.chunk_by(|one, next| one.regime.end == next.regime.end) {
            let mut piece = parts[0].clone();
            for later in &parts[1..] {
                piece.extend(later);
            }
            if piece.arrivals() == 0.0 {
                continue;
            }

            let Piece { mean, regime, .. } = &piece;
            let prompt = Sums::of(mean, 0.0, piece.arrivals(), regime, chain.queue).prompt;
            let waiting = tail::of_piece(&chain, &piece, self.grid, self.wanted.is_sketch)?;
            tails.add_group(1.0, &Group { pace: regime.pace, prompt, waiting });
        }
        Ok(tails)
    }

    fn remaining(&self, state: &State, time: f64) -> Result<Remaining, Error> {
        spent::remaining(&self.chain, state, time, self.follows())
    }

    /// Mostly those who have started are done with waiting, and stay for just their service.
    fn follows(&self) -> Follow {
        let queue = self.chain.queue;
        let follows_all = queue.interrupts || (self.wanted.stays && !queue.pace.is_constant());

        if follows_all { Follow::Everyone } else { Follow::Waiters }
    }
}
