//! Integrals over the time of arrival.

use std::ops::Range;

use crate::chain::{Chain, Follow};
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

/// A panel is halved while its two rules differ by more than this share, but only so
/// often. The finer rule is then right to about 1e-7.
const AGREEMENT: f64 = 2e-4;
const MOST_HALVINGS: usize = 7;

struct Node {
    at: f64,
    fine: f64,
    rough: f64,
}

/// What befalls one who arrives.
pub(crate) trait Fate: Default {
    /// `self += weight · other`.
    fn add(&mut self, weight: f64, other: &Self);

    /// How far it is from another, as a share of its own size.
    fn gap(&self, other: &Self) -> f64;

    /// Counts it as less certain, by a share of that size.
    fn doubt(&mut self, share: f64);
}

/// The sum of the fates of those who arrive at a rate of 1.
pub(super) struct Integral<'a, T, F> {
    chain: &'a Chain<'a>,
    /// Of one who finds a state at a time.
    fate: F,
    pub sum: T,
}

impl<'a, T: Fate, F: Fn(&State, f64) -> Result<T, Error>> Integral<'a, T, F> {
    pub fn new(chain: &'a Chain, fate: F) -> Self {
        Self { chain, fate, sum: T::default() }
    }

    /// Adds a panel in which the fate has no jump, and returns the state at its end.
    pub fn add(&mut self, first: State, panel: Range<f64>) -> Result<State, Error> {
        self.add_halving(first, panel, MOST_HALVINGS)
    }

    fn add_halving(
        &mut self,
        first: State,
        panel: Range<f64>,
        halvings: usize,
    ) -> Result<State, Error> {
        let middle = panel.start.midpoint(panel.end);
        let half = panel.end - middle;

        let mut fine = T::default();
        let mut rough = T::default();
        let mut state = first.clone();
        let mut now = panel.start;

        for node in &NODES {
            let time = middle + half * node.at;
            state = self.chain.run(state, now..time, Follow::Queue, drop)?;
            now = time;

            let fate = (self.fate)(&state, time)?;
            fine.add(node.fine / 2.0, &fate);
            rough.add(node.rough / 2.0, &fate);
        }

        let gap = fine.gap(&rough);
        if gap > AGREEMENT && halvings > 0 {
            let halfway = self.add_halving(first, panel.start..middle, halvings - 1)?;
            return self.add_halving(halfway, middle..panel.end, halvings - 1);
        }

        // The finer rule has twice the order, so its error is nearer the gap's square than the gap.
        fine.doubt(gap * gap.sqrt());
        self.sum.add(2.0 * half, &fine);
        self.chain.run(state, now..panel.end, Follow::Queue, drop)
    }
}
