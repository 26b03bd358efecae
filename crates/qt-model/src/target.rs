//! A bound on a metric.

use std::fmt;
use std::str::FromStr;

use crate::{Dimension, Error, Metric, units};

/// A metric with a bound, such as `wait_p99 <= 200ms`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Target {
    /// What is bounded.
    pub metric: Metric,
    /// The bound; in seconds if it was given with a unit.
    pub bound: f64,
    /// Whether the metric must be at most the bound, rather than at least.
    pub at_most: bool,
    pub(crate) timed: bool,
    text: String,
}

impl Target {
    /// How far `value` is on the right side of the bound; negative if it misses.
    pub(crate) fn margin(&self, value: f64) -> f64 {
        // A value that equals the bound but for rounding meets it.
        1e-12 * self.bound + if self.at_most { self.bound - value } else { value - self.bound }
    }
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |fix: &str| Error::input(format!("the target {text:?} {fix}"));
        let signs = [("<=", true), (">=", false), ("≤", true), ("≥", false)];
        let split =
            signs.into_iter().find_map(|(sign, at_most)| Some((text.split_once(sign)?, at_most)));
        let ((name, limit), at_most) = split.ok_or_else(|| {
            refuse("needs <= or >=, as in 'p_wait <= 5%'; in a shell, put it in quotes")
        })?;
        let metric: Metric = name.parse()?;
        let (amount, example) = match metric.dimension() {
            Dimension::Time => (units::parse_time(limit), "a time, such as 200ms"),
            Dimension::Rate => (units::parse_rate(limit), "a rate, such as 50/s"),
            Dimension::Share => (
                units::parse_number(limit)
                    .filter(|share| *share <= 1.0)
                    .map(|share| (share, false)),
                "a share from 0 to 1, such as 0.05 or 5%",
            ),
            _ => (units::parse_number(limit).map(|number| (number, false)), "a number"),
        };
        let (bound, timed) = amount
            .filter(|amount| amount.0 >= 0.0)
            .ok_or_else(|| refuse(&format!("must end in {example}")))?;
        let text = format!("{metric} {} {}", if at_most { "<=" } else { ">=" }, limit.trim());
        Ok(Self { metric, bound, at_most, timed, text })
    }
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
