//! How far a number may move from the release's.

/// The relative change allowed to any number. The least precise of the methods that call themselves
/// exact, the law of the wait in M/G/1, is good to about this.
const RELATIVE_NOISE: f64 = 1e-6;

/// The absolute change allowed to any number: what rounding leaves of a difference that is truly 0.
const ABSOLUTE_NOISE: f64 = 1e-13;

/// The factor by which a stated error may grow or shrink. An interval from eight replications is
/// itself uncertain: two of them differ by more than this about once in 2,500 times.
const ERROR_FACTOR: f64 = 5.0;

/// Whether two numbers are within `slack` of each other, beyond the noise of arithmetic.
pub fn agree(released: f64, current: f64, slack: f64) -> bool {
    (released - current).abs() <= slack + noise(released)
}

/// Whether two stated errors of `value` are of one size. Without this, a figure could move anywhere
/// by claiming a large error.
pub fn errors_agree(released: f64, current: f64, value: f64, slack: f64) -> bool {
    let larger = released.max(current);
    let smaller = released.min(current);
    larger <= ERROR_FACTOR * smaller + slack + noise(value)
}

fn noise(value: f64) -> f64 {
    RELATIVE_NOISE * value.abs() + ABSOLUTE_NOISE
}
