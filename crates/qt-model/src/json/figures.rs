//! Figures as JSON.

use super::object::Object;
use crate::answer::figures::Figure;

pub(super) fn figure(figure: &Figure) -> Object {
    Object::default().with("value", figure.value).with("error", figure.error)
}

/// An object with an entry for each figure, under its metric's name.
pub(super) fn by_metric(figures: &[Figure], entry: impl Fn(&Figure) -> Option<Object>) -> Object {
    let add = |object: Object, figure: &Figure| object.maybe(figure.metric.name(), entry(figure));
    figures.iter().fold(Object::default(), add)
}

pub(super) fn figures(figures: &[Figure]) -> Object {
    by_metric(figures, |each| Some(figure(each)))
}
