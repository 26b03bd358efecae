//! The methods, and the ways to choose one.

use std::fmt;

use super::names::{Names, name};

/// How an answer was reached.
///
/// ```
/// use qt_model::{Method, Model, dist::Law};
///
/// let model = Model::builder()
///     .arrivals(Law::exponential(2.0)?)
///     .service(Law::exponential(1.0)?)
///     .servers(1);
///
/// assert_eq!(model.build()?.solve()?.method, Method::ClosedForm);
/// assert_eq!(model.method(Method::Chain).build()?.solve()?.method.to_string(), "chain");
/// # Ok::<(), qt_model::Error>(())
/// ```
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
    /// What a log recorded itself, for comparison only.
    Observed,
    /// The solver through time.
    Transient,
}

impl Method {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::ClosedForm => "closed-form",
            Self::Chain => "chain",
            Self::Closure => "closure",
            Self::FixedPoint => "fixed-point",
            Self::Simulation => "simulation",
            Self::Replay => "replay",
            Self::Erlang => "erlang",
            Self::Kingman => "kingman",
            Self::AllenCunneen => "allen-cunneen",
            Self::Observed => "observed",
            Self::Transient => "transient",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// Who decides on the method.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Choice {
    /// The best that applies.
    Auto,
    /// `auto` beside an order: the closure at that order where it applies, and else the best.
    ClosureFirst,
    /// This one, or no answer.
    Only(Method),
}

/// The choices that a model may make. The other methods only stand beside an answer.
pub(crate) const METHODS: Names<Choice> = Names {
    rows: &[
        name("auto", Choice::Auto),
        name(Method::ClosedForm.name(), Choice::Only(Method::ClosedForm)),
        name(Method::Chain.name(), Choice::Only(Method::Chain)),
        name(Method::Closure.name(), Choice::Only(Method::Closure)),
        name(Method::FixedPoint.name(), Choice::Only(Method::FixedPoint)),
        name(Method::Transient.name(), Choice::Only(Method::Transient)),
        name(Method::Simulation.name(), Choice::Only(Method::Simulation)),
        name(Method::Replay.name(), Choice::Only(Method::Replay)),
    ],
};

/// None for the fastest engine that is able.
pub(crate) const ENGINES: Names<Option<qt_des::Engine>> = Names {
    rows: &[
        name("auto", None),
        name("events", Some(qt_des::Engine::Events)),
        name("recursion", Some(qt_des::Engine::Recursion)),
        name("lanes", Some(qt_des::Engine::Lanes)),
    ],
};
