//! What is in a log, and the model that describes it.

use qt_dist::Law;
use qt_dist::fit::Summary;
use serde_json::{Value, json};

use super::fitting::in_words;
use crate::json::object;
use crate::parse::Field;
use crate::queue::{MAX_SERVERS, Process};
use crate::units::Units;
use crate::{Error, Spec, write};

const LAGS: [usize; 5] = [1, 2, 5, 10, 100];

/// A log described, with the model file that fits it. Times are in seconds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fit {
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
    /// What was found or decided.
    pub notes: Vec<String>,
    /// Reasons to doubt the model.
    pub warnings: Vec<String>,
}

/// The gaps or the durations of a log.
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
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Traffic {
    /// From the first arrival to the last.
    pub span: f64,
    /// The first arrival on the log's own clock, if it has one.
    pub clock: Option<f64>,
    /// The rate in each of some equal parts of the span.
    pub rates: Vec<f64>,
    /// Lengths of window, each with the variance of its counts over their mean: 1 for Poisson arrivals.
    pub dispersion: Vec<(f64, f64)>,
    /// The slow changes of the rate.
    pub drift: Drift,
    /// The typical relative error in how crowded the fit's busy moments are.
    pub misfit: Option<f64>,
}

impl Series {
    fn new(
        values: impl Iterator<Item = f64> + Clone,
        law: &Law,
        fitted: String,
    ) -> Result<Self, Error> {
        let summary = Summary::new(values.clone())?;
        let (count, centred) = (
            summary.count as f64,
            values.clone().map(|value| (value / summary.mean - 1.0) / summary.cv),
        );
        let correlation = |lag: usize| {
            (
                lag,
                centred.clone().zip(centred.clone().skip(lag)).map(|(a, b)| a * b).sum::<f64>()
                    / count,
            )
        };
        let mut sorted: Vec<f64> =
            values.clone().step_by(summary.count.div_ceil(500_000)).collect();
        sorted.sort_by(f64::total_cmp);
        let above = |time: f64| {
            (sorted.len() - sorted.partition_point(|&value| value <= time)) as f64
                / sorted.len() as f64
        };
        // Evenly through the body, and by equal factors through the tail. No density can match a 0.
        let shares = (0..200)
            .map(|step| 1.0 - f64::from(step) / 200.0)
            .chain((1..40).map(|step| 0.005 * 0.8_f64.powi(step)));
        let mut times: Vec<f64> = shares
            .map(|share| {
                sorted[((1.0 - share) * sorted.len() as f64) as usize].max(2e-3 * summary.mean)
                    * (1.0 + 1e-6)
            })
            .collect();
        times.dedup();
        let tails: Vec<Tail> = times
            .into_iter()
            .map(|time| Tail { time, logged: above(time), fitted: law.survival(time) })
            .collect();
        Ok(Self {
            summary,
            zeros: values.clone().filter(|&value| value == 0.0).count() as f64 / count,
            autocorrelation: LAGS
                .into_iter()
                .filter(|lag| summary.cv > 0.0 && 4 * lag <= summary.count)
                .map(correlation)
                .collect(),
            fitted,
            distance: tails
                .iter()
                .map(|tail| (tail.logged - tail.fitted).abs())
                .fold(0.0, f64::max),
            tails,
        })
    }

    fn to_json(&self) -> Value {
        let (Summary { mean, cv, skewness, .. }, lag) =
            (self.summary, |&(lag, value): &(usize, f64)| json!({ "lag": lag, "value": value }));
        let autocorrelation: Value = self.autocorrelation.iter().map(lag).collect();
        json!({ "mean": mean, "cv": cv, "skewness": skewness, "zeros": self.zeros, "autocorrelation": autocorrelation, "fitted": self.fitted, "distance": self.distance })
    }
}

impl Spec {
    /// Describes the log under `[log]`, and fits a model to it.
    pub fn fit(&self) -> Result<Fit, Error> {
        crate::parse::check_keys(&self.root)?;
        let root = Field::alone("", &self.root);
        let table =
            root.get("log").ok_or_else(|| Error::input("there is no log to fit; give its file"))?;
        let logged =
            crate::parse::log::log(self, &table, &Units::default(), qt_trace::Expect::Any)?;
        let (log, mut warnings, mut notes) = (&logged.data.log, logged.warnings(), logged.notes());
        let (arrivals, service) = (
            logged.arrivals.then(|| logged.fit_arrivals(None)).transpose()?,
            logged.service.then(|| logged.fit_service()).transpose()?,
        );
        let offered =
            (logged.arrivals && logged.service).then(|| logged.mean_duration() / logged.mean_gap());
        let mut model = match (root.get("queue").and_then(|queue| queue.get("servers")), offered) {
            (Some(servers), _) => {
                format!("[queue]\nservers = {}\n", servers.count(1, MAX_SERVERS)?)
            }
            (_, Some(offered)) => format!(
                "[queue]\nservers = {}   # a first guess, at load 0.7 or less; `qt size` finds the number\n",
                (offered / 0.7).ceil()
            ),
            _ => String::new(),
        };
        model.extend(
            arrivals.as_ref().map(|fit| format!("\n[arrivals]\n{}", write::keys(&fit.process))),
        );
        model.extend(
            service.clone().map(|law| format!("\n[service]\n{}", write::keys(&Process::Gaps(law)))),
        );
        let traffic = |misfit| {
            let windows = (-1..12)
                .map(|power| 10.0_f64.powf(logged.mean_gap().log10().round() + f64::from(power)));
            let parts = (logged.rows() / 20).clamp(1, 240);
            let rates = logged
                .counts(parts)
                .iter()
                .map(|count| count * parts as f64 / logged.span())
                .collect();
            let dispersion =
                windows.filter_map(|window| Some((window, logged.dispersion(window)?))).collect();
            Traffic {
                span: logged.span(),
                clock: log.clock().filter(|_| logged.scale == 1.0),
                rates,
                dispersion,
                drift: logged.drift(),
                misfit,
            }
        };
        warnings.extend(logged.drift_warning());
        warnings.extend((logged.rows() < 200).then(|| {
            format!(
                "{} rows are too few to show a law's shape; treat the fit as a sketch",
                logged.rows()
            )
        }));
        warnings.extend(logged.service.then(|| super::LATENCY.to_owned()));
        notes.extend((!logged.arrivals).then(|| "the column was read as durations; if it holds gaps between arrivals, give --gap-column".into()));
        Ok(Fit {
            rows: logged.rows(),
            skipped: log.skipped(),
            gaps: arrivals
                .as_ref()
                .map(|fit| {
                    Series::new(
                        log.gaps().map(|gap| gap / logged.scale),
                        &fit.process.gap(),
                        fit.words.clone(),
                    )
                })
                .transpose()?,
            durations: service
                .as_ref()
                .map(|law| Series::new(log.durations(), law, in_words(law)))
                .transpose()?,
            traffic: arrivals.as_ref().map(|fit| traffic(fit.misfit)),
            model: format!("schema = 1\n\n{}", model.trim_start()),
            notes,
            warnings,
        })
    }
}

impl Fit {
    /// The fit as `qt fit --format json` prints it. `model` has the keys of the model file.
    pub fn to_json(&self) -> Value {
        let traffic = self.traffic.as_ref();
        let dispersion = |traffic: &Traffic| {
            traffic
                .dispersion
                .iter()
                .map(|(window, index)| json!({ "window": window, "index": index }))
                .collect()
        };
        object([
            ("schema", Some(json!(1))),
            ("time_unit", Some(json!("s"))),
            ("rows", Some(json!(self.rows))),
            ("skipped", Some(json!(self.skipped))),
            ("span", traffic.map(|traffic| json!(traffic.span))),
            ("rate", self.gaps.as_ref().map(|gaps| json!(1.0 / gaps.summary.mean))),
            ("gaps", self.gaps.as_ref().map(Series::to_json)),
            ("durations", self.durations.as_ref().map(Series::to_json)),
            ("dispersion", traffic.map(dispersion)),
            ("drift", traffic.map(|Traffic { drift, .. }| json!({ "window": drift.window, "min_rate": drift.min_rate, "max_rate": drift.max_rate }))),
            ("misfit", traffic.map(|traffic| json!(traffic.misfit))),
            ("model", Spec::parse(&self.model, "").ok().map(|spec| spec.root.to_json())),
            ("notes", Some(json!(self.notes))),
            ("warnings", Some(json!(self.warnings))),
        ])
    }
}
