//! Arrivals that were already under way at time 0.
//!
//! A long run may begin just after an arrival, since its warm-up is thrown away. A short span may
//! not: bursty arrivals would then always open with a burst. At a moment picked blindly one is more
//! likely to be in a long gap than in a short one, so the time to the next arrival has the density
//! `P(gap > x) / mean`. With that first gap, the mean rate is the same at all times.

use std::sync::Arc;

use qt_dist::{Law, Map};
use rand::RngExt;
use rand_pcg::Pcg64Dxsm;

use crate::Times;

/// The table of a first gap has this many points for each doubling, which makes it right to 1e-5.
const POINTS_PER_DOUBLING: i32 = 32;

/// It reaches from this many doublings below the mean gap to as many above.
const DOUBLINGS_BELOW: i32 = 20;
const DOUBLINGS_ABOVE: i32 = 60;

/// It ends sooner where the rest of the tail holds about this share.
const NEGLIGIBLE_TAIL: f64 = 1e-12;

/// How a source's arrivals begin.
#[derive(Debug, Clone)]
pub(crate) enum Onset {
    /// Just after an arrival. For Poisson arrivals that is any moment.
    Fresh,
    /// Within a gap of independent ones.
    Residual(Residual),
    /// In a phase of a Markovian process.
    Phases(Arc<Phases>),
}

impl Onset {
    /// As a moment picked blindly finds them. A recording begins as it was recorded.
    pub fn stationary(arrivals: &Times) -> Self {
        match arrivals {
            Times::Law(law) if !law.is_exponential() && law.mean() > 0.0 => {
                Self::Residual(Residual::new(law))
            }
            Times::Map(map) => Self::Phases(Phases::new(map).into()),
            Times::Law(_) | Times::Recorded(_) => Self::Fresh,
        }
    }
}

/// The law of what is left of a gap, as pieces within which it is uniform.
#[derive(Debug, Clone)]
pub(crate) struct Residual {
    /// Where the pieces meet, from 0.
    edges: Vec<f64>,
    pieces: Lottery,
}

impl Residual {
    fn new(law: &Law) -> Self {
        let steps = -DOUBLINGS_BELOW * POINTS_PER_DOUBLING..=DOUBLINGS_ABOVE * POINTS_PER_DOUBLING;
        let point = |step| law.mean() * (f64::from(step) / f64::from(POINTS_PER_DOUBLING)).exp2();
        let is_within = |&time: &f64| {
            time < law.mean() || time * law.survival(time / 2.0) > NEGLIGIBLE_TAIL * law.mean()
        };

        let mut edges: Vec<f64> = steps.map(point).take_while(is_within).collect();
        edges.push(0.0);
        edges.extend(law.kinks());
        edges.sort_by(f64::total_cmp);

        let area = |&[from, to]: &[f64; 2]| (to - from) * law.survival(from.midpoint(to));
        let pieces = Lottery::new(edges.array_windows().map(area));
        Self { edges, pieces }
    }

    pub fn draw(&self, rng: &mut Pcg64Dxsm) -> f64 {
        let piece = self.pieces.draw(rng);
        let width = self.edges[piece + 1] - self.edges[piece];

        self.edges[piece] + width * rng.random::<f64>()
    }
}

/// A Markovian arrival process, to be walked from a phase that is drawn by its share of the time.
#[derive(Debug)]
pub(crate) struct Phases {
    first: Lottery,
    /// From each phase: a silent move to phase `j`, or as outcome `phases + j` an arrival. Their
    /// weights are the rates.
    moves: Vec<Lottery>,
}

impl Phases {
    fn new(map: &Map) -> Self {
        let from = |(silent, arriving): (Vec<f64>, Vec<f64>)| {
            Lottery::new(silent.into_iter().chain(arriving).map(|rate| rate.max(0.0)))
        };
        let moves = map.d0().into_iter().zip(map.d1()).map(from).collect();

        Self { first: Lottery::new(map.gap().equilibrium()), moves }
    }

    pub fn first(&self, rng: &mut Pcg64Dxsm) -> usize {
        self.first.draw(rng)
    }

    /// The time to the next arrival, which leaves the process in a new `phase`.
    pub fn gap(&self, phase: &mut usize, rng: &mut Pcg64Dxsm) -> f64 {
        let count = self.moves.len();
        let mut gap = 0.0;

        loop {
            let moves = &self.moves[*phase];
            gap -= (1.0 - rng.random::<f64>()).ln() / moves.total();

            let outcome = moves.draw(rng);
            *phase = outcome % count;
            if outcome >= count {
                return gap;
            }
        }
    }
}

/// Picks one of several outcomes, each in proportion to its weight.
#[derive(Debug, Clone)]
pub(crate) struct Lottery {
    /// The weight of each outcome and of all before it.
    sums: Vec<f64>,
}

impl Lottery {
    /// There must be one weight at least.
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        let mut sums = Vec::new();
        let mut sum = 0.0;

        for weight in weights {
            sum += weight;
            sums.push(sum);
        }
        Self { sums }
    }

    fn total(&self) -> f64 {
        self.sums[self.sums.len() - 1]
    }

    pub fn draw(&self, rng: &mut Pcg64Dxsm) -> usize {
        let point = self.total() * rng.random::<f64>();

        self.sums.partition_point(|&sum| sum <= point).min(self.sums.len() - 1)
    }
}
