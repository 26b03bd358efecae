//! Answers to one question by several methods.

use crate::answer::Answer;
use crate::answer::figures::Figure;

/// Answers to one question by several methods.
///
/// ```
/// let mut spec = qt_model::Spec::parse("arrivals.rate = 0.5\nservice.mean = 1", "")?;
/// spec.set_kendall("M/M/1")?;
/// spec.set("simulation.customers", "50000")?;
/// let comparison = spec.model()?.compare()?;
///
/// // The formula is exact, so it differs from the simulation by noise alone.
/// let formula = &comparison.methods()[1].answer;
/// let (difference, _) = comparison.difference(formula.figure("wait").unwrap()).unwrap();
/// assert!(difference.abs() < 0.05);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// Never empty.
    methods: Vec<Compared>,
}

/// One method's answer.
///
/// ```
/// let mut spec = qt_model::Spec::parse("arrivals.rate = 0.5\nservice.mean = 1", "")?;
/// spec.set_kendall("M/M/1")?;
/// spec.set("simulation.customers", "50000")?;
/// let comparison = spec.model()?.compare()?;
///
/// let labels: Vec<&str> = comparison.methods().iter().map(|row| row.label.as_str()).collect();
/// assert_eq!(labels[..3], ["simulation", "closed-form", "chain"]);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Compared {
    /// The method, in a few words.
    pub label: String,
    /// It answered for a model fitted to the log, and not for the log itself.
    pub fitted: bool,
    /// Its figures.
    pub answer: Answer,
    /// The seconds that it took; 0 without the feature `clock`.
    pub seconds: f64,
}

impl Comparison {
    pub(crate) fn new(reference: Compared, others: Vec<Compared>) -> Self {
        Self { methods: [reference].into_iter().chain(others).collect() }
    }

    /// The simulation or the replay first, and then the methods that are measured against it.
    pub fn methods(&self) -> &[Compared] {
        &self.methods
    }

    /// The simulation or the replay.
    pub fn reference(&self) -> &Answer {
        &self.methods[0].answer
    }

    /// How far a figure is from the reference's, as a share of that; and whether the reference's own
    /// interval covers the gap. None where the reference has no such figure, or has 0.
    pub fn difference(&self, figure: &Figure) -> Option<(f64, bool)> {
        let reference = self.reference().figure(figure.metric.name())?;
        if reference.value == 0.0 {
            return None;
        }

        let share = figure.value / reference.value - 1.0;
        let is_noise = (figure.value - reference.value).abs() <= reference.error.unwrap_or(0.0);

        Some((share, is_noise))
    }
}
