//! What comes back from a question: figures and remarks, with no layout.

pub(crate) mod ahead;
pub(crate) mod costs;
pub(crate) mod details;
pub(crate) mod figures;
pub(crate) mod fit;
pub(crate) mod measured_run;
pub(crate) mod recovery;
pub(crate) mod series;
pub(crate) mod shifts;
pub(crate) mod sizing;

use self::costs::Costs;
use self::details::{Picture, Shape};
use self::figures::{Bounds, Figure, Level, Part, Run, named};
use self::recovery::Recovery;
use self::series::{Clearing, Row, Timeline};
use self::sizing::{Plan, Sizing};
use crate::vocabulary::method::Method;

/// Figures, and how far to trust them.
///
/// ```
/// let mut spec = qt_model::Spec::parse("arrivals.rate = 0.5\nservice.mean = 1", "")?;
/// spec.set_kendall("M/M/1")?;
/// let answer = spec.model()?.solve()?;
///
/// // Little's law.
/// let value = |name| answer.figure(name).unwrap().value;
/// assert!(answer.exact);
/// assert!((value("in_system") - value("throughput") * value("response")).abs() < 1e-12);
/// # Ok::<(), qt_model::Error>(())
/// ```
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
    /// The figures of the whole system: in the long run, over a whole span of time, or at an instant.
    pub metrics: Vec<Figure>,
    /// That instant.
    pub at: Option<f64>,
    /// The rows of that span.
    pub series: Vec<Row>,
    #[doc(hidden)]
    pub timeline: Timeline,
    /// How long a backlog takes to clear, if some wait at the start.
    pub clearing: Option<Clearing>,
    /// When failures rise and come down again, if the series has clients and they do rise.
    pub recovery: Option<Recovery>,
    /// What would have done in place of an autoscaler.
    #[doc(hidden)]
    pub costs: Option<Costs>,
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
    pub shapes: Vec<Shape>,
    /// What plots need; see [`Model::with_details`](crate::Model::with_details).
    pub picture: Option<Picture>,
    /// The schedule, if one was asked for.
    pub plan: Option<Plan>,
    /// What was assumed where the model is silent.
    pub notes: Vec<String>,
    /// What the model itself says of shrinkage, patience and the like, for one who has not seen it.
    #[doc(hidden)]
    pub assumptions: Vec<String>,
    /// Reasons to doubt the answer, or the question.
    pub warnings: Vec<String>,
}

impl Answer {
    /// The figure of this name.
    pub fn figure(&self, name: &str) -> Option<&Figure> {
        named(&self.metrics, name)
    }

    /// The least and the greatest of a size (for None) or a metric, over this answer and its shapes.
    pub fn shape_range(&self, metric: Option<&str>) -> Option<(f64, f64)> {
        if self.shapes.is_empty() {
            return None;
        }

        let pick = |size: Option<f64>, figures: &[Figure]| match metric {
            Some(name) => named(figures, name).map(|figure| figure.value),
            None => size,
        };
        let own = pick(self.sizing.as_ref().map(|sizing| sizing.value), &self.metrics)?;
        let others = self.shapes.iter().filter_map(|shape| pick(shape.value, &shape.metrics));

        Some((others.clone().fold(own, f64::min), others.fold(own, f64::max)))
    }
}
