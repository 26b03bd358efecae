//! The least servers that meet the targets, in few tries, since each takes a walk through an interval.
//!
//! The logarithm of an interval's strain falls in nearly a straight line with its servers, so each try
//! aims where that line crosses. The answer is the same by any path: one more than a size that misses.

use std::ops::RangeInclusive;

use crate::methods::transient::course::Sums;
use crate::metric::table::Dimension;
use crate::target::Target;

/// In a large queue, the logarithm of the strain falls by about this much over the square root of the
/// servers. It only aims the second try.
const USUAL_SLOPE: f64 = 3.0;

/// After this many tries the line is not to be trusted, and the search strides and halves.
const AIMED_TRIES: usize = 4;

pub(super) struct Search {
    /// The sizes that may still be the least.
    low: usize,
    high: usize,
    is_high_enough: bool,
    has_missed: bool,
    next: Option<usize>,
    last: Option<Point>,
    tries: usize,
}

#[derive(Clone, Copy)]
struct Point {
    servers: f64,
    log_strain: f64,
}

impl Search {
    pub fn new(sizes: RangeInclusive<usize>, guess: usize) -> Self {
        let (low, high) = sizes.into_inner();
        let next = Some(guess.clamp(low, high));
        Self { low, high, is_high_enough: false, has_missed: false, next, last: None, tries: 0 }
    }

    /// The size to try; None when the search is over.
    pub fn next(&self) -> Option<usize> {
        self.next
    }

    /// Takes in how that size did, with its strain if that is what decided.
    pub fn learn(&mut self, is_met: bool, strain: Option<f64>) {
        let Some(servers) = self.next else { return };
        self.tries += 1;

        if is_met {
            self.high = servers;
            self.is_high_enough = true;
        } else {
            self.low = servers + 1;
            self.has_missed = true;
        }

        let point = strain.map(|strain| Point { servers: servers as f64, log_strain: strain.ln() });
        let point = point.filter(|point| point.log_strain.is_finite() && self.tries <= AIMED_TRIES);
        let aim =
            point.and_then(|point| self.crossing(point)).unwrap_or_else(|| self.blindly(servers));
        self.last = point;

        let highest_untried = self.high - usize::from(self.is_high_enough);
        self.next = (self.low <= highest_untried).then(|| aim.clamp(self.low, highest_untried));
    }

    /// The first size past a strain of 1, within a factor of two of this one.
    fn crossing(&self, point: Point) -> Option<usize> {
        let slope = match self.last {
            Some(last) => (last.log_strain - point.log_strain) / (point.servers - last.servers),
            None => USUAL_SLOPE / point.servers.sqrt(),
        };
        let step = (point.log_strain / slope).clamp(-point.servers / 2.0, point.servers);

        (slope > 0.0).then(|| (point.servers + step).ceil() as usize)
    }

    fn blindly(&self, servers: usize) -> usize {
        let stride = 1 << (self.tries - 1).min(usize::BITS as usize / 2);

        match (self.has_missed, self.is_high_enough) {
            (true, true) => self.low.midpoint(self.high),
            (true, false) => servers + stride,
            (false, _) => servers.saturating_sub(stride),
        }
    }
}

/// 1 where the hardest target is just met, and more where it is missed: the ratio of a figure to its
/// bound, or that of their odds.
pub(super) fn strain(targets: &[Target], sums: &Sums) -> f64 {
    let of_target = |target: &Target| {
        let value = sums.figure(&target.metric)?.value;
        let is_share = target.metric.dimension() == Dimension::Share;
        let size = |value: f64| if is_share { value / (1.0 - value).max(0.0) } else { value };

        let ratio = size(value) / size(target.bound);
        Some(if target.at_most { ratio } else { ratio.recip() })
    };
    targets.iter().filter_map(of_target).fold(0.0, f64::max)
}

/// By how much a target is missed, as a share of what it allows; 0 if it is met.
pub(super) fn shortfall(target: &Target, sums: &Sums) -> f64 {
    let Some(figure) = sums.figure(&target.metric) else { return 0.0 };

    let is_share = target.metric.dimension() == Dimension::Share;
    let allowed = if is_share { target.bound.min(1.0 - target.bound) } else { target.bound };
    (-target.margin(figure.value) / allowed).max(0.0)
}
