//! What is in a log, and the model that describes it.

use qt_dist::fit::Summary;
use qt_trace::LogFormat;

use super::measured_run::MeasuredRun;

/// A log described, with the model file that fits it. Times are in seconds.
///
/// ```
/// // A request every 2 s, which takes 1 s and 3 s in turn.
/// let arrivals: Vec<f64> = (0..400).map(|count| 2.0 * f64::from(count)).collect();
/// let durations = [1.0, 3.0].repeat(200);
///
/// let mut spec = qt_model::Spec::default();
/// spec.set_log(qt_model::trace::Log::from_slices(&arrivals, &durations)?)?;
/// let fit = spec.fit()?;
///
/// assert_eq!(fit.rows, 400);
/// assert!(fit.model.contains("law = \"deterministic\""));
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fit {
    /// The format that the log was read as.
    pub format: LogFormat,
    /// The rows used.
    pub rows: usize,
    /// The rows that could not be used.
    pub skipped: usize,
    /// The gaps between arrivals, if the log has times.
    pub gaps: Option<Series>,
    /// The durations, if it has them.
    pub durations: Option<Series>,
    /// The arrivals over time, if it has times.
    pub traffic: Option<Traffic>,
    /// The text of a model file.
    pub model: String,
    /// How the model does against the replay, if the log has both times and durations.
    #[doc(hidden)]
    pub check: Option<Check>,
    /// The run beside its replay, if it is a language model's.
    #[doc(hidden)]
    pub run: Option<MeasuredRun>,
    /// What was found or decided.
    pub notes: Vec<String>,
    /// Reasons to doubt the model.
    pub warnings: Vec<String>,
}

/// The least servers for one target, by a fitted model and by the replay of its log.
#[doc(hidden)]
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Check {
    pub target: String,
    pub fitted: f64,
    pub replayed: f64,
    pub agrees: bool,
}

/// The gaps or the durations of a log.
///
/// ```
/// # // A request every 2 s, which takes 1 s and 3 s in turn.
/// # let arrivals: Vec<f64> = (0..400).map(|count| 2.0 * f64::from(count)).collect();
/// # let durations = [1.0, 3.0].repeat(200);
/// # let mut spec = qt_model::Spec::default();
/// # spec.set_log(qt_model::trace::Log::from_slices(&arrivals, &durations)?)?;
/// # let fit = spec.fit()?;
/// // Durations of 1 s and 3 s in turn: each is the opposite of the one before.
/// let durations = fit.durations.unwrap();
/// assert_eq!(durations.summary.mean, 2.0);
///
/// let (lag, correlation) = durations.autocorrelation[0];
/// assert!(lag == 1 && correlation < -0.99);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Series {
    /// Their moments.
    pub summary: Summary,
    /// The share that are 0.
    pub zeros: f64,
    /// Lags, each with the correlation between values that far apart.
    pub autocorrelation: Vec<(usize, f64)>,
    /// What was fitted, in a few words.
    pub fitted: String,
    /// The greatest difference between the two distribution functions (Kolmogorov's distance).
    pub distance: f64,
    /// The tails of the log and of the fit, at rising times.
    pub tails: Vec<Tail>,
}

/// The share of values that are above a time.
///
/// ```
/// # // A request every 2 s, which takes 1 s and 3 s in turn.
/// # let arrivals: Vec<f64> = (0..400).map(|count| 2.0 * f64::from(count)).collect();
/// # let durations = [1.0, 3.0].repeat(200);
/// # let mut spec = qt_model::Spec::default();
/// # spec.set_log(qt_model::trace::Log::from_slices(&arrivals, &durations)?)?;
/// # let fit = spec.fit()?;
/// // Of durations of 1 s and 3 s, half are above the shortest.
/// let tail = fit.durations.unwrap().tails[0];
///
/// assert!((tail.time - 1.0).abs() < 1e-3);
/// assert_eq!(tail.logged, 0.5);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Tail {
    /// The time.
    pub time: f64,
    /// The share in the log.
    pub logged: f64,
    /// The share by the fitted law.
    pub fitted: f64,
}

/// How far the arrival rate moves between stretches of a log.
///
/// ```
/// # // A request every 2 s, which takes 1 s and 3 s in turn.
/// # let arrivals: Vec<f64> = (0..400).map(|count| 2.0 * f64::from(count)).collect();
/// # let durations = [1.0, 3.0].repeat(200);
/// # let mut spec = qt_model::Spec::default();
/// # spec.set_log(qt_model::trace::Log::from_slices(&arrivals, &durations)?)?;
/// # let fit = spec.fit()?;
/// // A request every 2 s does not drift.
/// let drift = fit.traffic.unwrap().drift;
///
/// assert!(drift.min_rate > 0.49 && drift.max_rate < 0.51);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Drift {
    /// The length of a stretch.
    pub window: f64,
    /// The least rate in one.
    pub min_rate: f64,
    /// The greatest rate in one.
    pub max_rate: f64,
}

/// A log's arrivals over time.
///
/// ```
/// # // A request every 2 s, which takes 1 s and 3 s in turn.
/// # let arrivals: Vec<f64> = (0..400).map(|count| 2.0 * f64::from(count)).collect();
/// # let durations = [1.0, 3.0].repeat(200);
/// # let mut spec = qt_model::Spec::default();
/// # spec.set_log(qt_model::trace::Log::from_slices(&arrivals, &durations)?)?;
/// # let fit = spec.fit()?;
/// // A request every 2 s is far steadier than Poisson arrivals.
/// let traffic = fit.traffic.unwrap();
/// let (window, index) = traffic.dispersion[2];
///
/// assert_eq!(traffic.span, 798.0);
/// assert!(window == 10.0 && index < 0.01);
/// # Ok::<(), qt_model::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Traffic {
    /// From the first arrival to the last.
    pub span: f64,
    /// The first arrival on the log's own clock, if it has one.
    pub clock: Option<f64>,
    /// The rate in each of some equal parts of the span.
    pub rates: Vec<f64>,
    /// The same by the fitted model.
    pub fitted_rates: Vec<f64>,
    /// Lengths of window, each with the variance of its counts over their mean: 1 for Poisson arrivals.
    pub dispersion: Vec<(f64, f64)>,
    /// The slow changes of the rate.
    pub drift: Drift,
    /// The typical relative error in how crowded the fit's busy moments are.
    pub misfit: Option<f64>,
}
