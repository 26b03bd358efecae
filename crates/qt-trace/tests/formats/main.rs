//! One log, saved in many ways, reads the same; and what cannot be read is reported.

mod columns;
mod damage;
mod dialects;
mod forecasts;
mod grids;
mod lengths;
mod monitoring;
mod rows;
mod times;

use approx::assert_abs_diff_eq;
use qt_trace::{Log, Options};

/// The usual log, which most tests write in some other way.
const PLAIN: &str =
    "when,took\n2024-05-13 09:00:00,1.5\n2024-05-13 09:00:02,0.25\n2024-05-13 09:01:02,189\n";
const ARRIVALS: [f64; 3] = [0.0, 2.0, 62.0];
const DURATIONS: [f64; 3] = [1.5, 0.25, 189.0];

const DAY: f64 = 86_400.0;

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn read(text: &str, change: impl FnOnce(&mut Options)) -> Log {
    Log::read(text.as_bytes(), &options(change))
        .unwrap_or_else(|error| panic!("{error} in {text:?}"))
}

fn refusal(text: &str, change: impl FnOnce(&mut Options)) -> String {
    Log::read(text.as_bytes(), &options(change)).unwrap_err().to_string()
}

#[track_caller]
fn assert_usual(log: &Log) {
    assert_eq!(log.requests().len(), 3, "{log:?}");
    assert_eq!(log.skipped(), 0, "{log:?}");
    for (row, request) in log.requests().iter().enumerate() {
        assert_abs_diff_eq!(request.arrival, ARRIVALS[row], epsilon = 1e-6);
        assert_abs_diff_eq!(request.duration, DURATIONS[row], epsilon = 1e-6);
    }
}

#[track_caller]
fn assert_says(message: &str, words: &str) {
    assert!(message.contains(words), "{words:?} is not in {message:?}");
}

/// With no options.
fn read_plainly(text: &str) -> Log {
    read(text, |_| ())
}

fn arrivals(log: &Log) -> Vec<f64> {
    log.requests().iter().map(|request| request.arrival).collect()
}

fn durations(log: &Log) -> Vec<f64> {
    log.durations().collect()
}

#[track_caller]
fn assert_notes(log: &Log, words: &str) {
    assert_says(&log.notes().join("\n"), words);
}

#[track_caller]
fn assert_warns(log: &Log, words: &str) {
    assert_says(&log.warnings().join("\n"), words);
}
