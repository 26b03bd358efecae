//! What the requests to a language-model server ask for.

use std::sync::Arc;

use qt_dist::Law;
use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use crate::random::{Chance, Seed};

/// Of one prompt or one answer: ten times the longest context that a model offers.
pub const MOST_TOKENS: u32 = 100_000_000;

/// The means of this many draws are right to about 0.3%.
const SAMPLE: usize = 100_000;

/// The lengths of one request. Each is from 1 to [`MOST_TOKENS`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Tokens {
    /// Of its prompt.
    pub input: u32,
    /// Of its answer.
    pub output: u32,
}

impl Tokens {
    const LEAST: Self = Self { input: 1, output: 1 };

    /// Of both.
    pub fn total(self) -> u64 {
        u64::from(self.input) + u64::from(self.output)
    }

    /// Whether a server with this memory can answer it at all.
    pub fn fit(self, memory: Option<u64>) -> bool {
        memory.is_none_or(|memory| self.total() <= memory)
    }

    /// The answer is cut short first, as a server does.
    fn cut_to(self, memory: u64) -> Self {
        let input = u64::from(self.input).min(memory - 1);
        let output = u64::from(self.output).min(memory - input);

        Self { input: input as u32, output: output as u32 }
    }
}

/// Where the lengths come from.
#[derive(Debug, Clone)]
pub enum TokenSource {
    /// Those of a log, in order.
    Recorded(Arc<[Tokens]>),
    /// Rows of a log, taken at random.
    Resampled(Arc<[Tokens]>),
    /// Two independent draws, which are rounded, and cut to what the server's memory holds.
    Laws {
        /// Of the prompts.
        input: Law,
        /// Of the answers.
        output: Law,
    },
}

impl TokenSource {
    /// Requests that stand for them all: those of the log, or else always the same draws.
    pub fn sample(&self, memory: Option<u64>) -> Arc<[Tokens]> {
        match self {
            Self::Recorded(rows) | Self::Resampled(rows) => rows.clone(),
            Self::Laws { .. } => {
                let mut draws = TokenDraws::new(self, memory, Seed { seed: 0, replication: 0 });
                (0..SAMPLE).map(|_| draws.next()).collect()
            }
        }
    }

    pub(in crate::fleet) fn is_determined(&self) -> bool {
        match self {
            Self::Recorded(_) => true,
            Self::Resampled(_) => false,
            Self::Laws { input, output } => input.variance() == 0.0 && output.variance() == 0.0,
        }
    }

    pub(super) fn suits(&self, memory: Option<u64>) -> bool {
        let is_length = |count| (1..=MOST_TOKENS).contains(&count);
        let suits = |it: &Tokens| is_length(it.input) && is_length(it.output) && it.fit(memory);

        match self {
            Self::Recorded(rows) | Self::Resampled(rows) => {
                !rows.is_empty() && rows.iter().all(suits)
            }
            Self::Laws { .. } => Tokens::LEAST.fit(memory),
        }
    }
}

/// The lengths of one run's requests, in turn.
pub(in crate::fleet) struct TokenDraws<'a> {
    source: &'a TokenSource,
    memory: Option<u64>,
    rows_used: usize,
    rng: Pcg64Dxsm,
}

impl<'a> TokenDraws<'a> {
    pub fn new(source: &'a TokenSource, memory: Option<u64>, seed: Seed) -> Self {
        // No service time is drawn beside tokens, so they take that stream.
        let rng = seed.stream(Chance::Service { station: 0, class: 0 });

        Self { source, memory, rows_used: 0, rng }
    }

    pub fn next(&mut self) -> Tokens {
        match self.source {
            TokenSource::Recorded(rows) => {
                self.rows_used += 1;
                rows[(self.rows_used - 1) % rows.len()]
            }
            TokenSource::Resampled(rows) => {
                rows[self.rng.random_range(0..rows.len() as u64) as usize]
            }
            TokenSource::Laws { input, output } => {
                let drawn = Tokens { input: self.count(input), output: self.count(output) };
                self.memory.map_or(drawn, |memory| drawn.cut_to(memory))
            }
        }
    }

    fn count(&mut self, law: &Law) -> u32 {
        let length: f64 = self.rng.sample(law);

        (length.round() as u32).clamp(1, MOST_TOKENS)
    }
}
