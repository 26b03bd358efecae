//! Every key of the model file, each declared once.
//!
//! The check for unknown keys, the JSON Schema and the manual's reference all follow from these tables.
//! The parser reads a key by its constant, so it cannot read one that is not declared.

pub(crate) mod key;
pub(crate) mod law;
pub(crate) mod log;
pub(crate) mod network;
pub(crate) mod question;
pub(crate) mod queue;
pub(crate) mod root;

use std::sync::LazyLock;

use self::key::{Key, Rivalry, Shape};

/// The keys that have rivals, each once, in the order of their tables.
static RIVALS: LazyLock<Vec<Key>> = LazyLock::new(|| {
    let mut rivals = Vec::new();
    gather_rivals(root::KEYS, &mut rivals);
    rivals
});

fn gather_rivals(keys: &[Key], rivals: &mut Vec<Key>) {
    for key in keys {
        if key.rivalry.is_some() && !rivals.contains(key) {
            rivals.push(*key);
        }
        gather_rivals(inner_keys(key.shape), rivals);
    }
}

/// The keys that may stand under one of this shape.
pub(crate) fn inner_keys(shape: Shape) -> &'static [Key] {
    match shape {
        Shape::Table(keys) | Shape::Tables(keys) => keys,
        Shape::Law(_) | Shape::TimeOrLaw => law::KEYS,
        Shape::Text
        | Shape::Texts
        | Shape::Switch
        | Shape::Count
        | Shape::Quantity
        | Shape::List
        | Shape::Matrix
        | Shape::Choice(_)
        | Shape::Family
        | Shape::Open => &[],
    }
}

pub(crate) fn rivals(rivalry: Rivalry) -> impl Iterator<Item = Key> {
    RIVALS.iter().copied().filter(move |key| key.rivalry == Some(rivalry))
}

/// Whether two different keys of one table say the same thing.
pub(crate) fn are_rivals(one: &str, other: &str) -> bool {
    let rivalry = |name: &str| RIVALS.iter().find(|key| key.name == name)?.rivalry;
    one != other && rivalry(one).is_some() && rivalry(one) == rivalry(other)
}
