//! What comes back from a question.

use std::fmt;

use crate::metric::Kind;
use crate::units::{rate_unit, rounded, time_unit};
use crate::{Dimension, Metric, Target};

/// How an answer was reached.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A formula.
    ClosedForm,
    /// The exact Markov chain.
    Chain,
    /// The moment closure.
    Closure,
    /// The fixed point of an M/Ph/c and a Ph/M/c queue.
    FixedPoint,
    /// Replicated simulation.
    Simulation,
    /// A log, run through the queue as it was recorded.
    Replay,
    /// The formula for Poisson arrivals and exponential service, whatever the model has.
    Erlang,
    /// Kingman's heavy-traffic approximation, for comparison only.
    Kingman,
    /// The approximation of Allen and Cunneen, for comparison only.
    AllenCunneen,
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::ClosedForm => "closed-form",
            Self::Chain => "chain",
            Self::Closure => "closure",
            Self::FixedPoint => "fixed-point",
            Self::Simulation => "simulation",
            Self::Replay => "replay",
            Self::Erlang => "erlang",
            Self::Kingman => "kingman",
            Self::AllenCunneen => "allen-cunneen",
        })
    }
}

/// The value of one metric.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// What was measured.
    pub metric: Metric,
    /// Its value.
    pub value: f64,
    /// The absolute error: a solver's estimate, a simulation's 95% half-width, or 0 if exact.
    pub error: Option<f64>,
}

/// The figures of one class or station.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Its name in the model.
    pub name: String,
    /// Its figures; at a station, for one visit.
    pub metrics: Vec<Figure>,
    /// The visits of one job to the station.
    pub visits: Option<f64>,
    /// The service that one job needs at the station, over all its visits.
    pub demand: Option<f64>,
}

impl Part {
    pub(crate) fn new(name: &str, metrics: Vec<Figure>) -> Self {
        Self { name: name.to_owned(), metrics, visits: None, demand: None }
    }
}

/// What the demands alone say of a network, whatever its laws.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The station that saturates first; None if all are delays.
    pub bottleneck: Option<String>,
    /// The greatest throughput possible, at this population if the network is closed.
    pub max_throughput: Option<f64>,
    /// The least mean response time possible.
    pub min_response: f64,
    /// The population beyond which the users of a closed network must queue.
    pub saturation: Option<f64>,
}

/// One value of the number present.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Level {
    /// The number present.
    pub present: usize,
    /// The share of time with that many.
    pub probability: f64,
    /// The absolute error of that share.
    pub error: Option<f64>,
    /// The share of arrivals who find that many, where the method knows it.
    pub found: Option<f64>,
}

/// What a sizing changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Vary {
    /// The number of servers; the least is sought.
    Servers,
    /// The capacity; the least is sought.
    Capacity,
    /// The arrival rate; the greatest is sought.
    ArrivalRate,
}

impl fmt::Display for Vary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Servers => "servers",
            Self::Capacity => "capacity",
            Self::ArrivalRate => "arrival-rate",
        })
    }
}

/// The result of a sizing.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Sizing {
    /// What was changed.
    pub vary: Vary,
    /// The value from which the targets keep holding.
    pub value: f64,
    /// The staff to roster, where a shrinkage was given.
    pub roster: Option<u64>,
    /// What had to hold.
    pub targets: Vec<Target>,
    /// What other methods say.
    pub alternatives: Vec<Alternative>,
    /// The answer in a sentence.
    pub sentence: String,
    /// Why the alternatives differ, if they do.
    pub explanation: Option<String>,
    /// Values around the answer, each with the figures of the targets; see [`Model::with_details`](crate::Model::with_details).
    pub curve: Vec<(f64, Vec<Figure>)>,
}

/// The servers for each interval of a log or a forecast.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The intervals, in order.
    pub intervals: Vec<Interval>,
    /// They are times of day, which stand for all the days of the log.
    pub daily: bool,
    /// The sum of the servers times the hours.
    pub server_hours: f64,
    /// The least fixed fleet that meets the targets over a whole log; for a forecast, the peak.
    pub fixed_servers: usize,
    /// Its server-hours over the same intervals.
    pub fixed_server_hours: f64,
    /// The log's rate in finer steps, as (seconds into the plan, rate); empty for a daily plan or a forecast.
    pub rates: Vec<(f64, f64)>,
}

/// One interval of a [`Plan`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// When it starts, as text.
    pub label: String,
    /// The seconds from the start of the first interval.
    pub start: f64,
    /// Its length in seconds.
    pub length: f64,
    /// The arrivals in it, over all days.
    pub arrivals: f64,
    /// The servers that it needs.
    pub servers: usize,
    /// For a forecast: what it would need as a steady queue by itself.
    pub steady_servers: Option<usize>,
    /// The staff to roster, where a shrinkage was given.
    pub roster: Option<u64>,
    /// The figures of those who arrive in it.
    pub metrics: Vec<Figure>,
}

impl Interval {
    pub(crate) fn new(
        label: String,
        start: f64,
        length: f64,
        arrivals: f64,
        servers: usize,
    ) -> Self {
        Self {
            label,
            start,
            length,
            arrivals,
            servers,
            steady_servers: None,
            roster: None,
            metrics: Vec::new(),
        }
    }
}

/// Another method's size.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Alternative {
    /// The method.
    pub method: Method,
    /// Its size; None if it finds none.
    pub value: Option<f64>,
    /// What it assumes, in a few words.
    pub label: String,
}

/// What a simulation did.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The engine: `events`, `recursion` or `lanes`.
    pub engine: String,
    /// The independent runs.
    pub replications: usize,
    /// The customers measured in each.
    pub customers: u64,
    /// The customers discarded first.
    pub warm_up: u64,
    /// The seed.
    pub seed: u64,
}

/// Figures, and how far to trust them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The model's title.
    pub title: Option<String>,
    /// The system, in a line.
    pub system: String,
    /// How the figures were reached.
    pub method: Method,
    /// The order of the closure.
    pub order: Option<usize>,
    /// The rounds of the fixed point.
    pub rounds: Option<usize>,
    /// What the simulation or the replay did.
    pub run: Option<Run>,
    /// Whether the figures are exact for the model as it was given.
    pub exact: bool,
    /// The method and its errors, in a line.
    pub trust: String,
    /// Whether times are in seconds, rather than in a unit that only the user knows.
    pub timed: bool,
    /// The figures of the whole system.
    pub metrics: Vec<Figure>,
    /// The figures of each class, where there are several.
    pub classes: Vec<Part>,
    /// The figures of each station of a network.
    pub stations: Vec<Part>,
    /// A network's bottleneck and asymptotic bounds.
    pub bounds: Option<Bounds>,
    /// The law of the number present, if it was asked for.
    pub levels: Vec<Level>,
    /// The size, if one was asked for. The figures are those at that size.
    pub sizing: Option<Sizing>,
    /// The answers under other shapes, if they were asked for.
    pub shapes: Vec<crate::Shape>,
    /// What plots need; see [`Model::with_details`](crate::Model::with_details).
    pub picture: Option<crate::Picture>,
    /// The schedule, if one was asked for.
    pub plan: Option<Plan>,
    /// What was assumed where the model is silent.
    pub notes: Vec<String>,
    /// Reasons to doubt the answer, or the question.
    pub warnings: Vec<String>,
}

impl Answer {
    pub(crate) fn new(
        method: Method,
        exact: bool,
        trust: impl Into<String>,
        metrics: Vec<Figure>,
    ) -> Self {
        Self {
            title: None,
            system: String::new(),
            method,
            order: None,
            rounds: None,
            run: None,
            exact,
            trust: trust.into(),
            timed: false,
            metrics,
            classes: Vec::new(),
            stations: Vec::new(),
            bounds: None,
            levels: Vec::new(),
            sizing: None,
            shapes: Vec::new(),
            picture: None,
            plan: None,
            notes: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The figure of this name.
    pub fn figure(&self, name: &str) -> Option<&Figure> {
        self.metrics.iter().find(|figure| figure.metric.name() == name)
    }

    pub(crate) fn find(&self, kind: Kind) -> Option<&Figure> {
        self.metrics.iter().find(|figure| figure.metric.kind == kind)
    }

    /// The value of a metric, or 0 if it was not computed.
    pub(crate) fn value(&self, kind: Kind) -> f64 {
        self.find(kind).map_or(0.0, |figure| figure.value)
    }
}

impl Figure {
    /// The value and its error as text, in one sensible unit, with no more digits than the error
    /// supports. The error is empty if it is 0, unknown, or beyond the sixth digit.
    pub fn texts(&self, timed: bool) -> (String, String) {
        let size = if self.value == 0.0 { self.error.unwrap_or(0.0) } else { self.value.abs() };
        let (unit, scale) = match self.metric.dimension() {
            Dimension::Share if size >= 1e-6 || size == 0.0 => ("%".to_owned(), 100.0),
            Dimension::Time if timed => {
                (format!(" {}", time_unit(size).0), 1.0 / time_unit(size).1)
            }
            Dimension::Rate if timed => (rate_unit(size).0.to_owned(), rate_unit(size).1),
            _ => (String::new(), 1.0),
        };
        let (value, error) = (self.value * scale, self.error.map(|error| error * scale));
        let Some(error) = error.filter(|error| *error > 1e-6 * value.abs()) else {
            return (
                format!("{}{unit}", rounded(value, if error.is_some() { 6 } else { 4 })),
                String::new(),
            );
        };
        if value == 0.0 {
            return (format!("< {}{unit}", rounded(error, 2)), String::new());
        }
        // The last digit kept is the error's second, or its first if that is large.
        let place = (error / 2.5).log10().floor() as i32;
        let step = 10.0_f64.powi(place);
        let error = (error / step).ceil() * step;
        let show = |number: f64| match place {
            -7..=0 => format!("{number:.*}{unit}", -place as usize),
            _ => format!("{}{unit}", rounded((number / step).round() * step, 7)),
        };
        (show(value), show(error))
    }
}
