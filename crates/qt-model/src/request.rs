//! What a method is to compute, and how hard it may try.

use std::fmt;
use std::sync::Arc;

use qt_des::{Simulation, Statistic, Watch};

use crate::metric::Metric;
use crate::system::span::Span;
use crate::target::Target;
use crate::vocabulary::method::{Choice, Method};

/// The metrics that an answer gains unasked, from a method that follows single customers.
pub(crate) const PERCENTILES: [Statistic; 4] = [
    Statistic::WaitQuantile(0.95),
    Statistic::WaitQuantile(0.99),
    Statistic::ResponseQuantile(0.95),
    Statistic::ResponseQuantile(0.99),
];

/// How long an answer may take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// It is the answer that was asked for.
    Main,
    /// It is one of several in a comparison: seconds.
    Compared,
    /// It stands beside another, and may be a little rough: a fraction of a second.
    Aside,
}

/// The tables `[solver]` and `[simulation]`.
#[derive(Debug, Clone)]
pub(crate) struct Settings {
    pub choice: Choice,
    /// Of the closure; None to raise it until the tolerance is met.
    pub order: Option<usize>,
    pub tolerance: f64,
    /// Whether the user set the tolerance. If not, it is only an aim.
    pub has_tolerance: bool,
    pub effort: Effort,
    pub simulation: Simulation,
    /// Whether the length in `simulation` holds. If not, a run lasts until it is precise.
    pub has_length: bool,
    pub watcher: Watcher,
}

impl Settings {
    /// For a figure that nobody asked for by name, and whose simulations nobody follows.
    pub fn aside(choice: Choice) -> Self {
        /// A percent settles a size.
        const TOLERANCE: f64 = 0.01;

        Self {
            choice,
            order: None,
            tolerance: TOLERANCE,
            has_tolerance: false,
            effort: Effort::Aside,
            simulation: Simulation::default(),
            has_length: false,
            watcher: Watcher::default(),
        }
    }

    pub fn choosing(&self, choice: Choice) -> Self {
        Self { choice, ..self.clone() }
    }

    pub fn only(&self, method: Method) -> Self {
        self.choosing(Choice::Only(method))
    }

    pub fn at_order(self, order: Option<usize>) -> Self {
        Self { order, ..self }
    }

    pub fn with_effort(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    /// Whether the length of a simulation is left to us. One replication has no interval to go by.
    pub fn runs_until_precise(&self) -> bool {
        !self.has_length && self.simulation.replications > 1
    }
}

/// Who follows the simulations; by default, nobody.
#[derive(Clone)]
pub(crate) struct Watcher {
    pub watch: Arc<dyn Watch + Send>,
}

impl Default for Watcher {
    fn default() -> Self {
        Self { watch: Arc::new(()) }
    }
}

impl fmt::Debug for Watcher {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Watcher").finish_non_exhaustive()
    }
}

/// What a request is for, which tells a method when it may stop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Every figure must be there, and meet the tolerance.
    Figures,
    /// A metric that the method cannot give is left out, rather than refused.
    WhatItCan,
    /// All that matters is whether the targets hold.
    Verdict,
}

#[derive(Debug, Clone)]
pub(crate) struct Request {
    pub settings: Settings,
    pub purpose: Purpose,
    /// The metrics to compute.
    pub metrics: Vec<Metric>,
    /// Those of them that the user named. A network may have no formula for some of the usual ones.
    pub named: Vec<Metric>,
    /// Whether to add the other metrics that the method finds cheap.
    pub extras: bool,
    /// Whether to give the law of the number present.
    pub levels: bool,
    /// Their metrics must meet the tolerance too.
    pub targets: Vec<Target>,
    /// The metrics to give for each step of a schedule of servers. With a span, all that its rows need.
    pub by_step: Vec<Metric>,
    /// None for the long run. Each of its rows gets all the metrics, unless `by_step` names some.
    pub span: Option<Span>,
}

impl Request {
    /// These metrics, and nothing else.
    pub fn new(settings: Settings, purpose: Purpose, metrics: Vec<Metric>) -> Self {
        Self {
            settings,
            purpose,
            metrics,
            named: Vec::new(),
            extras: false,
            levels: false,
            targets: Vec::new(),
            by_step: Vec::new(),
            span: None,
        }
    }

    /// Just enough to tell whether the targets hold.
    pub fn verdict(settings: Settings, targets: &[Target]) -> Self {
        Self::new(settings, Purpose::Verdict, Metric::usual()).aiming_at(targets)
    }

    /// The same, with these metrics too.
    pub fn with<'a>(mut self, metrics: impl IntoIterator<Item = &'a Metric>) -> Self {
        for metric in metrics {
            if !self.metrics.contains(metric) {
                self.metrics.push(metric.clone());
            }
        }
        self
    }

    /// The same, with the targets' metrics, to the tolerance.
    pub fn aiming_at(self, targets: &[Target]) -> Self {
        let request = self.with(targets.iter().map(|target| &target.metric));
        Self { targets: targets.to_vec(), ..request }
    }

    /// Whether rough figures will do, by which a search is aimed.
    pub fn is_sketch(&self) -> bool {
        self.purpose == Purpose::Verdict && self.targets.is_empty()
    }

    pub fn is_lenient(&self) -> bool {
        self.purpose == Purpose::WhatItCan
    }
}
