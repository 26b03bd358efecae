//! Roots of functions of one variable, by narrowing a bracket in which the sign changes.

/// Enough for bisection alone to get from the widest bracket of doubles to the narrowest.
const MAX_STEPS: usize = 2200;

/// Each stride of the search for a bracket is this much greater than the last, so that even a
/// guess that is off by many orders of magnitude costs few steps.
const STRIDE_GROWTH: f64 = 1.25;

/// A point on the graph of the function.
#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
}

impl From<(f64, f64)> for Point {
    fn from((x, y): (f64, f64)) -> Self {
        Self { x, y }
    }
}

/// A root of `f` between two points, each given as `(x, f(x))`, where the signs differ.
///
/// Chandrupatla's method: inverse quadratic interpolation where that is safe, else bisection.
/// `tolerance` is relative.
pub fn root(
    f: impl FnMut(f64) -> f64,
    newest: (f64, f64),
    opposite: (f64, f64),
    tolerance: f64,
) -> f64 {
    narrow(f, newest.into(), opposite.into(), tolerance)
}

fn narrow(
    mut f: impl FnMut(f64) -> f64,
    mut newest: Point,
    mut opposite: Point,
    tolerance: f64,
) -> f64 {
    // How far from the newest end of the bracket to the opposite one the next trial lies.
    let mut fraction: f64 = 0.5;

    for _ in 0..MAX_STEPS {
        let best = if newest.y.abs() < opposite.y.abs() { newest } else { opposite };
        let width = (opposite.x - newest.x).abs();
        let margin = (tolerance.max(f64::EPSILON) * best.x.abs() + f64::MIN_POSITIVE) / width;
        if best.y == 0.0 || margin > 0.5 {
            return best.x;
        }

        let x = newest.x + fraction.max(margin).min(1.0 - margin) * (opposite.x - newest.x);
        let trial = Point { x, y: f(x) };

        // The trial takes the place of the end that has its sign.
        let dropped = if (trial.y > 0.0) == (newest.y > 0.0) {
            newest
        } else {
            std::mem::replace(&mut opposite, newest)
        };
        newest = trial;
        fraction = next_fraction(newest, opposite, dropped);
    }
    newest.x
}

/// How far from `a` to `b` the inverse parabola through three points meets 0; halfway if that
/// parabola is not monotone between them.
#[inline]
fn next_fraction(a: Point, b: Point, c: Point) -> f64 {
    let place = (a.x - b.x) / (c.x - b.x);
    let height = (a.y - b.y) / (c.y - b.y);

    if height * height < place && (1.0 - height).powi(2) < 1.0 - place {
        a.y / (b.y - a.y) * c.y / (b.y - c.y)
            + (c.x - a.x) / (b.x - a.x) * a.y / (c.y - a.y) * b.y / (c.y - b.y)
    } else {
        0.5
    }
}

/// Where a rising `f` crosses 0 on the positive axis, searching outward from `guess`.
///
/// Returns 0 if `f` is never negative, and infinity if it always is.
pub fn crossing(mut f: impl FnMut(f64) -> f64, guess: f64, tolerance: f64) -> f64 {
    let mut here = Point { x: guess, y: f(guess) };
    let upward = here.y < 0.0;
    let mut stride = 2.0;

    loop {
        let x = if upward { here.x * stride } else { here.x / stride };
        if !x.is_normal() {
            return if upward { f64::INFINITY } else { 0.0 };
        }

        let next = Point { x, y: f(x) };
        if (next.y < 0.0) != upward {
            return narrow(f, here, next, tolerance);
        }

        here = next;
        stride *= STRIDE_GROWTH;
    }
}
