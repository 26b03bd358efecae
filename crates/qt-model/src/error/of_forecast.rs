//! What can be wrong with a forecast and its schedule.

use miette::Diagnostic;

use crate::limits;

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
