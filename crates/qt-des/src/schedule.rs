//! Values that follow the clock: the servers of each shift, or the arrivals of each hour.

use std::sync::Arc;

use crate::error::{Error, require};

/// Times and values stay within these, so that their products and squares are finite and above 0.
pub(crate) const LONGEST_TIME: f64 = 1e60;
const SHORTEST_STEP: f64 = 1e-60;
const GREATEST_VALUE: f64 = 1e30;

/// Values that hold in turn, and then begin again.
///
/// ```
/// use qt_des::Schedule;
///
/// // Ten servers for 8 hours, and four for the other 16.
/// let shifts = Schedule::new(&[(8.0, 10.0), (16.0, 4.0)])?;
/// assert_eq!(shifts.period(), 24.0);
/// assert_eq!(shifts.mean(), 6.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Schedule {
    /// When each value ends, within a period. Clones share the steps, which may be a million.
    ends: Arc<[f64]>,
    values: Arc<[f64]>,
    /// The time at which one of its rounds begins.
    start: f64,
    /// How far into the period the simulation starts.
    offset: f64,
}

/// Starts that are whole rounds apart give the same schedule.
impl PartialEq for Schedule {
    fn eq(&self, other: &Self) -> bool {
        self.ends == other.ends && self.values == other.values && self.offset == other.offset
    }
}

/// One step of a schedule, in one of its rounds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    pub value: f64,
    /// The time at which it ends.
    pub end: f64,
}

impl Schedule {
    /// As a number of servers: one for everyone.
    #[doc(hidden)]
    pub const UNLIMITED: f64 = GREATEST_VALUE;

    /// From the length and the value of each step.
    pub fn new(steps: &[(f64, f64)]) -> Result<Self, Error> {
        let mut ends = Vec::new();
        let mut values = Vec::new();
        let mut end = 0.0;

        for &(length, value) in steps {
            require!(
                (SHORTEST_STEP..=LONGEST_TIME).contains(&length),
                "a step's length is {length}, but must be above 0"
            );
            require!(
                (0.0..=GREATEST_VALUE).contains(&value),
                "a step's value is {value}, but must be 0 or more"
            );

            end += length;
            ends.push(end);
            values.push(value);
        }

        require!(values.iter().any(|&value| value > 0.0), "a schedule needs a value above 0");
        Ok(Self { ends: ends.into(), values: values.into(), start: 0.0, offset: 0.0 })
    }

    /// The same, with the simulation starting this far into it.
    pub fn starting_at(self, offset: f64) -> Result<Self, Error> {
        require!(offset.is_finite(), "a schedule's offset is {offset}, but must be finite");

        // The remainder of a tiny negative number rounds up to the period itself.
        let within_period = offset.rem_euclid(self.period()) % self.period();
        Ok(Self { start: -offset, offset: within_period, ..self })
    }

    /// The time at which one of its rounds begins.
    #[doc(hidden)]
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The length of one round.
    pub fn period(&self) -> f64 {
        self.ends[self.ends.len() - 1]
    }

    /// The mean value over a round.
    pub fn mean(&self) -> f64 {
        let mut area = 0.0;
        let mut start = 0.0;

        for (&end, value) in self.ends.iter().zip(self.values()) {
            area += (end - start) * value;
            start = end;
        }

        area / self.period()
    }

    /// The value of each step.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// When each value ends, within a period.
    #[doc(hidden)]
    pub fn ends(&self) -> &[f64] {
        &self.ends
    }

    /// Whether some step has a server for everyone.
    #[doc(hidden)]
    pub fn is_ever_unlimited(&self) -> bool {
        self.values.contains(&Self::UNLIMITED)
    }

    /// The number of the step that holds at time 0.
    pub(crate) fn first_step(&self) -> u64 {
        self.ends.partition_point(|&end| end <= self.offset) as u64
    }

    /// The value at time 0.
    pub(crate) fn first_value(&self) -> f64 {
        self.step(self.first_step()).value
    }

    /// The integral of the values from time 0 to this time.
    #[doc(hidden)]
    pub fn area_until(&self, time: f64) -> f64 {
        let from_its_start = |time: f64| {
            let rest = time % self.period();
            let starts = [0.0].into_iter().chain(self.ends.iter().copied());
            let area = |((start, end), value): ((f64, &f64), &f64)| {
                (end.min(rest) - start).max(0.0) * value
            };

            (time - rest) * self.mean()
                + starts.zip(self.ends()).zip(self.values()).map(area).sum::<f64>()
        };
        from_its_start(self.offset + time) - from_its_start(self.offset)
    }

    /// About how many steps begin from time 0 to this time.
    pub(crate) fn steps_until(&self, time: f64) -> f64 {
        (time / self.period()).ceil() * self.ends.len() as f64
    }

    /// Steps are numbered on through all the rounds.
    pub(crate) fn step(&self, number: u64) -> Step {
        let steps = self.ends.len() as u64;
        let round = number / steps;
        let index = (number % steps) as usize;

        let end = round as f64 * self.period() + self.ends[index] - self.offset;
        Step { value: self.values[index], end }
    }
}
