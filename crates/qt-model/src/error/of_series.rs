//! What can be wrong with a span of time, row by row.

use miette::Diagnostic;

use crate::limits;
use crate::units::text::{grouped, rounded, time_text};
use crate::vocabulary::method::Method;

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum SeriesProblem {
    #[error("{key} is for a single queue, not a network")]
    #[diagnostic(help("remove it, or model the busiest station alone"))]
    OfNetwork { key: String },

    #[error("{key} does not go with a log's own arrivals, which are replayed as they came")]
    #[diagnostic(help("remove it, or use the model that `qt fit` writes"))]
    OfLog { key: String },

    #[error("a log is followed through time by its replay, and not by the method {method}")]
    #[diagnostic(help("remove --method, or use the model that `qt fit` writes"))]
    NotReplayed { method: Method },

    #[error("a forecast sets its own intervals")]
    #[diagnostic(help("remove --until, --every and --at"))]
    BesideForecast,

    #[error("over a span of time, only one number of servers for a given arrival rate is sized")]
    #[diagnostic(help("remove --vary, --window and --load, or else the keys of [time]"))]
    Sizing,

    #[error("a log is sized as a whole, or by --window, and not with --until or --every")]
    #[diagnostic(help("remove them; --from and --to pick a part of it"))]
    SizingLog,

    #[error("a size needs a span with an end")]
    #[diagnostic(help("give --until TIME, or --at TIME for an instant"))]
    SizingWithoutEnd,

    #[error("time.volume_cv (--volume-cv) is of one span of time, and has no long run")]
    #[diagnostic(help("give --until TIME or a --forecast, or remove it"))]
    VolumeWithoutSpan,

    #[error("time.volume_cv (--volume-cv) does not go with a log, which is replayed as it came")]
    #[diagnostic(help("remove it, or plan ahead with `qt size --window`"))]
    VolumeOfLog,

    #[error("{metric} is of those who arrive within the span, and nobody does")]
    #[diagnostic(help("ask for in_queue, or give --at TIME for one who would arrive then"))]
    NobodyArrives { metric: String },

    #[error("--every needs an end")]
    #[diagnostic(help("give --until TIME"))]
    NoEnd,

    #[error(
        "a row every {} until {} gives more than {} rows",
        time_text(*.every, *.timed),
        time_text(*.until, *.timed),
        grouped(limits::ROWS as u64)
    )]
    #[diagnostic(help("lengthen --every"))]
    TooManyRows { every: f64, until: f64, timed: bool },

    #[error("{present} are to be present at the start, but there is room for {room}")]
    #[diagnostic(help("lower --start-with, or raise the {limit}"))]
    NoRoom { present: usize, room: usize, limit: &'static str },

    #[error("the backlog need never clear, since the load is {}", rounded(*.load, 3))]
    #[diagnostic(help("add servers, or give --until TIME to watch it grow"))]
    NeverClears { load: f64 },

    #[error("{servers} servers cannot be followed through time")]
    #[diagnostic(help("give a whole number"))]
    Fraction { servers: f64 },
}
