//! What an answer has of a span of time: its rows, and when a backlog clears.

use std::ops::Range;

use super::figures::{Figure, named};
use crate::metric::Metric;
use crate::target::Target;

/// One stretch of a span of time. Its waits and shares are of those who arrive in it, however much
/// later they leave, and its counts are averages over it.
///
/// ```
/// let text = "arrivals.rate = 2\nservice.mean = 1\nqueue.servers = 1\ntime = { until = 5, every = 2 }";
/// let series = qt_model::Spec::parse(text, "")?.model()?.solve()?.series;
///
/// // Twice as much comes as the server can do, so the line grows from row to row.
/// let in_queue = |row: usize| series[row].figure("in_queue").unwrap().value;
/// assert!(in_queue(0) < in_queue(1) && in_queue(1) < in_queue(2));
/// assert_eq!((series[2].from, series[2].to), (4.0, 5.0));
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// When it begins.
    pub from: f64,
    /// When it ends.
    pub to: f64,
    /// What a forecast calls it, or its start by a log's clock.
    pub label: Option<String>,
    /// The volume that a forecast gives it.
    pub arrivals: Option<f64>,
    /// The servers that a roster gives it.
    pub servers: Option<f64>,
    /// Its figures. If nobody arrives in it, these are only the averages over time.
    pub metrics: Vec<Figure>,
}

/// How long it takes until nobody waits, for the first time.
///
/// ```
/// let text = "service = { mean = 2, cv = 0 }\nqueue.servers = 1\ntime.start_with = 10";
/// let clearing = qt_model::Spec::parse(text, "")?.model()?.simulate()?.clearing.unwrap();
///
/// // The last of the ten starts when nine are done.
/// assert_eq!(clearing.median.unwrap().value, 18.0);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Clearing {
    /// The number present at time 0.
    pub start_with: usize,
    /// It is as likely to take longer as not. None if that lies beyond the span.
    pub median: Option<ClearingTime>,
    /// It takes no longer with a chance of 95%. None if that lies beyond the span.
    pub p95: Option<ClearingTime>,
}

/// One of the times of a [`Clearing`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ClearingTime {
    /// From time 0.
    pub value: f64,
    /// Its absolute error, as in a [`Figure`].
    pub error: Option<f64>,
}

/// How the rows are to be shown.
#[doc(hidden)]
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Timeline {
    /// The clock at time 0, counted as a [`Plan`](crate::Plan)'s is; None if there is no clock.
    pub clock: Option<f64>,
    /// Whether that clock knows the day of the week.
    pub has_weekdays: bool,
    /// The metrics that the user named, as such or in a target.
    pub named: Vec<Metric>,
    /// The targets that the answer was held to.
    pub targets: Vec<Target>,
    /// Whether the rows hold no other metrics.
    pub has_only_named: bool,
}

impl Row {
    /// A row that has only its times.
    pub(crate) fn new(times: &Range<f64>) -> Self {
        Self {
            from: times.start,
            to: times.end,
            label: None,
            arrivals: None,
            servers: None,
            metrics: Vec::new(),
        }
    }

    /// The figure of this name.
    pub fn figure(&self, name: &str) -> Option<&Figure> {
        named(&self.metrics, name)
    }
}
