//! The shifts that cover a schedule, as JSON.

use super::object::Object;
use crate::answer::shifts::Cover;

pub(super) fn cover(object: Object, cover: &Cover) -> Object {
    object.with("shift_cost", cover.cost)
}
