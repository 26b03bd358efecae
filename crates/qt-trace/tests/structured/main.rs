//! Packed files, workbooks, Parquet and JSON. Every sample is synthetic, and most hold the same
//! three requests.

mod objects;
mod packed;
mod programs;
mod tables;
mod traces;
mod vllm;

use qt_trace::{Log, Options};

/// 09:00 UTC on 13 May 2024, when the first request arrives.
const START: i64 = 1_715_590_800;
const ARRIVALS: [f64; 3] = [0.0, 2.0, 62.0];
const DURATIONS: [f64; 3] = [1.5, 0.25, 8.251];

/// One of the usual requests.
struct Usual {
    /// Seconds since 1970.
    arrival: f64,
    duration: f64,
}

impl Usual {
    fn all() -> impl Iterator<Item = Self> {
        let usual = |(arrival, duration)| Self { arrival: START as f64 + arrival, duration };
        ARRIVALS.into_iter().zip(DURATIONS).map(usual)
    }

    /// What `write` makes of each, a line apart.
    fn lines(write: impl Fn(&Self) -> String) -> String {
        Self::all().map(|request| write(&request) + "\n").collect()
    }

    fn end(&self) -> f64 {
        self.arrival + self.duration
    }
}

/// Seconds that are whole milliseconds, as a count of which a second has this many.
fn count(seconds: f64, per_second: i64) -> i64 {
    (seconds * 1e3).round() as i64 * (per_second / 1000)
}

fn stamp(seconds: f64) -> String {
    jiff::Timestamp::from_millisecond(count(seconds, 1000)).unwrap().to_string()
}

fn attempt(bytes: impl AsRef<[u8]>, change: impl FnOnce(&mut Options)) -> Result<Log, String> {
    let mut options = Options::default();
    change(&mut options);
    Log::read(bytes.as_ref(), &options).map_err(|error| error.to_string())
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Log {
    attempt(bytes, |_| ()).unwrap()
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, words: &str) {
    let refusal = attempt(bytes, |_| ()).unwrap_err();
    assert!(refusal.contains(words), "{refusal}");
}

#[track_caller]
fn assert_says(remarks: &[String], words: &str) {
    assert!(remarks.iter().any(|remark| remark.contains(words)), "{remarks:?}");
}

#[track_caller]
fn assert_usual(log: &Log) {
    assert_eq!(log.requests().len(), 3, "{log:?}");

    for (index, request) in log.requests().iter().enumerate() {
        assert!((request.arrival - ARRIVALS[index]).abs() < 1e-6, "{log:?}");
        assert!((request.duration - DURATIONS[index]).abs() < 1e-9, "{log:?}");
    }
}
