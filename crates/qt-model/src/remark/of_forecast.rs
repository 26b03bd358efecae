//! What an answer says of a forecast and its schedule.

use std::fmt;

use derive_more::Display;

use crate::error::Error;
use crate::units::text::{MOST_DIGITS, counted, percent, rounded, time_text};

/// The most intervals that a remark names: about a line of them.
const MOST_NAMED: usize = 6;

/// Some of a forecast's intervals, by their labels.
#[derive(Debug, Clone)]
pub(crate) struct Labels {
    first: Vec<String>,
    count: usize,
}

impl Labels {
    /// None if there are none.
    pub fn of<'a>(mut labels: impl Iterator<Item = &'a str>) -> Option<Self> {
        let first: Vec<String> = labels.by_ref().take(MOST_NAMED).map(String::from).collect();
        let count = first.len() + labels.count();

        (count > 0).then_some(Self { first, count })
    }
}

impl fmt::Display for Labels {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quoted: Vec<String> = self.first.iter().map(|label| format!("{label:?}")).collect();
        formatter.write_str(&quoted.join(", "))?;

        match self.count - self.first.len() {
            0 => Ok(()),
            more => write!(formatter, " and {more} more"),
        }
    }
}

#[derive(Debug, Clone, Display)]
pub(crate) enum ForecastNote {
    #[display("the volumes were multiplied by {}", rounded(*scale, MOST_DIGITS))]
    Scaled { scale: f64 },

    #[display(
        "the mean handling time is {}{}",
        time_text(*shortest, true),
        if shortest < longest { format!(" to {}", time_text(*longest, true)) } else { String::new() }
    )]
    HandlingTimes { shortest: f64, longest: f64 },

    #[display(
        "no solver follows this queue through time, so each interval has its steady size, and the \
         servers for backlog that the nearest queue with Poisson arrivals needs"
    )]
    SizedByNearest,

    #[display(
        "each interval has the steady size of its own load and of what is carried into it, since the \
         solver gave up: {why}"
    )]
    SizedByLoad { why: Error },

    #[display(
        "the steady sizes were simulated, by the default seed, at loads a factor of two apart; those \
         between are interpolated"
    )]
    SteadyBySimulation,

    #[display(
        "the figures are from an empty start{}; the first intervals are staffed as if the {} before \
         ran on into them",
        if *at_midnight { " at midnight" } else { "" },
        if *at_midnight { "day" } else { "traffic" }
    )]
    StaffedWarm { at_midnight: bool },

    #[display(
        "with {} shrinkage, {} of the staff are at work",
        percent(*shrinkage, 4),
        percent(1.0 - shrinkage, 4)
    )]
    Shrunk { shrinkage: f64 },

    #[display(
        "the histogram's latency was taken as the service time. Latency includes any waiting, which is \
         then counted twice, so take it from a quiet time"
    )]
    LatencyIncludesWaiting,

    #[display(
        "the forecast's latency histogram was not used, since the service is given; \
         --service-histogram FILE uses it beside a mean"
    )]
    BucketsUnused,

    #[display(
        "not every load was sized: the others have the size of the next heavier one, which may be {} \
         more than the least",
        counted(*most, "server")
    )]
    SizedInBands { most: usize },

    #[display(
        "the queue was followed through time in {} at or after a load near or above the servers",
        counted(*intervals, "interval")
    )]
    Followed { intervals: usize },

    #[display("{metric} is given for each interval, and not for the whole")]
    OnlyByInterval { metric: String },

    #[display("a fraction of a server is one more server, for that share of the interval")]
    Fractions,

    #[display(
        "queue.schedule's time 0 is {}",
        if *at_midnight { "the midnight before the first interval" } else { "the start of the first interval" }
    )]
    ScheduleStarts { at_midnight: bool },

    #[display("the roster keeps {target} in every interval")]
    Kept { target: String },

    #[display("the staff in the forecast are for `qt solve`; `qt size` finds its own")]
    StaffUnused,
}

#[derive(Debug, Clone, Display)]
pub(crate) enum ForecastWarning {
    #[display(
        "{target} is missed in {} of the {of} intervals: {missed}. The worst is {worst:?}, at {value}",
        missed.count
    )]
    Missed { target: String, missed: Labels, of: usize, worst: String, value: String },

    #[display(
        "every handling time is {} or more; a spreadsheet takes 4:30 for hours and minutes, so if \
         minutes were meant, write 0:04:30 or 270",
        time_text(*shortest, true)
    )]
    HoursForMinutes { shortest: f64 },

    #[display(
        "in {} the load is so near the servers that the queue may not reach its steady state, whose \
         waits are shown: {slow}",
        counted(slow.count, "interval")
    )]
    Unsettled { slow: Labels },

    #[display("{target} is too close to call in {close}")]
    TooClose { target: String, close: Labels },

    #[display("over the whole forecast, {target} is missed, at {value}")]
    MissedOverall { target: String, value: String },

    #[display(
        "nobody is at work in {unstaffed}, so those who arrive then wait for the next staff{}",
        if *is_last { "; after the last interval, the last staff were taken to return" } else { "" }
    )]
    Unstaffed { unstaffed: Labels, is_last: bool },
}
