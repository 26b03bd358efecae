//! The law of the number present in M/G/1.
//!
//! The number that departures leave behind is a Markov chain, and has the same law as the number at
//! any time. It crosses each level as often down as up. With `A` for the arrivals during one
//! service:
//!
//! ```text
//! p(n) P(A = 0) = p(0) P(A > n − 1) + Σ p(k) P(A > n − k),   k = 1 … n − 1
//! ```

use qt_dist::numeric::log_poisson;

use super::{Class, Order, SingleServer, arrival_rate, load};
use crate::measure::Measure;
use crate::{BirthDeath, Error, Markov, Top};

/// The most levels that are worked out. Each costs a sum over all those below.
const MAX_WORKED_LEVELS: usize = 4000;

/// The law ends at a level that is less likely than this.
const NEGLIGIBLE_LEVEL: f64 = 1e-17;

/// The rest of the law is geometric once this level is passed, one service can no longer jump so
/// high, and the latest ratios of neighbouring probabilities agree.
const SETTLING_LEVELS: usize = 8;
const NEGLIGIBLE_JUMP: f64 = 1e-15;
const RATIOS_COMPARED: usize = 4;
const RATIO_TOLERANCE: f64 = 1e-13;

/// A Poisson probability is nothing beyond this many standard deviations, and this many counts
/// more.
const POISSON_DEVIATIONS: f64 = 10.0;
const POISSON_MARGIN: f64 = 40.0;

/// The error allowed in each piece of `P(A > n)`.
const TOLERANCE: f64 = 1e-16;

impl SingleServer {
    /// The law of the number present. A heavy tail of service makes it too long to hold.
    ///
    /// Under processor sharing and pre-emptive last-come-first-served it is that of M/M/1,
    /// `p(n) = (1 − ρ) ρⁿ`, whatever the service law.
    pub fn levels(&self) -> Result<BirthDeath, Error> {
        let arrival_rate = arrival_rate(&self.classes);
        let load = load(&self.classes);

        match self.order {
            Order::Ps | Order::LcfsPreemptive => {
                Markov::new(arrival_rate, load / arrival_rate, 1)?.levels()
            }
            Order::Fcfs | Order::Lcfs | Order::Siro => embedded_chain(self.only_class()?, load),
            Order::Spt | Order::Priority | Order::PriorityPreemptive => {
                let reason = "no formula gives the law of the number present under this order";
                Err(Error::Unsupported(reason))
            }
        }
    }
}

/// Works out one level after another, until the law has faded or turned geometric.
fn embedded_chain(class: &Class, load: f64) -> Result<BirthDeath, Error> {
    let service = Measure::new(&class.service);
    let more_than = |count: usize| more_arrivals_than(count as f64, class.arrival_rate, &service);

    // `P(A > n)` and `p(n)`.
    let mut jumps = vec![more_than(0)];
    let mut shares = vec![1.0 - load];

    for level in 1..MAX_WORKED_LEVELS {
        let from_empty = shares[0] * jumps[level - 1];
        let pairs = shares[1..].iter().zip(jumps[1..].iter().rev());
        let from_busy: f64 = pairs.map(|(share, jump)| share * jump).sum();

        shares.push((from_empty + from_busy) / (1.0 - jumps[0]));
        jumps.push(more_than(level));

        let top = match settled_ratio(&shares, jumps[level]) {
            Some(ratio) => Top::Geometric(ratio / (1.0 - ratio)),
            None if shares[level] < NEGLIGIBLE_LEVEL => Top::Cut,
            None => continue,
        };
        return BirthDeath::from_shares(0, &shares, class.arrival_rate, top);
    }

    Err(Error::Unsupported("the law of the number present has too long a tail"))
}

/// The ratio of the last two `shares`, if all later ones will have it too.
fn settled_ratio(shares: &[f64], p_jump_beyond: f64) -> Option<f64> {
    let level = shares.len() - 1;
    let ratio = |back: usize| shares[level - back] / shares[level - back - 1];

    let is_settled = level > SETTLING_LEVELS
        && p_jump_beyond < NEGLIGIBLE_JUMP
        && (1..RATIOS_COMPARED).all(|back| (ratio(0) - ratio(back)).abs() < RATIO_TOLERANCE);
    is_settled.then(|| ratio(0))
}

/// `P(A > count) = λ ∫ P(count arrivals in x) P(S > x) dx`: one more comes before the service ends.
fn more_arrivals_than(count: f64, arrival_rate: f64, service: &Measure) -> f64 {
    let poisson = |time: f64| log_poisson(count, arrival_rate * time).exp();
    let integral = |from: f64, to: f64| {
        service.weighted(from / arrival_rate, to / arrival_rate, poisson, TOLERANCE / arrival_rate)
    };

    // The integrand is a narrow peak, which a cut at its top cannot miss.
    let reach = POISSON_DEVIATIONS * count.sqrt() + POISSON_MARGIN;
    let rising = integral((count - reach).max(0.0), count);
    let falling = integral(count, count + reach);
    arrival_rate * (rising + falling).max(0.0)
}
