//! Every key of the model file, each declared once.
//!
//! The check for unknown keys, the JSON Schema and the manual's reference all follow from these tables.
//! The parser reads a key by its constant, so it cannot read one that is not declared.

pub(crate) mod autoscaler;
pub(crate) mod batching;
pub(crate) mod fleet;
pub(crate) mod key;
pub(crate) mod law;
pub(crate) mod log;
pub(crate) mod network;
pub(crate) mod question;
pub(crate) mod queue;
pub(crate) mod root;
pub(crate) mod shift;
pub(crate) mod time;

use std::sync::LazyLock;

use self::key::{Key, Rivalry, Syntax};

/// The keys that have rivals, in the order of their tables. A name has the same rivals in every table.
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
        gather_rivals(inner_keys(key.syntax), rivals);
    }
}

/// The keys that may stand under one of this syntax.
pub(crate) fn inner_keys(syntax: Syntax) -> &'static [Key] {
    match syntax {
        Syntax::Table(keys)
        | Syntax::Tables(keys)
        | Syntax::CountOr(keys)
        | Syntax::ListOr(keys) => keys,
        Syntax::Law(_) | Syntax::TimeOrLaw => law::KEYS,
        Syntax::Text
        | Syntax::Texts
        | Syntax::Switch
        | Syntax::Count
        | Syntax::Quantity
        | Syntax::List
        | Syntax::Matrix
        | Syntax::Choice(_)
        | Syntax::Family
        | Syntax::Open => &[],
    }
}

pub(crate) fn rivals(rivalry: Rivalry) -> impl Iterator<Item = Key> {
    RIVALS.iter().copied().filter(move |key| key.rivalry == Some(rivalry))
}

/// Whether a path leads to a table whose keys the user names, as `station.cpu.route` does.
pub(crate) fn is_open(table: &[&str]) -> bool {
    let mut syntax = Syntax::Table(root::KEYS);

    for part in table {
        syntax = match syntax {
            // This part is the name of one of the tables.
            Syntax::Tables(keys) => Syntax::Table(keys),
            outer => match inner_keys(outer).iter().find(|key| key.name == *part) {
                Some(key) => key.syntax,
                None => return false,
            },
        };
    }
    matches!(syntax, Syntax::Open)
}

/// Whether two different keys of one table say the same thing.
pub(crate) fn are_rivals(one: &str, other: &str) -> bool {
    let rivalry = |name: &str| RIVALS.iter().find(|key| key.name == name)?.rivalry;
    one != other && rivalry(one).is_some() && rivalry(one) == rivalry(other)
}
