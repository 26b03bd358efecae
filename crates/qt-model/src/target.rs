//! A bound on a metric.

use std::fmt;
use std::str::FromStr;

use qt_des::Statistic;

use crate::answer::figures::Figure;
use crate::error::Error;
use crate::error::notation::NotationProblem;
use crate::metric::Metric;
use crate::metric::table::{Dimension, Trend};
use crate::units::read::{Measure, parse_number};

/// An error of this share of a bound leaves the figure open by a factor of three.
const LOST_SHARE: f64 = 0.5;

/// A value that is this share beyond the bound equals it but for rounding, and so meets it.
const ROUNDING: f64 = 1e-12;

/// A strict bound lies this share inside the one that was typed: clear of the rounding.
const STRICTNESS: f64 = 10.0 * ROUNDING;

/// The signs of a bound. One that begins with another comes first.
const SIGNS: [Sign; 6] = [
    Sign { text: "<=", at_most: true, is_strict: false },
    Sign { text: ">=", at_most: false, is_strict: false },
    Sign { text: "≤", at_most: true, is_strict: false },
    Sign { text: "≥", at_most: false, is_strict: false },
    Sign { text: "<", at_most: true, is_strict: true },
    Sign { text: ">", at_most: false, is_strict: true },
];

/// Signs that were typed the wrong way round, or with a space in them.
const SLIPS: [(&str, &str); 4] = [("=<", "<="), ("=>", ">="), ("< =", "<="), ("> =", ">=")];

#[derive(Debug, Clone, Copy)]
struct Sign {
    text: &'static str,
    at_most: bool,
    is_strict: bool,
}

/// A metric with a bound, such as `wait_p99 <= 200ms`; or a call centre's `80/20`.
///
/// ```
/// let target: qt_model::Target = "wait_p99<=200ms".parse()?;
///
/// assert!(target.at_most);
/// assert_eq!(target.bound, 0.2);
/// assert_eq!(target.to_string(), "wait_p99 <= 200ms");
///
/// let target: qt_model::Target = "80/20".parse()?;
/// assert_eq!(target.to_string(), "service_level(20s) >= 80%");
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Target {
    /// What is bounded.
    pub metric: Metric,
    /// The bound; in seconds if it was given with a unit.
    pub bound: f64,
    /// Whether the metric must be at most the bound, rather than at least.
    pub at_most: bool,
    /// Whether a value at the bound misses it.
    is_strict: bool,
    /// The bound as it was typed, and as it was read then.
    text: String,
    typed: Measure,
}

impl Target {
    /// How far `value` is on the right side of the bound; negative if it misses.
    pub(crate) fn margin(&self, value: f64) -> f64 {
        let limit = self.limit();
        let room = if self.at_most { limit - value } else { value - limit };

        ROUNDING * self.bound + room
    }

    /// How much of what the bound allows a value takes: 1 at the bound, and more beyond it.
    pub(crate) fn strain(&self, value: f64) -> f64 {
        let excess = if self.at_most { value - self.bound } else { self.bound - value };
        let is_least_share = !self.at_most && self.metric.dimension() == Dimension::Share;
        let allowed = if is_least_share { 1.0 - self.bound } else { self.bound };

        if allowed > 0.0 {
            1.0 + excess / allowed
        } else if excess > 0.0 {
            1.0 + excess
        } else {
            0.0
        }
    }

    /// The last value that meets it.
    pub(crate) fn limit(&self) -> f64 {
        let inside = if self.is_strict { STRICTNESS * self.bound + f64::MIN_POSITIVE } else { 0.0 };
        if self.at_most { self.bound - inside } else { self.bound + inside }
    }

    /// Whether a figure's error is so large that it says next to nothing of this target.
    pub(crate) fn is_lost_in_the_error(&self, figure: &Figure) -> bool {
        let is_share = self.metric.dimension() == Dimension::Share;
        let scale = if is_share { self.bound.min(1.0 - self.bound) } else { self.bound };

        scale > 0.0 && figure.error.is_some_and(|error| error >= LOST_SHARE * scale)
    }

    /// Whether a figure's error reaches across the bound.
    pub(crate) fn is_within_the_error(&self, figure: &Figure) -> bool {
        figure.error.is_some_and(|error| error > self.margin(figure.value).abs())
    }

    /// Whether it bounds what befalls the customers, which is at its best once none is held up.
    pub(crate) fn is_of_customers(&self) -> bool {
        use Statistic::*;

        let statistic = self.metric.statistic;
        statistic.is_of_customers()
            || matches!(statistic, Wait | Response | Slowdown | Waits | NoWait | Block | Abandon)
    }

    /// Whether more servers help to meet it.
    pub(crate) fn asks_for_more(&self) -> bool {
        match self.metric.trend() {
            Trend::Congestion | Trend::Loss | Trend::Busyness => self.at_most,
            Trend::Promptness | Trend::Flow => !self.at_most,
        }
    }

    /// Whether more traffic makes it harder to meet.
    pub(crate) fn is_harmed_by_traffic(&self) -> bool {
        self.at_most != (self.metric.trend() == Trend::Promptness)
    }

    /// The bound, if it is a time or a rate.
    pub(crate) fn measure(&self) -> Option<Measure> {
        matches!(self.metric.dimension(), Dimension::Time | Dimension::Rate).then_some(self.typed)
    }
}

/// A bound of this kind of quantity; or else what it should look like.
fn read_bound(text: &str, dimension: Dimension) -> Result<Measure, &'static str> {
    let number = parse_number(text).map(Measure::plain);

    let (bound, expected) = match dimension {
        Dimension::Number => (number, "a number"),
        Dimension::Time => (Measure::time(text), "a time, such as 200ms"),
        Dimension::Rate => (Measure::rate(text), "a rate, such as 50/s"),
        Dimension::Share => {
            (number.filter(|share| share.value <= 1.0), "a share from 0 to 1, such as 0.05 or 5%")
        }
    };
    bound.filter(|bound| bound.value >= 0.0).ok_or(expected)
}

/// A service level as call centres write it: `80/20` is 80% of the calls within 20 seconds.
pub(crate) struct ServiceLevel<'a> {
    share: &'a str,
    pub time: &'a str,
}

impl<'a> ServiceLevel<'a> {
    /// None if the text is another kind of target. Those start with the name of a metric.
    pub fn split(text: &'a str) -> Option<Self> {
        let (share, time) = text.split_once('/').or_else(|| text.split_once(" in "))?;

        parse_number(share).map(|_| Self { share: share.trim(), time: time.trim() })
    }

    pub fn has_unit(&self) -> bool {
        parse_number(self.time).is_none()
    }

    /// The target, with this unit after a time that has none.
    pub fn target(&self, unit: &str) -> Result<Target, Error> {
        let Self { share, time } = *self;
        let unit = if self.has_unit() { "" } else { unit };

        // Below 1 it is a fraction, since nobody aims at less than 1%.
        let is_in_percent = parse_number(share).is_some_and(|number| number >= 1.0);
        let percent = if is_in_percent && !share.ends_with('%') { "%" } else { "" };

        let in_full = format!("service_level({time}{unit}) >= {share}{percent}");
        let target = with_sign(&in_full).ok().filter(|_| !time.contains('/'));

        target.ok_or_else(|| {
            Error::new(NotationProblem::BadServiceLevel { text: format!("{share}/{time}") })
        })
    }
}

fn with_sign(text: &str) -> Result<Target, Error> {
    if let Some((slip, sign)) = SLIPS.into_iter().find(|(slip, _)| text.contains(slip)) {
        return Err(Error::new(NotationProblem::SlipInSign { text: text.into(), slip, sign }));
    }

    let split = |sign: Sign| Some((text.split_once(sign.text)?, sign));
    let Some(((name, bound), Sign { at_most, is_strict, .. })) = SIGNS.into_iter().find_map(split)
    else {
        return Err(Error::new(NotationProblem::NoSign { text: text.into() }));
    };

    let metric: Metric = name.parse()?;
    let typed = read_bound(bound, metric.dimension()).map_err(|expected| {
        Error::new(NotationProblem::BadBound { text: text.into(), expected })
    })?;

    let is_all = metric.dimension() == Dimension::Share && typed.value == 1.0;
    if is_strict && if at_most { typed.value == 0.0 } else { is_all } {
        return Err(Error::new(NotationProblem::NothingBeyond { text: text.into() }));
    }

    let text = bound.trim().to_owned();
    Ok(Target { metric, bound: typed.value, at_most, is_strict, text, typed })
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match ServiceLevel::split(text) {
            Some(level) => level.target("s"),
            None => with_sign(text),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { metric, bound, at_most, is_strict, text, typed } = self;
        let is_its_own = |sign: &Sign| sign.at_most == *at_most && sign.is_strict == *is_strict;
        let sign = SIGNS.into_iter().find(is_its_own).map_or("", |sign| sign.text);

        // A program may have changed the bound since it was typed.
        if *bound == typed.value {
            write!(formatter, "{metric} {sign} {text}")
        } else {
            write!(formatter, "{metric} {sign} {bound}")
        }
    }
}

/// The targets in a sentence.
pub(crate) fn listed(targets: &[Target]) -> String {
    targets.iter().map(Target::to_string).collect::<Vec<_>>().join(" and ")
}
