//! How customers stand when a given time has passed since they came.
//!
//! Where the servers stay the same for that long, all arrivals can be followed at once, from the mean
//! of the states that they find. Near a change each time of arrival has its own fate, and we integrate.

use std::ops::Range;

use super::{Piece, next_change};
use crate::chain::{Chain, Follow, at_most};
use crate::error::Error;
use crate::state::State;

/// The seven-point rule of Kronrod on (−1, 1), and the three-point rule of Gauss inside it.
#[rustfmt::skip]
const NODES: [Node; 7] = [
    Node { at: -0.960_491_268_708_020_3, fine: 0.104_656_226_026_467_26, rough: 0.0 },
    Node { at: -0.774_596_669_241_483_4, fine: 0.268_488_089_868_333_45, rough: 5.0 / 9.0 },
    Node { at: -0.434_243_749_346_802_54, fine: 0.401_397_414_775_962_25, rough: 0.0 },
    Node { at: 0.0, fine: 0.450_916_538_658_474_14, rough: 8.0 / 9.0 },
    Node { at: 0.434_243_749_346_802_54, fine: 0.401_397_414_775_962_25, rough: 0.0 },
    Node { at: 0.774_596_669_241_483_4, fine: 0.268_488_089_868_333_45, rough: 5.0 / 9.0 },
    Node { at: 0.960_491_268_708_020_3, fine: 0.104_656_226_026_467_26, rough: 0.0 },
];

/// A panel is halved while its two rules differ by more than this share of its arrivals, but only so
/// often. The finer rule is then right to about 1e-7.
const AGREEMENT: f64 = 2e-4;
const MOST_HALVINGS: usize = 7;

/// A change that comes this share of the limit too early is on time, but for rounding.
const ROUNDING: f64 = 1e-7;

/// Servers with a memory may finish faster than either fresh or long-busy ones, but not by this factor.
const MOST_HASTE: f64 = 1.5;

struct Node {
    at: f64,
    fine: f64,
    rough: f64,
}

/// Mean numbers among those who joined the line.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Standing {
    pub waiting: f64,
    pub gave_up: f64,
    /// The error of either.
    pub doubt: f64,
}

impl Standing {
    /// `self += weight · other`.
    pub fn add(&mut self, weight: f64, other: &Self) {
        self.waiting += weight * other.waiting;
        self.gave_up += weight * other.gave_up;
        self.doubt += weight * other.doubt;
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
    while now <= time.end * (1.0 + ROUNDING) {
        let regime = queue.regime_without_arrivals(now);
        most_servers = most_servers.max(regime.servers);
        top_speed = top_speed.max(regime.pace);
        now = regime.end;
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
    let mut state = piece.first.clone();
    let mut from = start;
    while from < end {
        let to = if last_in_time(change) >= end { end } else { change - limit };
        if to > from {
            state = integrate(chain, state, from..to, limit, MOST_HALVINGS, &mut all)?;
            from = to;
        }
        change = next_change(chain.queue, change);
    }

    let mut scaled = Standing::default();
    scaled.add(piece.regime.arrival_rate, &all);
    Ok(scaled)
}

/// Adds the integral over a panel to `sum`, and returns the state at its end.
fn integrate(
    chain: &Chain,
    first: State,
    panel: Range<f64>,
    limit: f64,
    halvings: usize,
    sum: &mut Standing,
) -> Result<State, Error> {
    let middle = panel.start.midpoint(panel.end);
    let half = panel.end - middle;

    let mut fine = Standing::default();
    let mut rough = Standing::default();
    let mut state = first.clone();
    let mut now = panel.start;

    for node in &NODES {
        let time = middle + half * node.at;
        state = chain.run(state, now..time, Follow::Queue, drop)?;
        now = time;

        let standing = of_one(chain, &state, time, limit)?;
        fine.add(node.fine / 2.0, &standing);
        rough.add(node.rough / 2.0, &standing);
    }

    let gap = (fine.waiting - rough.waiting).abs() + (fine.gave_up - rough.gave_up).abs();
    if gap > AGREEMENT && halvings > 0 {
        let halfway = integrate(chain, first, panel.start..middle, limit, halvings - 1, sum)?;
        return integrate(chain, halfway, middle..panel.end, limit, halvings - 1, sum);
    }

    // The finer rule has twice the order, so its error is nearer the gap's square than the gap.
    fine.doubt += gap * gap.sqrt();
    sum.add(2.0 * half, &fine);
    chain.run(state, now..panel.end, Follow::Queue, drop)
}
