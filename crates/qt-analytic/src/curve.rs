//! A cheap copy of a survival function that is dear to evaluate.

use std::f64::consts::PI;

const DEGREE: usize = 12;

/// Where the copy ends, as a share of the function's value at 0.
const NEGLIGIBLE: f64 = 1e-13;

/// A falling function on the positive axis, as Chebyshev polynomials on pieces.
#[derive(Debug, Clone)]
pub(crate) struct Curve {
    pieces: Vec<Piece>,
}

#[derive(Debug, Clone)]
pub(crate) struct Piece {
    pub from: f64,
    pub to: f64,
    terms: [f64; DEGREE + 1],
}

impl Curve {
    /// Copies `f`, which falls over times like `scale`, to within `accuracy` of `f(0)`.
    pub(crate) fn new(f: &dyn Fn(f64) -> f64, scale: f64, accuracy: f64) -> Self {
        let first = f(0.0);
        let (mut pieces, mut from, mut to) = (Vec::new(), 0.0, scale);
        while first > 0.0 && to.is_finite() && pieces.len() < 2000 {
            Self::cover(f, (from, to), accuracy * first, &mut pieces);
            if f(to) <= first * NEGLIGIBLE.max(accuracy / 10.0) {
                break;
            }
            (from, to) = (to, 2.0 * to);
        }
        Self { pieces }
    }

    /// Copies `f` between these `ends`, at which alone it may have corners.
    pub(crate) fn between(f: &dyn Fn(f64) -> f64, ends: &[f64], tolerance: f64) -> Self {
        let mut pieces = Vec::new();
        ends.windows(2)
            .filter(|pair| pair[0] < pair[1])
            .for_each(|pair| Self::cover(f, (pair[0], pair[1]), tolerance, &mut pieces));
        Self { pieces }
    }

    /// The survival function of rising values, each with its probability.
    pub(crate) fn steps(atoms: &[(f64, f64)]) -> Self {
        let (mut pieces, mut above) = (Vec::new(), 0.0);
        for (at, &(to, share)) in atoms.iter().enumerate().rev() {
            above += share;
            let from = at.checked_sub(1).map_or(0.0, |before| atoms[before].0);
            pieces.extend((from < to).then(|| Piece {
                from,
                to,
                terms: std::array::from_fn(|term| if term == 0 { above } else { 0.0 }),
            }));
        }
        pieces.reverse();
        Self { pieces }
    }

    fn cover(
        f: &dyn Fn(f64) -> f64,
        (from, to): (f64, f64),
        tolerance: f64,
        pieces: &mut Vec<Piece>,
    ) {
        let (mut pending, most) = (vec![(from, to, 0)], pieces.len() + 300);
        while let Some((from, to, depth)) = pending.pop() {
            let piece = Piece::new(f, from, to);
            let doubt = piece.terms[DEGREE - 1].abs() + piece.terms[DEGREE].abs();
            if doubt > tolerance && depth < 30 && pieces.len() < most.min(1000) {
                let middle = f64::midpoint(from, to);
                pending.extend([(middle, to, depth + 1), (from, middle, depth + 1)]);
            } else {
                pieces.push(piece);
            }
        }
    }

    pub(crate) fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    pub(crate) fn at(&self, x: f64) -> f64 {
        let index = self.pieces.partition_point(|piece| piece.to < x);
        self.pieces.get(index).map_or(0.0, |piece| piece.at(x))
    }
}

impl Piece {
    fn new(f: &dyn Fn(f64) -> f64, from: f64, to: f64) -> Self {
        let angle = |step: usize| PI * step as f64 / DEGREE as f64;
        let end = |index: usize| if index.is_multiple_of(DEGREE) { 0.5 } else { 1.0 };
        let values: [f64; DEGREE + 1] =
            std::array::from_fn(|node| f(from + (to - from) * (1.0 + angle(node).cos()) / 2.0));
        let terms = std::array::from_fn(|term| {
            let parts =
                (0..=DEGREE).map(|node| end(node) * values[node] * angle(node * term).cos());
            parts.sum::<f64>() * end(term) * 2.0 / DEGREE as f64
        });
        Self { from, to, terms }
    }

    pub(crate) fn at(&self, x: f64) -> f64 {
        let x = (2.0 * x - self.from - self.to) / (self.to - self.from);
        let (near, far) = (self.terms[1..].iter().rev())
            .fold((0.0, 0.0), |(near, far), term| (term + 2.0 * x * near - far, near));
        self.terms[0] + x * near - far
    }

    /// Minus the derivative: the density, for a survival function.
    pub(crate) fn density(&self) -> Self {
        let mut terms = [0.0; DEGREE + 1];
        for term in (0..DEGREE).rev() {
            let own = 4.0 * (term + 1) as f64 * self.terms[term + 1] / (self.from - self.to);
            terms[term] = terms.get(term + 2).copied().unwrap_or(0.0) + own;
        }
        terms[0] /= 2.0;
        Self { terms, ..*self }
    }
}
