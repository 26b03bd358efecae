//! A span of time as JSON.

use serde_json::Value;

use super::figures::figures;
use super::object::Object;
use crate::answer::recovery::Recovery;
use crate::answer::series::{Clearing, ClearingTime, Row};

pub(super) fn row(row: &Row) -> Object {
    Object::default()
        .with("from", row.from)
        .with("to", row.to)
        .maybe("interval", row.label.clone())
        .maybe("arrivals", row.arrivals)
        .maybe("servers", row.servers.map(count))
        .with("metrics", figures(&row.metrics))
}

pub(super) fn clearing(clearing: &Clearing) -> Object {
    let time =
        |time: ClearingTime| Object::default().with("value", time.value).with("error", time.error);

    Object::default()
        .with("start_with", clearing.start_with)
        .with("median", clearing.median.map(time))
        .with("p95", clearing.p95.map(time))
}

pub(super) fn recovery(recovery: &Recovery) -> Object {
    Object::default().with("from", recovery.from).with("to", recovery.to)
}

/// A whole number is written as one.
fn count(servers: f64) -> Value {
    if servers.fract() == 0.0 { Value::from(servers as u64) } else { Value::from(servers) }
}
