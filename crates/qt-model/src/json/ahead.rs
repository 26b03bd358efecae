//! The plan for a day not yet seen, as JSON.

use super::object::Object;
use crate::answer::ahead::Ahead;

pub(super) fn ahead(object: Object, ahead: &Ahead) -> Object {
    object.with("ahead_server_hours", ahead.server_hours)
}
