//! What can be wrong with a forecast and its schedule.

use miette::Diagnostic;

use crate::limits;
use crate::units::text::{counted, grouped, rounded, time_text};

/// Of an estimate.
const DIGITS: usize = 3;

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum ForecastProblem {
    #[error("the forecast has no interval with a volume above 0")]
    #[diagnostic(help("check --volume-column and the filters"))]
    NoVolume,

    #[error(
        "the interval {interval:?} has {load:e} erlangs of work, but must have at most {:e}",
        limits::SERVERS as f64
    )]
    #[diagnostic(help("check --scale and --duration-unit"))]
    HugeLoad { interval: String, load: f64 },

    #[error("the file from monitoring gives the traffic, but no service times")]
    #[diagnostic(help(
        "give --service-mean, --service-p50 with --service-p99, or --service-histogram FILE"
    ))]
    NoLatency,

    #[error("{key} contradicts service.histogram, which gives the law")]
    #[diagnostic(help("remove one"))]
    BesideHistogram { key: String },

    #[error("following these {} through time would take minutes or more", counted(*intervals, "interval"))]
    #[diagnostic(help(
        "{}keep a part with --days and --hours, or give --method transient and wait",
        window.map_or_else(
            || "leave out what needs that (--hold day, --volume-cv, --levels, --start-with, a fraction or a schedule of servers), ".into(),
            |least| format!("merge them with a --window of {} or more, ", time_text(least, true))
        )
    ))]
    TooLong { intervals: usize, window: Option<f64> },

    #[error(
        "the load is too much for the servers in {}, first at {first:?}: the line would grow to about {} \
         requests and the wait to {}, which is too long to follow",
        counted(*intervals, "interval"),
        grouped(backlog.round() as u64),
        time_text(*wait, true)
    )]
    #[diagnostic(help(
        "give more servers than the peak load of {}, or limit the line by --waiting-room or --patience; \
         `qt size` finds the servers",
        rounded(*peak, DIGITS.max(peak.log10() as usize + 2))
    ))]
    Overload { intervals: usize, first: String, backlog: f64, wait: f64, peak: f64 },

    #[error("there is no roster to check against the forecast")]
    #[diagnostic(help("give --servers N or --staff-column NAME; `qt size` finds the servers"))]
    NoRoster,

    #[error("both a column of staff and the queue's own servers are given")]
    #[diagnostic(help("remove --staff-column or --servers"))]
    TwoRosters,

    #[error("the roster has nobody at work in any interval")]
    #[diagnostic(help("check --staff-column"))]
    EmptyRoster,

    #[error(
        "the staff of the interval {interval:?} is {staff}, but must be at most {}",
        limits::SERVERS
    )]
    HugeStaff { interval: String, staff: f64 },

    #[error("shrinkage is taken off a number of staff, and queue.schedule gives servers at work")]
    #[diagnostic(help("remove the shrinkage, or give the staff by --staff-column"))]
    ShrinkageOfSchedule,

    #[error("the capacity follows the servers, which change from interval to interval")]
    #[diagnostic(help("give it as a number"))]
    CapacityFollowsRoster,

    #[error("arrivals.schedule contradicts the forecast, which gives each interval's volume")]
    #[diagnostic(help("remove one"))]
    OwnArrivalSchedule,

    #[error("a forecast is sized from an empty start, and so cannot heed --start-with")]
    #[diagnostic(help("add them to its first volume; or check a roster with `qt solve`"))]
    SizingFromBacklog,
}
