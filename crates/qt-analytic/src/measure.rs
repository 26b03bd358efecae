//! Integrals over any law of times.
//!
//! They are taken over a copy of the survival function `P(X > x)`, which every law has, even one
//! without a density.

use qt_dist::Law;
use qt_dist::numeric::integrate;

use crate::curve::{Curve, Piece};

/// The error allowed in the copy of the survival function.
const SURVIVAL_TOLERANCE: f64 = 1e-13;

/// The error allowed in the area under each piece, as a share of the mean.
const AREA_TOLERANCE: f64 = 1e-14;

/// The copy ends where `x P(X > x)` is no more than this share of the mean.
const NEGLIGIBLE_TAIL: f64 = 1e-15;

/// It ends after this many doublings of the mean, however heavy the tail.
const MAX_DOUBLINGS: usize = 200;

/// A tolerance that accepts an integral's first estimate. The rule is exact up to degree 11, and a
/// piece of the survival function has little above that.
pub(crate) const ONE_PASS: f64 = f64::MAX;

/// A law, with its survival function as polynomials on pieces that end at its jumps and corners.
#[derive(Debug, Clone)]
pub(crate) struct Measure {
    pub law: Law,
    atoms: Option<Vec<(f64, f64)>>,
    survival: Curve,
    /// The integral of the survival function up to the start of each piece.
    areas: Vec<f64>,
}

/// The part of the mean that comes from the times up to some `x`.
#[derive(Default)]
pub(crate) struct PartialMeans {
    /// `E[X; X < x]`.
    pub below: f64,
    /// `E[X; X ≤ x]`.
    pub up_to: f64,
}

impl Measure {
    pub fn new(law: &Law) -> Self {
        let atoms = law.atoms();
        let survival = match &atoms {
            Some(atoms) => Curve::steps(atoms),
            None => Curve::between(&|x| law.survival(x), &span_ends(law), SURVIVAL_TOLERANCE),
        };
        let mut measure = Self { law: law.clone(), atoms, survival, areas: vec![0.0] };

        let mut area = 0.0;
        for piece in measure.survival.pieces() {
            area += measure.weighted(piece.from, piece.to, |_| 1.0, AREA_TOLERANCE * law.mean());
            measure.areas.push(area);
        }
        measure
    }

    /// `∫ weight(x) P(X > x) dx`.
    pub fn weighted(&self, from: f64, to: f64, weight: impl Fn(f64) -> f64, tolerance: f64) -> f64 {
        let over_piece = |piece: &Piece| {
            let integrand = |x: f64| weight(x) * piece.at(x);
            integrate(integrand, piece.from.max(from), piece.to.min(to), tolerance)
        };

        let onward = &self.survival.pieces()[self.pieces_before(from)..];
        onward.iter().take_while(|piece| piece.from < to).map(over_piece).sum()
    }

    /// `E[min(X, limit)]`, which is the area under the survival function up to `limit`.
    pub fn limited_mean(&self, limit: f64) -> f64 {
        let whole_pieces = self.pieces_before(limit);
        let rest = match self.survival.pieces().get(whole_pieces) {
            Some(piece) => self.weighted(piece.from, limit, |_| 1.0, ONE_PASS),
            None => 0.0,
        };
        self.areas[whole_pieces] + rest
    }

    /// From `E[X; X ≤ x] = E[min(X, x)] − x P(X > x)`.
    pub fn partial_means(&self, x: f64) -> PartialMeans {
        if self.atoms.is_none() {
            let up_to = self.limited_mean(x) - x * self.survival.at(x);
            return PartialMeans { below: up_to, up_to };
        }

        let up_to = self.limited_mean(x) - x * self.law.survival(x);
        PartialMeans { below: up_to - x * self.law.between(x, x), up_to }
    }

    /// `E[of(X)]`.
    pub fn expect(&self, of: impl Fn(f64) -> f64, tolerance: f64) -> f64 {
        if let Some(atoms) = &self.atoms {
            return atoms.iter().map(|&(value, share)| share * of(value)).sum();
        }

        let over_piece = |piece: &Piece| {
            let density = piece.density();
            integrate(|x| of(x) * density.at(x), piece.from, piece.to, tolerance)
        };
        self.survival.pieces().iter().map(over_piece).sum()
    }

    /// The number of pieces that have ended by `x`.
    fn pieces_before(&self, x: f64) -> usize {
        self.survival.pieces().partition_point(|piece| piece.to <= x)
    }
}

/// 0, the least value, the mean, and its doublings until the law ends or has faded.
fn span_ends(law: &Law) -> Vec<f64> {
    let (least, greatest) = law.support();
    let mut ends = vec![0.0, least];

    let mut end = law.mean();
    for _ in 0..MAX_DOUBLINGS {
        ends.push(end.min(greatest));

        let goes_on = end < greatest && law.survival(end) * end > NEGLIGIBLE_TAIL * law.mean();
        if !goes_on {
            break;
        }
        end *= 2.0;
    }
    ends
}
