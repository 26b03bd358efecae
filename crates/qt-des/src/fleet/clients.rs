//! Clients that give up on an attempt, and try again.

use std::collections::{BTreeMap, VecDeque};

use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use super::attempts::{Attempts, Request, Ticket};
use crate::instant::ordered_bits;
use crate::random::{Chance, Seed};

/// A budget saves up at most this many retries, so that a calm hour does not pay for a storm.
const MOST_SAVED_RETRIES: f64 = 10.0;

/// So that ten tenths of a retry pay for one.
const ROUNDING: f64 = 1e-9;

/// How every client behaves. An attempt fails if it times out, is refused, or is dropped from a line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Client {
    /// How long it waits for the answer to one attempt. It may be infinite.
    pub timeout: f64,
    /// How often it sends a request, the first time included.
    pub attempts: u32,
    /// Its pause before the first retry. Each later pause is twice as long.
    pub backoff: f64,
    /// Each pause is cut by a random share of itself, up to this.
    pub jitter: f64,
    /// The retries that all clients together may make for each request; None for no limit.
    pub budget: Option<f64>,
    /// Whether the server drops an attempt whose client has left.
    pub cancels: bool,
}

/// An attempt, and when its client leaves.
struct Timeout {
    time: f64,
    ticket: Ticket,
}

/// The place of a retry among those that are held back.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    /// The bits of the time at which it is sent.
    time: u64,
    number: u64,
}

pub(super) struct Clients {
    pub client: Client,
    /// All wait equally long, so they time out in the order in which they were sent.
    timeouts: VecDeque<Timeout>,
    held_back: BTreeMap<Turn, Request>,
    retries: u64,
    /// What is left of the budget.
    saved: f64,
    rng: Pcg64Dxsm,
}

impl Clients {
    pub fn new(client: Client, seed: Seed) -> Self {
        Self {
            client,
            timeouts: VecDeque::new(),
            held_back: BTreeMap::new(),
            retries: 0,
            saved: 0.0,
            rng: seed.stream(Chance::Jitter),
        }
    }

    /// Each new request adds to the budget.
    pub fn note_request(&mut self) {
        self.saved = MOST_SAVED_RETRIES.min(self.saved + self.client.budget.unwrap_or(0.0));
    }

    pub fn wait_for(&mut self, ticket: Ticket, now: f64) {
        if self.client.timeout.is_finite() {
            self.timeouts.push_back(Timeout { time: now + self.client.timeout, ticket });
        }
    }

    /// When the next client leaves an attempt that is still present.
    #[inline(always)]
    pub fn next_timeout(&mut self, attempts: &mut Attempts) -> f64 {
        while let Some(first) = self.timeouts.front() {
            if attempts.get(first.ticket).is_some() {
                return first.time;
            }
            self.timeouts.pop_front();
        }
        f64::INFINITY
    }

    pub fn take_timeout(&mut self) -> Option<Ticket> {
        Some(self.timeouts.pop_front()?.ticket)
    }

    /// After a failed attempt: plans another, and returns whether there is to be one.
    pub fn try_again(&mut self, request: Request, now: f64) -> bool {
        let Client { attempts, backoff, jitter, budget, .. } = self.client;
        let is_over_budget = budget.is_some() && self.saved < 1.0 - ROUNDING;
        if request.attempts >= attempts || is_over_budget {
            return false;
        }

        let cut = if jitter > 0.0 { jitter * self.rng.random::<f64>() } else { 0.0 };
        let pause = backoff * f64::from(request.attempts - 1).exp2() * (1.0 - cut);

        self.saved -= f64::from(budget.is_some());
        self.retries += 1;
        self.held_back
            .insert(Turn { time: ordered_bits(now + pause), number: self.retries }, request);
        true
    }

    #[inline(always)]
    pub fn next_retry(&self) -> f64 {
        self.held_back.first_key_value().map_or(f64::INFINITY, |(it, _)| f64::from_bits(it.time))
    }

    pub fn take_retry(&mut self) -> Option<Request> {
        self.held_back.pop_first().map(|(_, request)| request)
    }

    /// The requests that pause before a retry.
    pub fn pausing(&self) -> usize {
        self.held_back.len()
    }
}
