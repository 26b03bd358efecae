//! How customers stand when a given time has passed since they came.
//!
//! Where the servers stay the same for that long, all arrivals can be followed at once, from the mean
//! of the states that they find. Near a change each time of arrival has its own fate, and we integrate.

use std::ops::Range;

use super::quadrature::{Fate, Integral};
use super::{Piece, next_change};
use crate::chain::{Chain, Follow, at_most};
use crate::error::Error;
use crate::state::State;

/// A change that comes this share of the limit too early is on time, but for rounding.
const ROUNDING: f64 = 1e-7;

/// Within a limit that spans more changes than this, everyone counts as within reach.
const CHANGES_SEEN: usize = 16;

/// Of looking at one, in updates of a number.
const COST_OF_CHANGE: f64 = 200.0;

/// Servers with a memory may finish faster than either fresh or long-busy ones, but not by this factor.
const MOST_HASTE: f64 = 1.5;

/// Mean numbers among those who joined the line.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Standing {
    pub waiting: f64,
    pub gave_up: f64,
    /// The error of either.
    pub doubt: f64,
}

impl Fate for Standing {
    fn add(&mut self, weight: f64, other: &Self) {
        self.waiting += weight * other.waiting;
        self.gave_up += weight * other.gave_up;
        self.doubt += weight * other.doubt;
    }

    fn gap(&self, other: &Self) -> f64 {
        (self.waiting - other.waiting).abs() + (self.gave_up - other.gave_up).abs()
    }

    fn doubt(&mut self, share: f64) {
        self.doubt += share;
    }
}

/// Of one who arrives at a time, and finds a state.
pub(crate) fn of_one(
    chain: &Chain,
    found: &State,
    time: f64,
    limit: f64,
) -> Result<Standing, Error> {
    let impatience = chain.queue.impatience;
    let end = time + limit;

    let mut near = found.found_by_waiters(chain.queue);
    let joined = near.mass();
    let reach = first_out_of_reach(chain, &near, time..end);
    for layer in &mut near.layers {
        layer.keep(0..reach);
    }
    let far_back = joined - near.mass();

    let mut gave_up = -far_back * (-impatience * limit).exp_m1();
    let last = chain.run(near, time..end, Follow::Customer, |leg| {
        gave_up += impatience * leg.time_in.mass();
    })?;

    let last = chain.staffed(last, end, Follow::Customer);
    let waiting = last.mass() + far_back * (-impatience * limit).exp();

    // Late in a long run, the clock has few digits left for a short limit.
    let rounding = if limit > 0.0 { joined * ((end - time) / limit - 1.0).abs() } else { 0.0 };
    Ok(Standing { waiting, gave_up, doubt: last.slack + rounding })
}

/// The column from which nobody can reach a server in time.
fn first_out_of_reach(chain: &Chain, state: &State, time: Range<f64>) -> usize {
    let queue = chain.queue;
    let service = &queue.service;

    let mut most_servers = 0;
    let mut top_speed = 0.0_f64;
    let mut now = time.start;
    for _ in 0..CHANGES_SEEN {
        if now > time.end * (1.0 + ROUNDING) {
            break;
        }
        let regime = queue.regime_without_arrivals(now);
        most_servers = most_servers.max(regime.servers);
        top_speed = top_speed.max(regime.pace);
        now = regime.end;
    }
    if now <= time.end * (1.0 + ROUNDING) {
        return usize::MAX;
    }

    let when_fresh: f64 = service.fresh.iter().zip(&service.haste).map(|(a, b)| a * b).sum();
    let margin = if service.memory() > 0 { MOST_HASTE } else { 1.0 };
    let of_one = margin * top_speed * (1.0 / service.mean() + when_fresh.max(0.0));

    let waiting = state.highest_level().saturating_sub(state.servers);
    let rate = most_servers as f64 * of_one + waiting as f64 * queue.impatience;
    most_servers.max(state.servers).saturating_add(at_most(rate * (time.end - time.start)))
}

/// Of all who arrive in a piece.
pub(crate) fn of_piece(chain: &Chain, piece: &Piece, limit: f64) -> Result<Standing, Error> {
    let mut all = Standing::default();
    let Range { start, end } = piece.time;
    let mut change = next_change(chain.queue, start);
    let last_in_time = |change: f64| change - limit * (1.0 - ROUNDING);

    if last_in_time(change) >= end {
        all.add(piece.arrivals(), &of_one(chain, &piece.mean, start, limit)?);
        return Ok(all);
    }

    // The fate has a jump at each time of arrival whose limit falls on a change.
    let mut integral =
        Integral::new(chain, |found: &State, time| of_one(chain, found, time, limit));
    let mut state = piece.first.clone();
    let mut from = start;
    while from < end {
        let to = if last_in_time(change) >= end { end } else { change - limit };
        if to > from {
            state = integral.add(state, from..to)?;
            from = to;
        }
        change = next_change(chain.queue, change);
        chain.budget.spend(COST_OF_CHANGE)?;
    }

    all.add(piece.regime.arrival_rate, &integral.sum);
    Ok(all)
}
