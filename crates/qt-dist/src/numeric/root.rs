//! Roots of functions of one variable.

/// A root of `f` between two points, each given with its value, where the signs differ.
///
/// Chandrupatla's method: inverse quadratic interpolation where that is safe, else bisection.
/// `tolerance` is relative.
pub fn root(
    mut f: impl FnMut(f64) -> f64,
    mut newest: (f64, f64),
    mut opposite: (f64, f64),
    tolerance: f64,
) -> f64 {
    let mut fraction = 0.5;
    for _ in 0..2200 {
        let best = if newest.1.abs() < opposite.1.abs() { newest } else { opposite };
        let width = (opposite.0 - newest.0).abs();
        let least = (tolerance.max(f64::EPSILON) * best.0.abs() + f64::MIN_POSITIVE) / width;
        if best.1 == 0.0 || least > 0.5 {
            return best.0;
        }
        let x =
            newest.0 + f64::min(f64::max(fraction, least), 1.0 - least) * (opposite.0 - newest.0);
        let point = (x, f(x));
        let dropped = if (point.1 > 0.0) == (newest.1 > 0.0) {
            newest
        } else {
            std::mem::replace(&mut opposite, newest)
        };
        newest = point;
        let ((a, fa), (b, fb), (c, fc)) = (newest, opposite, dropped);
        let (place, height) = ((a - b) / (c - b), (fa - fb) / (fc - fb));
        fraction = if height * height < place && (1.0 - height).powi(2) < 1.0 - place {
            fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        } else {
            0.5
        };
    }
    newest.0
}

/// Where a rising `f` crosses 0 on the positive axis, searching outward from `guess`.
///
/// Returns 0 if `f` is never negative, and infinity if it always is.
pub fn crossing(mut f: impl FnMut(f64) -> f64, guess: f64, tolerance: f64) -> f64 {
    let mut here = (guess, f(guess));
    let upward = here.1 < 0.0;
    let mut factor = 2.0;
    loop {
        let x = if upward { here.0 * factor } else { here.0 / factor };
        if !x.is_normal() {
            return if upward { f64::INFINITY } else { 0.0 };
        }
        let next = (x, f(x));
        if (next.1 < 0.0) != upward {
            return root(f, here, next, tolerance);
        }
        (here, factor) = (next, factor * 1.25);
    }
}
