//! The law of a number that rises and falls by one at a time.

use std::ops::RangeInclusive;

use qt_dist::numeric::normalise;

use crate::error::{self, Error};

/// The most levels whose probabilities are held one by one.
pub const MAX_LEVELS: usize = 10_000_000;

/// What lies beyond the highest level that is held.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Top {
    /// Nothing: the system is full there, and turns arrivals away.
    Full,
    /// Levels too rare to matter.
    Cut,
    /// Endless levels with the same arrival rate, each `η` times as likely as the one below.
    /// Holds `η / (1 − η)`, which keeps its digits whether `η` is near 0 or near 1.
    Geometric(f64),
}

/// The steady state of the number present, `p(n) ∝ Π w(i − 1) / u(i)`.
///
/// `w(n)` is the rate of arrivals and `u(n)` the rate of departures, given `n` present. The product
/// holds for any queue whose customers come and go one at a time, not only for a Markovian one.
#[derive(Debug, Clone, PartialEq)]
pub struct BirthDeath {
    lowest: usize,
    shares: Vec<f64>,
    arrival_rates: Vec<f64>,
    top: Top,
    /// Arrivals per unit of time, those turned away included.
    offered_rate: f64,
}

impl BirthDeath {
    /// From the rates at each level from 0 to the capacity.
    ///
    /// The last arrival rate is that of the arrivals turned away, 0 if there are none. The first
    /// departure rate is ignored. Levels above an arrival rate of 0 are never reached.
    pub fn new(arrival_rates: &[f64], departure_rates: &[f64]) -> Result<Self, Error> {
        Self::window(0, arrival_rates.to_vec(), departure_rates, Top::Full)
    }

    /// The same for the levels from `lowest` up, where those below are too rare to matter.
    #[doc(hidden)]
    pub fn window(
        lowest: usize,
        arrival_rates: Vec<f64>,
        departure_rates: &[f64],
        top: Top,
    ) -> Result<Self, Error> {
        let (levels, given) = (arrival_rates.len(), departure_rates.len());
        if levels < 2 || given != levels {
            let expected = format!("as many as the arrival rates ({levels}), and at least 2");
            return Err(Error::range("the number of departure rates", given as f64, expected));
        }
        error::count("the lowest level plus 1", lowest.saturating_add(1))?;
        arrival_rates
            .iter()
            .try_for_each(|&w| error::non_negative("an arrival rate", w).map(drop))?;
        for &rate in &departure_rates[1..] {
            error::positive("a departure rate", rate)?;
        }
        if arrival_rates[0] == 0.0 {
            return Err(Error::range("the first arrival rate", 0.0, "above 0, or nobody comes"));
        }
        if let Top::Geometric(excess) = top {
            error::non_negative("the mean of the geometric tail", excess)?;
        }
        let shares = products(arrival_rates.iter().zip(&departure_rates[1..]).map(|(w, u)| w / u));
        let mut law = Self { lowest, shares, arrival_rates, top, offered_rate: 0.0 };
        // The tail joins the sum as one more entry.
        law.shares.push(law.beyond());
        normalise(&mut law.shares);
        let beyond = law.shares.pop().unwrap_or_default();
        law.offered_rate = qt_dist::numeric::dot(&law.shares, &law.arrival_rates)
            + beyond * law.arrival_rates[levels - 1];
        Ok(law)
    }

    /// Under Poisson arrivals, from probabilities that rise to a peak and fade, given from `lowest` up.
    pub(crate) fn from_shares(
        lowest: usize,
        shares: &[f64],
        arrival_rate: f64,
        top: Top,
    ) -> Result<Self, Error> {
        let first = shares.iter().position(|&share| share > 1e-290).unwrap_or(0);
        let count = shares[first..].iter().take_while(|&&share| share > 1e-290).count();
        let ratios = shares[first..first + count]
            .windows(2)
            .map(|pair| (arrival_rate * pair[0] / pair[1]).clamp(1e-100, 1e100));
        let departures: Vec<f64> = [0.0].into_iter().chain(ratios).collect();
        Self::window(
            lowest + first,
            vec![arrival_rate; count],
            &departures,
            if first + count < shares.len() { Top::Cut } else { top },
        )
    }

    /// The levels whose probabilities are held; [`top`](Self::top) says what lies above them.
    pub fn levels(&self) -> RangeInclusive<usize> {
        self.lowest..=self.highest()
    }

    /// What lies above [`levels`](Self::levels).
    pub fn top(&self) -> Top {
        self.top
    }

    pub(crate) fn highest(&self) -> usize {
        self.lowest + self.shares.len() - 1
    }

    /// `η / (1 − η)` of a geometric tail, and 0 for any other.
    pub(crate) fn excess(&self) -> f64 {
        if let Top::Geometric(excess) = self.top { excess } else { 0.0 }
    }

    /// `η` to the power of `steps`.
    fn decay(&self, steps: usize) -> f64 {
        if steps == 0 { 1.0 } else { (-(steps as f64) * self.excess().recip().ln_1p()).exp() }
    }

    /// The probability of all the levels above those held.
    fn beyond(&self) -> f64 {
        self.shares[self.shares.len() - 1] * self.excess()
    }

    fn index(&self, level: usize) -> usize {
        level.clamp(self.lowest, self.highest()) - self.lowest
    }

    /// `p(n)`: the share of time with `level` present.
    pub fn probability(&self, level: usize) -> f64 {
        if level < self.lowest {
            return 0.0;
        }
        self.shares[self.index(level)] * self.decay(level.saturating_sub(self.highest()))
    }

    /// `w(n)`: the rate of arrivals given `level` present.
    pub fn arrival_rate(&self, level: usize) -> f64 {
        self.arrival_rates[self.index(level)]
    }

    /// The share of all arrivals, those turned away included, who find `level` present.
    pub fn found(&self, level: usize) -> f64 {
        self.probability(level) * self.arrival_rate(level) / self.offered_rate
    }

    /// The share of time with `level` or more present.
    pub fn at_least(&self, level: usize) -> f64 {
        if level > self.highest() {
            return self.probability(level) * (1.0 + self.excess());
        }
        (self.shares[self.index(level)..].iter().rev().sum::<f64>() + self.beyond()).min(1.0)
    }

    /// The share of all arrivals who find `level` or more present, and are admitted.
    pub(crate) fn admitted_from(&self, level: usize) -> f64 {
        let highest = self.highest();
        let tail = self.found(level.max(highest)) * (1.0 + self.excess());
        let below = (level.max(self.lowest)..highest).rev().map(|level| self.found(level));
        below.fold(if self.top == Top::Full { 0.0 } else { tail }, |sum, share| sum + share)
    }

    /// Arrivals per unit of time, those turned away included.
    pub fn offered_rate(&self) -> f64 {
        self.offered_rate
    }

    /// The mean of `of(n)` over the levels held.
    pub(crate) fn held_average(&self, of: impl Fn(usize) -> f64) -> f64 {
        self.shares.iter().zip(self.lowest..).map(|(share, level)| share * of(level)).sum()
    }

    /// The mean of the number present beyond `level`.
    pub(crate) fn mean_over(&self, level: usize) -> f64 {
        let from = level.max(self.highest());
        let tail =
            self.at_least(from.saturating_add(1)) * ((from - level) as f64 + 1.0 + self.excess());
        self.held_average(|present| present.saturating_sub(level) as f64) + tail
    }

    /// The mean number present.
    pub fn mean(&self) -> f64 {
        self.mean_over(0)
    }

    /// The standard deviation of the number present.
    pub fn standard_deviation(&self) -> f64 {
        let (mean, excess) = (self.mean(), self.excess());
        let offset = self.highest() as f64 + 1.0 + excess - mean;
        let tail = self.beyond() * (offset * offset + excess * (1.0 + excess));
        (self.held_average(|level| (level as f64 - mean).powi(2)) + tail).sqrt()
    }
}

/// The running products of `ratios`, from 1, scaled so that the largest is near 1.
///
/// Powers of two are counted apart from the digits, so nothing overflows, and no digit is lost as
/// it would be in a sum of logarithms.
fn products(ratios: impl ExactSizeIterator<Item = f64>) -> Vec<f64> {
    const STRIDE: i32 = 64;
    let stride = 2.0_f64.powi(STRIDE);
    let mut values = Vec::with_capacity(ratios.len() + 2);
    values.push(1.0);
    // Where each run of values starts, and how many strides it stands above the first.
    let mut runs = vec![(0, 0_i32)];
    let (mut value, mut strides) = (1.0_f64, 0);
    for ratio in ratios {
        value *= ratio;
        let before = strides;
        while value > stride {
            (value, strides) = (value / stride, strides + 1);
        }
        while value > 0.0 && value < 1.0 {
            (value, strides) = (value * stride, strides - 1);
        }
        if strides != before {
            runs.push((values.len(), strides));
        }
        values.push(value);
    }
    let greatest = runs.iter().map(|run| run.1).max().unwrap_or(0);
    let mut end = values.len();
    for &(start, strides) in runs.iter().rev() {
        let half = 2.0_f64.powi((strides - greatest).max(-20) * STRIDE / 2);
        values[start..end].iter_mut().for_each(|value| *value = *value * half * half);
        end = start;
    }
    values
}
