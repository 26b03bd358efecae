//! One setting with its figures, and the order among such.

use std::cmp::Ordering;

use qt_des::Statistic;
use qt_des::fleet::FleetStatistic;
use serde_json::{Map, Value};

use crate::answer::figures::{Figure, find, named};
use crate::error::{Error, ErrorKind};
use crate::target::Target;
use crate::units::text::as_typed;

/// Costs and strains that agree to this many digits after their first differ only by rounding.
const DECIMALS: usize = 9;

/// Each tuned key with its value.
pub(crate) type Point = Map<String, Value>;

pub(crate) type Outcome = Result<Trial, Failure>;

/// One setting of a [`Tuning`](crate::Tuning), and how it performs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// Each tuned key with its value.
    pub point: Map<String, Value>,
    /// The fleet's own figures and those of the targets, at least.
    pub metrics: Vec<Figure>,
    /// Whether it meets all the targets.
    pub meets: bool,
    /// The most that it takes of what any target allows: 1 at a bound, and more beyond it.
    pub strain: f64,
    /// Its replica-hours; or, in the long run, its mean replicas.
    #[doc(hidden)]
    pub cost: Figure,
}

/// A setting that has no figures.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Failure {
    pub point: Point,
    /// Whether it makes sense, and its backlog grew without end.
    pub has_diverged: bool,
    pub why: String,
}

impl Trial {
    /// None if the cost or a target has no finite figure.
    pub(crate) fn new(point: Point, metrics: Vec<Figure>, targets: &[Target]) -> Option<Self> {
        let finite = |statistic| find(&metrics, statistic).filter(|it| it.value.is_finite());
        let costs = [FleetStatistic::ReplicaHours, FleetStatistic::Replicas];
        let cost = costs.into_iter().find_map(|it| finite(Statistic::Fleet(it)))?.clone();

        let mut meets = true;
        let mut strain = f64::MIN;
        for target in targets {
            let value = finite(target.metric.statistic)?.value;

            meets &= target.margin(value) >= 0.0;
            strain = strain.max(as_typed(target.strain(value), DECIMALS));
        }
        Some(Self { point, metrics, meets, strain, cost })
    }

    /// The figure of this name.
    pub fn figure(&self, name: &str) -> Option<&Figure> {
        named(&self.metrics, name)
    }

    /// The figure that a target bounds, under whichever of its names.
    #[doc(hidden)]
    pub fn figure_of(&self, target: &Target) -> Option<&Figure> {
        find(&self.metrics, target.metric.statistic)
    }

    pub(crate) fn by_cost(&self, other: &Self) -> Ordering {
        as_typed(self.cost.value, DECIMALS).total_cmp(&as_typed(other.cost.value, DECIMALS))
    }

    /// The better comes first.
    pub(crate) fn by_service(&self, other: &Self) -> Ordering {
        other.meets.cmp(&self.meets).then(self.strain.total_cmp(&other.strain))
    }

    /// The targets that it misses, each with its figure.
    pub(crate) fn misses<'a>(
        &'a self,
        targets: &'a [Target],
    ) -> impl Iterator<Item = (&'a Target, &'a Figure)> {
        let pairs = targets.iter().filter_map(|target| Some((target, self.figure_of(target)?)));
        pairs.filter(|(target, figure)| target.margin(figure.value) < 0.0)
    }

    /// The same in words, with how far off each is.
    pub(crate) fn misses_text(&self, targets: &[Target], timed: bool) -> String {
        let miss = |(target, figure): (&Target, &Figure)| {
            let bound = Figure { value: target.bound, error: Some(0.0), ..figure.clone() };
            let (bound, _) = bound.texts(timed);
            let (value, _) = figure.texts(timed);
            let side = if target.at_most { "at most" } else { "at least" };

            format!("{} is {value} and may be {side} {bound}", target.metric)
        };
        Vec::from_iter(self.misses(targets).map(miss)).join(", and ")
    }
}

impl Failure {
    /// It keeps the message, without the line of the file that is shown below that.
    pub fn new(point: Point, error: &Error) -> Self {
        let why = error.to_string().lines().next().unwrap_or_default().to_owned();

        Self { point, has_diverged: error.kind() == ErrorKind::Unstable, why }
    }
}

/// The trials by cost, then by service, then by their place in the grid.
pub(crate) fn ranked<'a>(
    outcomes: impl IntoIterator<Item = (&'a usize, &'a Outcome)>,
) -> Vec<(usize, &'a Trial)> {
    let tried = outcomes.into_iter().filter_map(|(&index, it)| Some((index, it.as_ref().ok()?)));
    let mut ranked = Vec::from_iter(tried);

    ranked.sort_by(|(index, one), (other_index, other)| {
        one.by_cost(other).then(one.by_service(other)).then(index.cmp(other_index))
    });
    ranked
}
