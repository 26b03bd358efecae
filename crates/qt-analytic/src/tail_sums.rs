//! From the chance of each value to the chance of that value or more.

/// Replaces each entry by the sum of itself, all later ones, and what lies `beyond` the last.
///
/// The sums run from the far end, so that a small tail keeps its digits.
pub(crate) fn sum_tails(entries: &mut [f64], beyond: f64) {
    let mut sum = beyond;
    for entry in entries.iter_mut().rev() {
        sum += *entry;
        *entry = sum;
    }
}
