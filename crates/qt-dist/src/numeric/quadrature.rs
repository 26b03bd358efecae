//! Adaptive integration: a piece is halved until its two halves agree with the whole.

/// The nodes at `±offset` of a rule on [-1, 1].
struct NodePair {
    offset: f64,
    weight: f64,
}

/// The seven-point Gauss-Lobatto rule has these nodes, the middle, and the ends with weight 1/21.
const INNER_NODES: [NodePair; 2] = [
    NodePair { offset: 0.468_848_793_470_714_2, weight: 0.431_745_381_209_862_6 },
    NodePair { offset: 0.830_223_896_278_567, weight: 0.276_826_047_361_565_94 },
];

const MIDDLE_WEIGHT: f64 = 256.0 / 525.0;

/// A change of this share of a piece's area is rounding, which no halving would remove.
const ROUNDING: f64 = 1e-13;

/// The most halvings of a piece. After these its ends differ only in their last few bits.
const MAX_DEPTH: u32 = 48;

/// A part of the range, with an estimate of the area over it.
struct Piece {
    from: f64,
    to: f64,
    area: f64,
    depth: u32,
}

/// The integral of a bounded `f`, halving each piece until it changes by less than `tolerance`.
pub fn integrate(mut f: impl FnMut(f64) -> f64, from: f64, to: f64, tolerance: f64) -> f64 {
    let mut pending = vec![Piece { from, to, area: lobatto(&mut f, from, to), depth: 0 }];
    let mut total = 0.0;

    while let Some(Piece { from, to, area, depth }) = pending.pop() {
        let middle = f64::midpoint(from, to);
        let left = lobatto(&mut f, from, middle);
        let right = lobatto(&mut f, middle, to);

        let change = (left + right - area).abs();
        if change > tolerance.max(ROUNDING * area.abs()) && depth < MAX_DEPTH {
            pending.extend([
                Piece { from, to: middle, area: left, depth: depth + 1 },
                Piece { from: middle, to, area: right, depth: depth + 1 },
            ]);
        } else {
            total += left + right;
        }
    }
    total
}

/// A closed rule, so that a jump or a spike at the very end of a piece is seen.
fn lobatto(f: &mut impl FnMut(f64) -> f64, from: f64, to: f64) -> f64 {
    let middle = f64::midpoint(from, to);
    let half = (to - from) / 2.0;

    let pair = |NodePair { offset, weight }: &NodePair| {
        weight * (f(middle - half * offset) + f(middle + half * offset))
    };
    let inner: f64 = INNER_NODES.iter().map(pair).sum();

    half * (inner + MIDDLE_WEIGHT * f(middle) + (f(from) + f(to)) / 21.0)
}
