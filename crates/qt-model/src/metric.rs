//! The figures that can be asked for, by name.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, suggest};
use crate::units;
pub(crate) use qt_des::Statistic as Kind;

/// A figure of a queue, under the name that it was asked for by.
#[derive(Debug, Clone, PartialEq)]
pub struct Metric {
    name: String,
    pub(crate) kind: Kind,
    /// Its time was given with a unit.
    pub(crate) timed: bool,
}

/// What kind of quantity a metric is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dimension {
    /// A number of customers, or a ratio.
    Number,
    /// A length of time.
    Time,
    /// So many per unit of time.
    Rate,
    /// A share, from 0 to 1.
    Share,
}

const PLAIN: [(&str, Kind, &str); 14] = [
    ("in_system", Kind::InSystem, "mean number present"),
    ("in_queue", Kind::InQueue, "mean number waiting"),
    ("wait", Kind::Wait, "mean wait"),
    ("response", Kind::Response, "mean time from arrival to leaving"),
    ("throughput", Kind::Throughput, "completions per unit of time"),
    ("utilization", Kind::Utilization, "share of servers busy"),
    ("p_no_wait", Kind::NoWait, "arrivals who start at once"),
    ("p_wait", Kind::Waits, "arrivals who wait"),
    ("p_block", Kind::Block, "arrivals turned away"),
    ("p_abandon", Kind::Abandon, "arrivals who give up"),
    ("in_system_sd", Kind::InSystemSd, "standard deviation of the number present"),
    ("response_sd", Kind::ResponseSd, "standard deviation of the response time"),
    ("slowdown", Kind::Slowdown, "mean response over mean service"),
    ("stretch", Kind::Stretch, "mean of response over own service"),
];

const PATTERNS: [&str; 6] =
    ["wait_p99", "response_p99", "p_wait_over(t)", "service_level(t)", "p_at_least(n)", "p(n)"];

impl Metric {
    /// The ten metrics that every method gives.
    pub(crate) fn usual() -> Vec<Self> {
        PLAIN[..10].iter().map(|entry| Self::of(entry.1)).collect()
    }

    pub(crate) fn of(kind: Kind) -> Self {
        let name = match kind {
            Kind::WaitQuantile(p) => format!("wait_p{}", units::rounded(100.0 * p, 7)),
            Kind::ResponseQuantile(p) => format!("response_p{}", units::rounded(100.0 * p, 7)),
            Kind::WaitOver(time) => format!("p_wait_over({time})"),
            Kind::ServiceLevel(time) => format!("service_level({time})"),
            Kind::AtLeast(level) => format!("p_at_least({level})"),
            Kind::Exactly(level) => format!("p({level})"),
            _ => PLAIN.iter().find(|entry| entry.1 == kind).map_or("", |entry| entry.0).to_owned(),
        };
        Self { name, kind, timed: false }
    }

    /// The name, as it was typed.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it measures, in a few words.
    pub fn meaning(&self) -> String {
        let time = |time| units::time_text(time, self.timed);
        match self.kind {
            Kind::WaitQuantile(p) => format!("{}% wait no longer", units::rounded(100.0 * p, 7)),
            Kind::ResponseQuantile(p) => {
                format!("{}% stay no longer", units::rounded(100.0 * p, 7))
            }
            Kind::WaitOver(limit) => format!("admitted customers who wait over {}", time(limit)),
            Kind::ServiceLevel(limit) => format!("arrivals who start within {}", time(limit)),
            Kind::AtLeast(level) => format!("time with {level} or more present"),
            Kind::Exactly(level) => format!("time with {level} present"),
            kind => {
                PLAIN.iter().find(|entry| entry.1 == kind).map_or("", |entry| entry.2).to_owned()
            }
        }
    }

    /// What kind of quantity it is.
    pub fn dimension(&self) -> Dimension {
        use Kind::*;
        match self.kind {
            InSystem | InQueue | InSystemSd | Slowdown | Stretch => Dimension::Number,
            Wait | Response | ResponseSd | WaitQuantile(_) | ResponseQuantile(_) => Dimension::Time,
            Throughput => Dimension::Rate,
            _ => Dimension::Share,
        }
    }

    /// The time in its name, if it has one.
    pub(crate) fn time(&self) -> Option<units::Amount> {
        match self.kind {
            Kind::WaitOver(time) | Kind::ServiceLevel(time) => Some((time, self.timed)),
            _ => None,
        }
    }
}

impl FromStr for Metric {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, mut timed) = (text.trim(), false);
        let refuse = |fix: &str| Error::input(format!("the metric {name:?} {fix}"));
        let percentile = |prefix: &str| {
            let share = name.strip_prefix(prefix)?.parse::<f64>().ok()? / 100.0;
            Some(
                Some(share)
                    .filter(|share| *share > 0.0 && *share <= 0.999_999_999)
                    .ok_or_else(|| refuse("needs a percentile above 0 and below 100")),
            )
        };
        let call = name.strip_suffix(')').and_then(|rest| rest.split_once('('));
        let kind = if let Some(entry) = PLAIN.iter().find(|entry| entry.0 == name) {
            entry.1
        } else if let Some(share) = percentile("wait_p") {
            Kind::WaitQuantile(share?)
        } else if let Some(share) = percentile("response_p") {
            Kind::ResponseQuantile(share?)
        } else if let Some((function @ ("p_wait_over" | "service_level"), argument)) = call {
            let amount = units::parse_time(argument).filter(|amount| amount.0 >= 0.0);
            let (time, has_unit) = amount.ok_or_else(|| {
                refuse(&format!("needs a time of 0 or more, as in {function}(20s)"))
            })?;
            timed = has_unit;
            if function == "p_wait_over" { Kind::WaitOver(time) } else { Kind::ServiceLevel(time) }
        } else if let Some((function @ ("p_at_least" | "p"), argument)) = call {
            let level = argument
                .trim()
                .parse::<u32>()
                .map_err(|_| refuse(&format!("needs a whole number, as in {function}(5)")))?;
            if function == "p" {
                Kind::Exactly(level as usize)
            } else {
                Kind::AtLeast(level as usize)
            }
        } else {
            return Err(refuse(&format!(
                "is not known; {}",
                suggest(name, PLAIN.iter().map(|entry| entry.0).chain(PATTERNS))
            )));
        };
        Ok(Self { name: name.to_owned(), kind, timed })
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.name)
    }
}
