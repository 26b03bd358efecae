//! The time that customers spend, by a balance like Little's.
//!
//! Those who arrive in a row wait for as long in all as the line does during the row, plus what is
//! still to be waited at its end, less what was still to be waited at its start. Where they are few
//! beside those, that difference is mostly rounding, and they are followed themselves instead.

use super::Piece;
use super::quadrature::{Fate, Integral};
use crate::chain::{Chain, Follow};
use crate::error::Error;
use crate::queue::Queue;
use crate::state::{Interrupted, State};

/// Mean sums over customers.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Spent {
    /// Before their first start, or until they give up.
    pub unstarted: f64,
    /// Put back in the line.
    pub held: f64,
    pub present: f64,
    /// A bound on the error of each of those.
    pub doubt: f64,
    pub interrupted: Interrupted,
}

/// What those who are present at some time are still to spend.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Remaining {
    /// Its interruptions count from time 0.
    pub spent: Spent,
    /// By when they are done.
    pub horizon: f64,
}

impl Spent {
    /// Books the time in each state, times a weight.
    pub fn count(&mut self, weight: f64, time_in: &State, queue: &Queue) {
        for cell in time_in.cells() {
            let heads = time_in.heads(cell, queue);
            let time = weight * cell.chance;

            self.unstarted += time * heads.unstarted as f64;
            self.held += time * (heads.started - heads.serving) as f64;
            self.present += time * heads.present() as f64;
        }
    }

    pub fn waited(&self) -> f64 {
        self.unstarted + self.held
    }
}

impl Fate for Spent {
    fn add(&mut self, weight: f64, other: &Self) {
        self.unstarted += weight * other.unstarted;
        self.held += weight * other.held;
        self.present += weight * other.present;
        self.doubt += weight.abs() * other.doubt;
        self.interrupted.services += weight * other.interrupted.services;
        self.interrupted.unhindered += weight * other.interrupted.unhindered;
    }

    fn gap(&self, other: &Self) -> f64 {
        if self.present > 0.0 { (self.present - other.present).abs() / self.present } else { 0.0 }
    }

    fn doubt(&mut self, share: f64) {
        self.doubt += share * self.present;
    }
}

/// `follow` is the waiters, or everyone.
pub(crate) fn remaining(
    chain: &Chain,
    state: &State,
    time: f64,
    follow: Follow,
) -> Result<Remaining, Error> {
    let mut spent = Spent::default();
    let mut horizon = time;

    let end = chain.run(state.clone(), time..f64::INFINITY, follow, |leg| {
        spent.count(1.0, &leg.time_in, chain.queue);
        horizon = leg.busy_until();
    })?;

    spent.interrupted = end.interrupted;
    spent.doubt = end.slack * (state.highest_level() + 1) as f64 * (horizon - time);
    Ok(Remaining { spent, horizon })
}

/// Of one who arrives at a time, and finds a state.
pub(crate) fn of_one(
    chain: &Chain,
    found: &State,
    time: f64,
    follow: Follow,
) -> Result<Spent, Error> {
    if follow == Follow::Everyone {
        let mut spent = remaining(chain, &found.after_an_arrival(chain.queue), time, follow)?.spent;
        spent.add(-1.0, &remaining(chain, found, time, follow)?.spent);
        return Ok(spent);
    }

    let mut wait = 0.0;
    let mut horizon = time;
    let waiter = found.found_by_waiters(chain.queue);
    let end = chain.run(waiter, time..f64::INFINITY, Follow::Customer, |leg| {
        wait += leg.time_in.mass();
        horizon = leg.busy_until();
    })?;

    let doubt = (found.slack + end.slack) * (horizon - time);
    Ok(Spent { unstarted: wait, present: wait, doubt, ..Spent::default() })
}

/// Of all who arrive in a piece, each followed by itself.
pub(crate) fn of_piece(chain: &Chain, piece: &Piece, follow: Follow) -> Result<Spent, Error> {
    let mut all = Spent::default();
    if piece.arrivals() == 0.0 {
        return Ok(all);
    }

    let mut integral =
        Integral::new(chain, |found: &State, time| of_one(chain, found, time, follow));
    integral.add(piece.first.clone(), piece.time.clone())?;
    all.add(piece.regime.arrival_rate, &integral.sum);
    Ok(all)
}
