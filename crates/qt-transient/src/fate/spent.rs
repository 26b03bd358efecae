//! The time that customers spend, by a balance like Little's.
//!
//! Those who arrive in a row wait for as long in all as the line does during the row, plus what is
//! still to be waited at its end, less what was still to be waited at its start.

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

    /// `self += weight · other`.
    pub fn add(&mut self, weight: f64, other: &Self) {
        self.unstarted += weight * other.unstarted;
        self.held += weight * other.held;
        self.present += weight * other.present;
        self.doubt += weight.abs() * other.doubt;
        self.interrupted.services += weight * other.interrupted.services;
        self.interrupted.unhindered += weight * other.interrupted.unhindered;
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

        let has_ended = leg.masses.last() == Some(&0.0);
        let busy_for = if has_ended { leg.masses.len() as f64 / leg.rate } else { leg.length };
        horizon = leg.start + busy_for.min(leg.length);
    })?;

    spent.interrupted = end.interrupted;
    spent.doubt = end.slack * (state.highest_level() + 1) as f64 * (horizon - time);
    Ok(Remaining { spent, horizon })
}
