//! Models for the tests, written in a line.

// Each test file uses its own few of these.
#![allow(dead_code)]

use qt_model::{Answer, Error, Spec};

pub const PRIORITIES: &str = r#"
    queue = { servers = 1, discipline = "priority" }
    class = [
        { name = "gold", arrivals.rate = 0.3, service.mean = 1 },
        { name = "standard", arrivals.rate = 0.2, service = { law = "deterministic", mean = 2 } },
    ]
"#;

/// Example 7.4 of Bolch, Greiner, de Meer and Trivedi.
pub const OPEN_NETWORK: &str = r#"
    station = [
        { name = "cpu", service.mean = 0.04, route = { printer = 0.5, disk = 0.5 } },
        { name = "printer", service.mean = 0.03, route.cpu = 1 },
        { name = "disk", service.mean = 0.06, route.cpu = 0.6 },
        { name = "input", service.mean = 0.05, arrivals.rate = 4, route.cpu = 1 },
    ]
"#;

/// From Jain (1991), page 577.
pub const CLOSED_NETWORK: &str = r#"
    network = { population = 20, think = "4s" }
    station = [
        { name = "cpu", service.mean = "125ms", visits = 16 },
        { name = "disk-a", service.mean = "300ms", visits = 10 },
        { name = "disk-b", service.mean = "200ms", visits = 5 },
    ]
"#;

/// Kendall notation, and `key=value` words.
pub fn spec(words: &str) -> Spec {
    over("", words)
}

/// The same, set over the text of a model file.
pub fn over(text: &str, words: &str) -> Spec {
    let mut spec = Spec::parse(text, "m.toml").unwrap();

    for word in words.split_whitespace() {
        match word.split_once('=') {
            Some((key, value)) => spec.set(key, value).unwrap(),
            None => spec.set_kendall(word).unwrap(),
        }
    }
    spec
}

pub fn solve(spec: &Spec) -> Result<Answer, Error> {
    spec.model()?.solve()
}

pub fn size(spec: &Spec) -> Result<Answer, Error> {
    spec.model()?.size()
}

#[track_caller]
pub fn size_of(spec: &Spec) -> f64 {
    size(spec).unwrap().sizing.unwrap().value
}

#[track_caller]
pub fn value(answer: &Answer, metric: &str) -> f64 {
    answer.figure(metric).unwrap().value
}

#[track_caller]
pub fn assert_says(remarks: &[String], words: &str) {
    assert!(remarks.iter().any(|remark| remark.contains(words)), "no {words:?} in {remarks:?}");
}

/// The share who wait in M/M/c, from Erlang's recursion for the loss system.
pub fn erlang_c(servers: usize, erlangs: f64) -> f64 {
    let step = |loss: f64, count: usize| erlangs * loss / (count as f64 + erlangs * loss);
    let loss = (1..=servers).fold(1.0, step);

    loss / (1.0 - erlangs / servers as f64 * (1.0 - loss))
}
