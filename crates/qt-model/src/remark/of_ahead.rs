//! What an answer says of a plan for a day not yet seen.

use derive_more::Display;

use crate::units::text::{percent, rounded};
use crate::vocabulary::weekday::Weekday;

/// These figures are estimates, which two digits serve.
const DIGITS: usize = 2;

#[derive(Debug, Clone, Display)]
pub(crate) enum AheadNote {
    #[display("`ahead` allows for a cv of {} in a day's volume, {source}", percent(*cv, DIGITS))]
    Volume { cv: f64, source: Source },

    #[display("{}", trend(*growth))]
    Trend { growth: f64 },

    #[display("`ahead` rests on the log's last {days} days")]
    LatestDays { days: usize },

    #[display(
        "there is no plan for a day not yet seen, since {_0}; a new day may need more servers"
    )]
    NoPlan(NoPlan),
}

/// Where the variation between days comes from.
#[derive(Debug, Clone, Copy, Display)]
pub(crate) enum Source {
    #[display("as given")]
    Given,
    #[display("which is assumed, since this log cannot show it; --volume-cv overrides that")]
    Assumed,
    #[display("as the log's days suggest; --volume-cv overrides that")]
    Measured,
}

/// Each reads on from "since …".
#[derive(Debug, Clone, Display)]
pub(crate) enum NoPlan {
    #[display("the log has too little traffic to show a pattern")]
    TooLittle,
    #[display("it does not cover speeds, batches or a finite population")]
    Rules,
    #[display("it cannot aim at {_0}")]
    Target(String),
    #[display("no smooth schedule meets {_0} on this log")]
    OutOfReach(String),
    #[display("{_0}")]
    Failed(String),
}

impl NoPlan {
    pub fn failed(why: impl ToString) -> Self {
        Self::Failed(why.to_string())
    }
}

#[derive(Debug, Clone, Display)]
pub(crate) enum AheadWarning {
    #[display("the weekdays differ, but share one schedule: {difference}; {}", fix(*has_week))]
    UnlikeWeekdays { difference: Difference, has_week: bool },
}

#[derive(Debug, Clone, Display)]
pub(crate) enum Difference {
    #[display("{busier} has {} times the arrivals of {quieter}", rounded(*ratio, DIGITS))]
    Volume { busier: Weekday, quieter: Weekday, ratio: f64 },
    #[display("{other} is busy at other hours than {usual}")]
    Pattern { usual: Weekday, other: Weekday },
}

fn trend(growth: f64) -> String {
    let share = percent(growth.abs(), DIGITS);

    if growth > 0.0 {
        format!(
            "the volume grows by {share} a day, which `ahead` carries into the days after the log"
        )
    } else {
        format!(
            "the volume falls by {share} a day; `ahead` follows that to the log's later half, and no further"
        )
    }
}

fn fix(has_week: bool) -> &'static str {
    if has_week {
        "--period week gives each its own, and --days picks some"
    } else {
        "--days picks some, and with a week of log --period week gives each its own"
    }
}
