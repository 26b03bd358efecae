//! What befalls those who arrive.
//!
//! Service is in order, so nobody who comes later can delay a customer. Each question about a wait is
//! therefore the same chain with no more arrivals, run on through the shifts that follow.
//!
//! | module | gives |
//! |---|---|
//! | `spent` | mean times, with no error but the chain's |
//! | `limit` | the share who wait past a given time, by adaptive quadrature over the time of arrival |
//! | `quadrature` | that quadrature |
//! | `tail` | the whole law of the wait, in a table |

pub(crate) mod limit;
pub(crate) mod quadrature;
pub(crate) mod spent;
pub(crate) mod tail;

use std::ops::Range;

use crate::queue::{Queue, Regime};
use crate::state::State;

/// A time within one regime.
#[derive(Debug, Clone)]
pub(crate) struct Piece {
    pub time: Range<f64>,
    pub regime: Regime,
    pub first: State,
    /// How many more are present at its end, on average.
    pub growth: f64,
    /// The mean state, which is also what its arrivals find.
    pub mean: State,
}

impl Piece {
    pub fn length(&self) -> f64 {
        self.time.end - self.time.start
    }

    /// Takes in the piece that follows it in the same regime.
    pub fn extend(&mut self, later: &Self) {
        let share = later.length() / (self.length() + later.length());

        self.mean.scale(1.0 - share);
        self.mean.add(share, &later.mean);
        self.growth += later.growth;
        self.time.end = later.time.end;
    }

    pub fn arrivals(&self) -> f64 {
        self.regime.arrival_rate * self.length()
    }
}

/// When the servers or their pace next change.
fn next_change(queue: &Queue, time: f64) -> f64 {
    queue.regime_without_arrivals(time).end
}
