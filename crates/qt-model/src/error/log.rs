//! What can be wrong with a log or a forecast, or with its place in a model.

use miette::Diagnostic;

use crate::units::text::time_text;

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum LogProblem {
    /// In the reader's words, since its error cannot be cloned.
    #[error("{why}")]
    Unreadable { why: String },

    #[error("there is no log to read")]
    #[diagnostic(help("give --log FILE, or log.path"))]
    NoPath,

    #[error("there is no log to fit")]
    #[diagnostic(help("give its file"))]
    NothingToFit,

    #[error("this is for a log, but the model has none")]
    #[diagnostic(help("to change its traffic, give --arrival-rate or --load"))]
    KeysWithoutLog,

    #[error("{key} is for reading a file, but this log has been read already")]
    #[diagnostic(help("give it to the reader, or remove it"))]
    AlreadyRead { key: String },

    #[error("with both [arrivals] and [service] given, the log has nothing to add")]
    #[diagnostic(help("remove one of the three"))]
    NothingToAdd,

    #[error("there is only one arrival time, so the log has no rate")]
    #[diagnostic(help("check --time-column and the filters"))]
    OneArrivalTime,

    #[error("every duration is 0")]
    #[diagnostic(help("check --duration-column"))]
    NoWork,

    #[error("--served-by takes the waiting out of a log's durations, and needs its times too")]
    #[diagnostic(help("let the log give both the arrivals and the service, or remove it"))]
    NoLatencies,

    #[error("--served-by is for requests that each hold one server, and never give up")]
    #[diagnostic(help("name the waits with --wait-column instead"))]
    LatenciesOfOtherQueue,

    #[error("every row gave up, so the log shows no service")]
    #[diagnostic(help("check --abandoned"))]
    NobodyWasServed,

    #[error("{without} of the {served} rows that did not give up name no server")]
    #[diagnostic(help("check --server-column, or say which rows gave up with --abandoned"))]
    FewServersNamed { without: usize, served: usize },

    #[error("--server-column shows who was on duty only beside the log's times and durations")]
    #[diagnostic(help("let the log give both the arrivals and the service, or remove it"))]
    ServersWithoutTimes,

    #[error("its servers each do several jobs at once, so --server-column names no single servers")]
    #[diagnostic(help("name the waits with --wait-column; or remove it, and give --servers"))]
    ServersWithSlots,

    #[error("--scale changes the log's arrivals, but they are not used")]
    #[diagnostic(help("change the arrival rate instead"))]
    IdleScale,

    #[error("{key} contradicts the forecast, which gives the traffic")]
    #[diagnostic(help("remove one"))]
    BesideForecast { key: String },

    #[error("the forecast gives no handling times ({})", .doubts.join("; "))]
    #[diagnostic(help("mend it, or give --service-mean"))]
    NoHandlingTimes { doubts: Vec<String> },

    #[error("in the forecast, {later:?} does not come after {earlier:?}")]
    #[diagnostic(help("sort the rows, with one for each interval"))]
    UnsortedForecast { earlier: String, later: String },

    #[error(
        "the window is {}, but the forecast's intervals start {} apart",
        time_text(*.window, true),
        time_text(*.apart, true)
    )]
    #[diagnostic(help("remove --window"))]
    WindowTooLong { window: f64, apart: f64 },

    #[error("the forecast does not show how long an interval is")]
    #[diagnostic(help("give --window 30min"))]
    NoIntervalLength,
}
