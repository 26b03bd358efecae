//! Values that follow the clock.

use std::sync::Arc;

use crate::error::{Error, require};

/// Times that differ by this share are one instant, since sums of lengths are rounded.
const SAME_INSTANT: f64 = 1e-11;

/// Lengths and values stay below this, so that their products are finite.
const GREATEST: f64 = 1e100;

/// Values that hold in turn from time 0, and then begin again.
///
/// ```
/// use qt_transient::Steps;
///
/// // Ten servers from 9 to 17, and four in the other 16 hours.
/// let servers = Steps::new(&[(8.0, 10.0), (16.0, 4.0)])?.delayed(9.0)?;
/// assert_eq!(servers.value(8.5), 4.0);
/// assert_eq!(servers.value(24.0 + 9.0), 10.0);
/// # Ok::<(), qt_transient::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Steps {
    /// When each value ends, within a round. Neighbours differ.
    ends: Arc<[f64]>,
    values: Arc<[f64]>,
    /// The time at which one of the rounds begins.
    start: f64,
    /// The length of the shortest step.
    shortest: f64,
}

/// A value, and the time up to which it holds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    pub value: f64,
    pub end: f64,
}

impl Steps {
    /// From the length and the value of each step.
    pub fn new(steps: &[(f64, f64)]) -> Result<Self, Error> {
        require!(!steps.is_empty(), "there must be a step");

        let mut ends = Vec::new();
        let mut values = Vec::new();
        let mut end = 0.0;

        for &(length, value) in steps {
            require!(
                length > 0.0 && length < GREATEST,
                "a step's length is {length}, but must be above 0 and finite"
            );
            require!(
                (0.0..GREATEST).contains(&value),
                "a step's value is {value}, but must be 0 or more, and finite"
            );

            if values.last() == Some(&value) {
                values.pop();
                ends.pop();
            }
            end += length;
            ends.push(end);
            values.push(value);
        }

        let lengths = ends.array_windows().map(|[earlier, later]| later - earlier);
        let shortest = lengths.fold(ends[0], f64::min);
        Ok(Self { ends: ends.into(), values: values.into(), start: 0.0, shortest })
    }

    /// One value for ever.
    pub fn constant(value: f64) -> Result<Self, Error> {
        Self::new(&[(1.0, value)])
    }

    /// The same, with a round that begins at this time.
    pub fn delayed(self, start: f64) -> Result<Self, Error> {
        require!(start.is_finite(), "the steps start at {start}, which must be finite");

        Ok(Self { start: start % self.period(), ..self })
    }

    /// The value at a time. A step that begins then has begun.
    pub fn value(&self, time: f64) -> f64 {
        self.at(time).value
    }

    pub(crate) fn ones() -> Self {
        Self { ends: [1.0].into(), values: [1.0].into(), start: 0.0, shortest: 1.0 }
    }

    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.values.len() == 1
    }

    /// Whether every step still has some digits of its own at this time.
    pub(crate) fn is_sharp_at(&self, time: f64) -> bool {
        const DIGITS: f64 = 1e2;

        self.is_constant() || self.shortest > DIGITS * SAME_INSTANT * (time + self.start.abs())
    }

    pub(crate) fn greatest(&self) -> f64 {
        self.values.iter().copied().fold(0.0, f64::max)
    }

    pub(crate) fn at(&self, time: f64) -> Step {
        if self.is_constant() {
            return Step { value: self.values[0], end: f64::INFINITY };
        }

        let elapsed = time - self.start + SAME_INSTANT * (time.abs() + self.start.abs());
        let round_start = (elapsed / self.period()).floor() * self.period();
        let index = self.ends.partition_point(|&end| end <= elapsed - round_start);
        let index = index.min(self.ends.len() - 1);

        Step { value: self.values[index], end: self.start + round_start + self.ends[index] }
    }

    /// The greatest relative change from one step to the next, times the share of the earlier one
    /// that lies within this time of it.
    pub(crate) fn mean_change_within(&self, time: f64) -> f64 {
        let length =
            |index: usize| self.ends[index] - index.checked_sub(1).map_or(0.0, |i| self.ends[i]);
        let change = |index: usize| {
            let next = (index + 1) % self.values.len();
            let ratio = self.values[index] / self.values[next];
            (ratio.max(1.0 / ratio) - 1.0) * (time / length(index)).min(1.0)
        };

        (0..self.values.len()).map(change).fold(0.0, f64::max)
    }

    fn period(&self) -> f64 {
        self.ends[self.ends.len() - 1]
    }
}
