//! A fit as JSON.

use serde_json::Value;

use super::object::{Object, list};
use crate::answer::fit::{Check, Fit, Series, Traffic};
use crate::answer::measured_run::{MeasuredRun, Replayed};

impl Fit {
    /// The fit as `qt fit --format json` prints it. `model` has the keys of the model file.
    pub fn to_json(&self) -> Value {
        Object::versioned()
            .with("time_unit", "s")
            .with("format", self.format.name())
            .with("rows", self.rows)
            .with("skipped", self.skipped)
            .maybe("span", self.traffic.as_ref().map(|traffic| traffic.span))
            .maybe("rate", self.gaps.as_ref().map(|gaps| 1.0 / gaps.summary.mean))
            .maybe("gaps", self.gaps.as_ref().map(series))
            .maybe("durations", self.durations.as_ref().map(series))
            .including(self.traffic.as_ref(), traffic)
            .maybe("model", toml::from_str::<Value>(&self.model).ok())
            .maybe("check", self.check.as_ref().map(check))
            .maybe("run", self.run.as_ref().map(run))
            .with("notes", self.notes.clone())
            .with("warnings", self.warnings.clone())
            .into()
    }
}

fn check(check: &Check) -> Object {
    Object::default()
        .with("target", check.target.clone())
        .with("fitted", check.fitted as u64)
        .with("replayed", check.replayed as u64)
        .with("agrees", check.agrees)
}

fn run(run: &MeasuredRun) -> Object {
    let figure = |figure: &Replayed| {
        Object::default()
            .with("metric", figure.metric.clone())
            .with("measured", figure.measured)
            .with("replayed", figure.replayed)
    };

    Object::default()
        .with("measured_rows", run.rows)
        .with("misfit", run.misfit)
        .with("figures", list(&run.figures, figure))
}

fn series(series: &Series) -> Object {
    let at_lag =
        |&(lag, value): &(usize, f64)| Object::default().with("lag", lag).with("value", value);

    Object::default()
        .with("mean", series.summary.mean)
        .with("cv", series.summary.cv)
        .with("skewness", series.summary.skewness)
        .with("zeros", series.zeros)
        .with("autocorrelation", list(&series.autocorrelation, at_lag))
        .with("fitted", series.fitted.clone())
        .with("distance", series.distance)
}

fn traffic(object: Object, traffic: &Traffic) -> Object {
    let in_window = |&(window, index): &(f64, f64)| {
        Object::default().with("window", window).with("index", index)
    };
    let drift = Object::default()
        .with("window", traffic.drift.window)
        .with("min_rate", traffic.drift.min_rate)
        .with("max_rate", traffic.drift.max_rate);

    object
        .with("dispersion", list(&traffic.dispersion, in_window))
        .with("drift", drift)
        .with("misfit", traffic.misfit)
}
