//! Where a tail crosses a level.

use crate::measure::Estimate;

/// Each halves the logarithm of the range, which ends at 1e-9 of the time.
const BISECTIONS: usize = 36;

/// The search looks down to this share of the longest time.
const SHORTEST: f64 = 1e-24;

/// The least time at which a falling tail is at most `level`. It is so at `longest`.
pub(crate) fn crossing(tail: impl Fn(f64) -> f64, level: f64, longest: f64) -> f64 {
    if tail(0.0) <= level {
        return 0.0;
    }

    let mut early = SHORTEST * longest;
    let mut late = longest;
    for _ in 0..BISECTIONS {
        let middle = early.sqrt() * late.sqrt();
        if tail(middle) <= level {
            late = middle;
        } else {
            early = middle;
        }
    }
    late
}

/// The same, for a tail that may be off by `doubt` either way.
pub(crate) fn crossing_within(
    tail: impl Fn(f64) -> f64,
    level: f64,
    longest: f64,
    doubt: f64,
) -> Estimate {
    /// A doubt below this share of the level moves no digit that a table knows.
    const HARMLESS: f64 = 1e-6;

    let value = crossing(&tail, level, longest);
    if doubt < HARMLESS * level {
        return Estimate { value, error: 0.0 };
    }
    if doubt >= level {
        return Estimate { value, error: f64::INFINITY };
    }

    let earliest = crossing(&tail, level + doubt, longest);
    let latest = crossing(&tail, level - doubt, longest);
    Estimate { value, error: (value - earliest).max(latest - value) }
}
