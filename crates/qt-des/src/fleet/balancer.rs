//! Which replica a request is sent to.

use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use super::replicas::Replicas;
use crate::random::{Chance, Seed};

/// How requests are spread over the ready replicas. All but the first give each a queue of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Balance {
    /// One queue, whose first takes the next free slot.
    #[default]
    Shared,
    /// In turn.
    RoundRobin,
    /// Blindly.
    Random,
    /// To the one with the fewest requests, waiting ones included.
    LeastBusy,
    /// To the less busy of two that are picked blindly.
    TwoChoices,
}

pub(super) struct Balancer {
    balance: Balance,
    /// Whose turn it is, among the ready replicas.
    turn: usize,
    rng: Pcg64Dxsm,
}

impl Balancer {
    pub fn new(balance: Balance, seed: Seed) -> Self {
        Self { balance, turn: 0, rng: seed.stream(Chance::Balancing) }
    }

    /// None if no replica is ready; or, for a shared queue, if none has a free slot.
    #[inline(always)]
    pub fn pick(&mut self, replicas: &Replicas) -> Option<usize> {
        let ready = replicas.ready();

        Some(match self.balance {
            Balance::Shared | Balance::LeastBusy => replicas.favourite()?,
            _ if ready.len() <= 1 => *ready.first()?,

            Balance::RoundRobin => {
                let place = if self.turn < ready.len() { self.turn } else { 0 };
                self.turn = place + 1;
                ready[place]
            }
            Balance::Random => ready[self.blindly(ready.len())],

            Balance::TwoChoices => {
                let first = self.blindly(ready.len());
                let second = self.blindly(ready.len() - 1);

                let one = ready[first];
                let other = ready[second + usize::from(second >= first)];
                if replicas.get(other).load < replicas.get(one).load { other } else { one }
            }
        })
    }

    /// In 32 bits, so that a seed gives the same on every machine.
    fn blindly(&mut self, count: usize) -> usize {
        self.rng.random_range(0..count as u32) as usize
    }
}
