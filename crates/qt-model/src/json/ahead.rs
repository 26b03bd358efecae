//! The plan for a day not yet seen, as JSON.

use super::figures::figures;
use super::object::Object;
use crate::answer::ahead::{Ahead, LeftOut, WorstDay};

pub(super) fn ahead(object: Object, ahead: &Ahead) -> Object {
    object
        .with("ahead_server_hours", ahead.server_hours)
        .with("ahead_volume_cv", ahead.volume_cv)
        .maybe("left_out", ahead.left_out.as_ref().map(left_out))
}

fn left_out(left_out: &LeftOut) -> Object {
    let worst = |worst: &WorstDay| {
        Object::default().with("day", worst.day.clone()).with("metrics", figures(&worst.metrics))
    };

    Object::default()
        .with("days", left_out.days)
        .with("metrics", figures(&left_out.metrics))
        .maybe("hindsight", (!left_out.hindsight.is_empty()).then(|| figures(&left_out.hindsight)))
        .maybe("worst_day", left_out.worst.as_ref().map(worst))
}
