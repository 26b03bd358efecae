//! Finding the least whole number from which a test keeps passing.

use std::collections::BTreeMap;

use crate::Error;

/// How one value fared.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Verdict {
    pub holds: bool,
    /// Going further would change nothing.
    pub exhausted: bool,
    /// Values closer together than this cannot be told apart.
    pub grain: i64,
}

pub(crate) struct Search {
    pub lowest: i64,
    pub highest: i64,
    /// Where to begin, and the first stride.
    pub anchor: i64,
    pub stride: i64,
    /// Where the test may also pass at values that are far too low: the longest safe stride down
    /// from a value, as a share of it and as a number.
    pub careful: Option<(f64, i64)>,
}

impl Search {
    /// The least value from which the test passes; or, as an error, the last that was tried in vain.
    pub fn run(
        &self,
        mut test: impl FnMut(i64) -> Result<Verdict, Error>,
    ) -> Result<Result<i64, i64>, Error> {
        let mut seen = BTreeMap::new();
        let mut test = |value: i64| -> Result<Verdict, Error> {
            if let Some(&known) = seen.get(&value) {
                return Ok(known);
            }
            let verdict = test(value)?;
            Ok(*seen.entry(value).or_insert(verdict))
        };
        // Up, until the test has passed often enough in a row.
        let (mut value, mut stride) =
            (self.anchor.clamp(self.lowest, self.highest), self.stride.max(1));
        let (mut failed, mut passed, mut run) = (None, None, 0);
        loop {
            let verdict = test(value)?;
            (failed, passed, run) = if verdict.holds {
                (failed, passed.or(Some(value)), run + 1)
            } else {
                (Some(value), None, 0)
            };
            let enough = if self.careful.is_none() {
                1
            } else if failed.is_some() {
                2
            } else {
                4
            };
            if run >= enough || value == self.highest || verdict.exhausted {
                break;
            }
            (value, stride) =
                (value.saturating_add(stride).min(self.highest), stride.saturating_mul(2));
        }
        let Some(mut passed) = passed else { return Ok(Err(value)) };
        // Down, until it fails.
        stride = self.stride.max(1);
        while failed.is_none() && passed > self.lowest {
            let safe = self.careful.map_or(stride, |(share, least)| {
                stride.min(least.max((share * passed as f64) as i64))
            });
            value = passed.saturating_sub(safe).max(self.lowest);
            if test(value)?.holds {
                passed = value
            } else {
                failed = Some(value)
            }
            stride = stride.saturating_mul(2);
        }
        while let Some(low) = failed
            && passed - low > test(passed)?.grain
        {
            value = low + (passed - low) / 2;
            if test(value)?.holds { passed = value } else { failed = Some(value) }
        }
        Ok(Ok(passed))
    }
}
