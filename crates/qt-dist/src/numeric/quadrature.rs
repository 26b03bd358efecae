//! Adaptive integration.

/// The inner nodes of the seven-point Gauss-Lobatto rule on [-1, 1], with their weights.
const INNER: [(f64, f64); 2] = [
    (0.468_848_793_470_714_2, 0.431_745_381_209_862_6),
    (0.830_223_896_278_567, 0.276_826_047_361_565_94),
];

/// A closed rule, so that a jump or a spike at the very end of a piece is seen.
fn lobatto(f: &mut impl FnMut(f64) -> f64, from: f64, to: f64) -> f64 {
    let (middle, half) = (f64::midpoint(from, to), (to - from) / 2.0);
    let inner: f64 = INNER
        .iter()
        .map(|(x, weight)| weight * (f(middle - half * x) + f(middle + half * x)))
        .sum();
    half * (inner + 256.0 / 525.0 * f(middle) + (f(from) + f(to)) / 21.0)
}

/// The integral of a bounded `f`, halving each piece until it changes by less than `tolerance`.
pub fn integrate(mut f: impl FnMut(f64) -> f64, from: f64, to: f64, tolerance: f64) -> f64 {
    let mut pending = vec![(from, to, lobatto(&mut f, from, to), 0)];
    let mut total = 0.0;
    while let Some((from, to, whole, depth)) = pending.pop() {
        let middle = f64::midpoint(from, to);
        let (left, right) = (lobatto(&mut f, from, middle), lobatto(&mut f, middle, to));
        let change = (left + right - whole).abs();
        if change > tolerance.max(1e-13 * whole.abs()) && depth < 48 {
            pending.extend([(from, middle, left, depth + 1), (middle, to, right, depth + 1)]);
        } else {
            total += left + right;
        }
    }
    total
}
