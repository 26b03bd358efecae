//! The tables `[[shift]]`.

use super::context::Context;
use super::field::Field;
use crate::error::Error;
use crate::scenario::shift::Shift;

pub(super) fn shifts(_: &Field, _: &mut Context) -> Result<Vec<Shift>, Error> {
    Ok(Vec::new())
}
