//! What the tests of fleets share.

use qt_model::trace::Log;
use qt_model::{Answer, Spec};

use crate::common::spec;

/// A simulation of this many requests in each run.
pub fn simulated(words: &str, requests: u32) -> Answer {
    spec(&format!("{words} simulation.customers={requests}")).model().unwrap().simulate().unwrap()
}

/// These keys, on a log of these arrivals and durations.
pub fn on_log(words: &str, arrivals: &[f64], durations: &[f64]) -> Spec {
    let mut spec = spec(words);

    spec.set_log(Log::from_slices(arrivals, durations).unwrap()).unwrap();
    spec.set("log.exact_times", "true").unwrap();
    spec
}

/// Twice a 95% interval is missed about once in a thousand times. It must also be narrow enough to tell.
#[track_caller]
pub fn assert_covers(answer: &Answer, metric: &str, truth: f64) {
    let figure = answer.figure(metric).unwrap();
    let error = figure.error.unwrap();

    assert!((figure.value - truth).abs() <= 2.0 * error, "{figure:?} is not {truth}");
    assert!(error < 0.15 * truth, "{figure:?} says little of {truth}");
}

#[track_caller]
pub fn assert_is(answer: &Answer, metric: &str, truth: f64) {
    let figure = answer.figure(metric).unwrap();

    assert!((figure.value - truth).abs() <= 1e-7 * truth, "{figure:?} is not {truth}");
}
