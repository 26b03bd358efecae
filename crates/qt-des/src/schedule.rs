//! Values that follow the clock, or the number present.

use crate::error::{Error, require};

/// Values that hold in turn, and then begin again.
#[derive(Debug, Clone, PartialEq)]
pub struct Schedule {
    /// When each value ends, within a period.
    ends: Vec<f64>,
    values: Vec<f64>,
    offset: f64,
}

impl Schedule {
    /// From the length and the value of each step.
    pub fn new(steps: &[(f64, f64)]) -> Result<Self, Error> {
        let mut ends: Vec<f64> = Vec::new();
        for &(length, value) in steps {
            require((1e-60..=1e60).contains(&length), || {
                format!("a step's length is {length}, but must be above 0")
            })?;
            require((0.0..=1e30).contains(&value), || {
                format!("a step's value is {value}, but must be 0 or more")
            })?;
            ends.push(ends.last().unwrap_or(&0.0) + length);
        }
        require(steps.iter().any(|step| step.1 > 0.0), || {
            "a schedule needs a value above 0".into()
        })?;
        Ok(Self { ends, values: steps.iter().map(|step| step.1).collect(), offset: 0.0 })
    }

    /// The same, with the simulation starting this far into it.
    pub fn starting_at(self, offset: f64) -> Result<Self, Error> {
        require(offset.is_finite(), || {
            format!("a schedule's offset is {offset}, but must be finite")
        })?;
        Ok(Self { offset: offset.rem_euclid(self.period()), ..self })
    }

    /// The length of one round.
    pub fn period(&self) -> f64 {
        self.ends[self.ends.len() - 1]
    }

    /// The mean value over a round.
    pub fn mean(&self) -> f64 {
        let starts = [0.0].iter().chain(&self.ends);
        starts
            .zip(&self.ends)
            .zip(&self.values)
            .map(|((start, end), value)| (end - start) * value)
            .sum::<f64>()
            / self.period()
    }

    /// The value of each step.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The step that holds at time 0. Steps are counted on through all the rounds.
    pub(crate) fn first_step(&self) -> u64 {
        self.ends.partition_point(|&end| end <= self.offset) as u64
    }

    /// A step's value, and the time at which it ends.
    pub(crate) fn step(&self, step: u64) -> (f64, f64) {
        let (round, at) = (step / self.ends.len() as u64, (step % self.ends.len() as u64) as usize);
        (self.values[at], round as f64 * self.period() + self.ends[at] - self.offset)
    }
}

/// A speed that follows the number present: linear between the points given, and flat outside.
#[derive(Debug, Clone, PartialEq)]
pub struct Speed(Vec<(usize, f64)>);

impl Speed {
    /// From rising numbers present, each with its speed. The first speed must be above 0.
    pub fn new(points: Vec<(usize, f64)>) -> Result<Self, Error> {
        require(points.is_sorted_by(|a, b| a.0 < b.0), || {
            "the levels of a speed must rise".into()
        })?;
        require(points.first().is_some_and(|first| first.1 > 0.0), || {
            "the first speed must be above 0".into()
        })?;
        for &(_, speed) in &points {
            require(speed == 0.0 || (1e-30..=1e30).contains(&speed), || {
                format!("a speed is {speed}, but must be 0 or more")
            })?;
        }
        Ok(Self(points))
    }

    /// The points that it was made from.
    pub fn points(&self) -> &[(usize, f64)] {
        &self.0
    }

    /// The speed with `level` present.
    pub fn at(&self, level: usize) -> f64 {
        let after = self.0.partition_point(|point| point.0 <= level);
        let (below, above) = (self.0[after.max(1) - 1], self.0[after.min(self.0.len() - 1)]);
        if below.0 == above.0 {
            below.1
        } else {
            below.1 + (above.1 - below.1) * ((level - below.0) as f64 / (above.0 - below.0) as f64)
        }
    }

    /// Whether it is 0 at some level.
    pub fn stops(&self) -> bool {
        self.0.iter().any(|point| point.1 == 0.0)
    }
}
