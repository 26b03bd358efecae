//! The figures of an answer, whatever the question.

use qt_des::Statistic;

use crate::metric::Metric;
use crate::metric::table::Dimension;
use crate::units::text::{MOST_DIGITS, Unit, rounded};

/// The value of one metric.
///
/// ```
/// let mut spec = qt_model::Spec::parse("arrivals.rate = 0.5\nservice.mean = 1", "")?;
/// spec.set_kendall("M/M/1")?;
/// let answer = spec.model()?.solve()?;
///
/// // In M/M/1, the share of arrivals who wait is the load.
/// let figure = answer.figure("p_wait").unwrap();
/// assert!((figure.value - 0.5).abs() < 1e-12);
/// assert_eq!(figure.error, Some(0.0));
/// assert_eq!(figure.texts(answer.timed), ("50%".into(), "".into()));
/// # Ok::<(), qt_model::Error>(())
/// ```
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
///
/// ```
/// let text = r#"
///     network = { population = 20, think = 4 }
///     station = [
///         { name = "cpu", service.mean = 0.01, visits = 10 },
///         { name = "disk", service.mean = 0.05, visits = 5 },
///     ]
/// "#;
/// let answer = qt_model::Spec::parse(text, "")?.model()?.solve()?;
///
/// let disk = &answer.stations[1];
/// assert_eq!(disk.name, "disk");
/// assert_eq!(disk.demand, Some(5.0 * 0.05));
/// # Ok::<(), qt_model::Error>(())
/// ```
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

/// What the demands alone say of a network, whatever its laws.
///
/// ```
/// let text = r#"
///     network = { population = 20, think = 4 }
///     station = [
///         { name = "cpu", service.mean = 0.01, visits = 10 },
///         { name = "disk", service.mean = 0.05, visits = 5 },
///     ]
/// "#;
/// let answer = qt_model::Spec::parse(text, "")?.model()?.solve()?;
///
/// // Each job needs 0.25 of the disk's time, so at most 4 get through.
/// let bounds = answer.bounds.unwrap();
/// assert_eq!(bounds.bottleneck.as_deref(), Some("disk"));
/// assert_eq!(bounds.max_throughput, Some(4.0));
/// # Ok::<(), qt_model::Error>(())
/// ```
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
///
/// ```
/// let mut spec = qt_model::Spec::parse("arrivals.rate = 0.5\nservice.mean = 1", "")?;
/// spec.set_kendall("M/M/1")?;
/// spec.set("output.levels", "true")?;
/// let levels = spec.model()?.solve()?.levels;
///
/// // At load 1/2, each level is half as likely as the one below.
/// assert_eq!(levels[2].present, 2);
/// assert!((levels[2].probability - 0.125).abs() < 1e-12);
/// # Ok::<(), qt_model::Error>(())
/// ```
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

/// What a simulation did.
///
/// ```
/// let mut spec = qt_model::Spec::parse("arrivals.rate = 0.5\nservice.mean = 1", "")?;
/// spec.set_kendall("M/M/1")?;
/// spec.set("simulation", "{ replications = 4, customers = 1000, seed = 7 }")?;
///
/// let run = spec.model()?.simulate()?.run.unwrap();
/// assert_eq!(run.replications, 4);
/// assert_eq!(run.seed, 7);
/// # Ok::<(), qt_model::Error>(())
/// ```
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

impl Part {
    pub(crate) fn new(name: &str, metrics: Vec<Figure>) -> Self {
        Self { name: name.to_owned(), metrics, visits: None, demand: None }
    }
}

/// The figure of a statistic, if it was computed.
pub(crate) fn find(figures: &[Figure], statistic: Statistic) -> Option<&Figure> {
    figures.iter().find(|figure| figure.metric.statistic == statistic)
}

/// The figure of this name.
pub(crate) fn named<'a>(figures: &'a [Figure], name: &str) -> Option<&'a Figure> {
    figures.iter().find(|figure| figure.metric.name() == name)
}

/// The digits of a figure whose error is beyond them, and of one whose error is unknown.
const PRECISE_DIGITS: usize = 6;
const DOUBTFUL_DIGITS: usize = 4;

/// An error below this share of its value is beyond the precise digits.
const NEGLIGIBLE: f64 = 1e-6;

/// A smaller share reads better with an exponent than in percent.
const LEAST_PERCENTAGE: f64 = 1e-6;

/// An error keeps two digits up to 25, and one from there on.
const TWO_DIGITS_BELOW: f64 = 2.5;

/// What a figure is multiplied by to be shown, and what then follows it.
struct Scaling {
    factor: f64,
    unit: String,
}

impl Figure {
    /// The value and its error as text, in one sensible unit, with no more digits than the error
    /// supports. The error is empty if it is 0, unknown, or beyond the sixth digit.
    pub fn texts(&self, timed: bool) -> (String, String) {
        let Scaling { factor, unit } = self.scaling(timed);
        let value = self.value * factor;
        let alone = |digits| (format!("{}{unit}", rounded(value, digits)), String::new());

        let error = match self.error.map(|error| error * factor) {
            Some(error) if error > NEGLIGIBLE * value.abs() => error,
            Some(_) => return alone(PRECISE_DIGITS),
            None => return alone(DOUBTFUL_DIGITS),
        };
        if value == 0.0 {
            return (format!("< {}{unit}", rounded(error, 2)), String::new());
        }

        // The power of ten of the last digit that is kept. The error is rounded up to it.
        let place = (error / TWO_DIGITS_BELOW).log10().floor() as i32;
        let step = 10.0_f64.powi(place);
        let error = (error / step).ceil() * step;

        let show = |number: f64| match usize::try_from(-place) {
            Ok(decimals @ ..=MOST_DIGITS) => format!("{number:.decimals$}{unit}"),
            _ => format!("{}{unit}", rounded((number / step).round() * step, MOST_DIGITS)),
        };
        (show(value), show(error))
    }

    fn scaling(&self, timed: bool) -> Scaling {
        let size = if self.value == 0.0 { self.error.unwrap_or(0.0) } else { self.value.abs() };

        match self.metric.dimension() {
            Dimension::Share if size >= LEAST_PERCENTAGE || size == 0.0 => {
                Scaling { factor: 100.0, unit: "%".into() }
            }
            Dimension::Time if timed => {
                let unit = Unit::of_time(size);
                Scaling { factor: 1.0 / unit.seconds, unit: format!(" {}", unit.name) }
            }
            Dimension::Rate if timed => {
                let unit = Unit::of_rate(size);
                Scaling { factor: unit.seconds, unit: unit.name.into() }
            }
            Dimension::Number | Dimension::Share | Dimension::Time | Dimension::Rate => {
                Scaling { factor: 1.0, unit: String::new() }
            }
        }
    }
}
