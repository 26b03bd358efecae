//! The search for the whole number at which a condition starts to hold.

use std::convert::Infallible;
use std::ops::Range;

/// The least number in `range` at which `holds`, or the range's end if there is none.
///
/// Once the condition holds it must go on holding, since the search is by bisection.
pub fn first_where(range: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    let Ok(first) = try_first_where(range, |number| Ok::<_, Infallible>(holds(number)));
    first
}

/// The same as [`first_where`], for a condition whose test may fail.
pub fn try_first_where<E>(
    mut range: Range<usize>,
    holds: impl Fn(usize) -> Result<bool, E>,
) -> Result<usize, E> {
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        if holds(middle)? {
            range.end = middle;
        } else {
            range.start = middle + 1;
        }
    }
    Ok(range.start)
}
