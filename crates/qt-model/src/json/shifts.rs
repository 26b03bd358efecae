//! The shifts that cover a schedule, as JSON.

use super::object::{Object, list};
use crate::answer::shifts::{Cover, Crew};

pub(super) fn cover(object: Object, cover: &Cover) -> Object {
    object
        .with("shift_cost", cover.cost)
        .with("shift_bound", cover.bound)
        .with("shift_optimal", cover.is_optimal)
        .with("shifts", list(&cover.shifts, crew))
}

fn crew(crew: &Crew) -> Object {
    Object::default()
        .with("name", crew.name.clone())
        .with("start", crew.start.clone())
        .with("count", crew.count)
        .with("end", crew.end.clone())
        .with("breaks", crew.breaks.clone())
        .with("cost", crew.cost)
        .with("from", crew.from)
        .with("to", crew.to)
}
