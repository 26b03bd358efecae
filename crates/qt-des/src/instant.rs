//! Comparing times that carry rounding.
//!
//! Three gaps of 0.1 and one service of 0.3 should end together, but in floating point they do
//! not. Taken literally, that would make customers wait, or be turned away, in a queue where nobody
//! should be. So times that differ only by rounding count as one instant.

/// Two times within this share of the clock's reading are one instant: 64 to 128 units in the last
/// place.
const ROUNDING: f64 = 1.0 / (1_u64 << 46) as f64;

/// The rounding that a time may have when the clock reads `now`.
#[inline(always)]
pub(crate) fn rounding_at(now: f64) -> f64 {
    now * ROUNDING
}

/// The last time that counts as the same instant as `now`.
#[inline(always)]
pub(crate) fn end_of_instant(now: f64) -> f64 {
    now * (1.0 + ROUNDING)
}

/// An integer with the same order as a number that is not negative. −0 counts as 0.
#[inline(always)]
pub(crate) fn ordered_bits(number: f64) -> u64 {
    number.abs().to_bits()
}
