//! Lengths of time in a cell: a plain number in the column's unit, or one that spells its own.

use super::number::Mark;
use super::unit::{in_seconds, seconds, take_sign};

impl Mark {
    /// Seconds, from a number of `unit`s, `0:03:09`, `3:09` (minutes), `12ms` or `PT1.5S`.
    #[inline(always)]
    pub fn duration(self, cell: &[u8], unit: f64) -> Option<f64> {
        match self.number(cell) {
            Some(number) => Some(in_seconds(number, unit)),
            None => self.spelled_duration(cell),
        }
    }

    #[cold]
    fn spelled_duration(self, cell: &[u8]) -> Option<f64> {
        let text = self.ungrouped(cell)?;

        // `seconds` takes a unit alone for 1 of it, but in a cell that is only a word.
        if let Some(iso) = text.strip_prefix("PT") {
            seconds(iso).filter(|_| iso.len() > 1)
        } else if text.contains(':') {
            stopwatch(&text)
        } else if text.contains(|letter: char| letter.is_ascii_digit()) {
            seconds(&text)
        } else {
            None
        }
    }
}

/// The seconds in `3:09`, `0:03:09` or `2 days 0:03:09`.
fn stopwatch(mut text: &str) -> Option<f64> {
    let sign = take_sign(&mut text);

    let mut days = 0.0;
    if let Some((before, after)) = text.rsplit_once(' ') {
        days = seconds(before)?;
        text = after;
    }

    let mut total = 0.0;
    for (index, field) in text.split(':').enumerate() {
        let value: f64 = field.parse().ok()?;
        let is_unsigned = field.starts_with(|letter: char| letter.is_ascii_digit());
        // There are three fields at most, and only the first may reach 60.
        let is_in_range = index == 0 || (index < 3 && value < 60.0);
        if !is_unsigned || !is_in_range {
            return None;
        }
        total = 60.0 * total + value;
    }
    total.is_finite().then_some(sign * (days + total))
}
