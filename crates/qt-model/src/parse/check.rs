//! The check of every key against the tables that declare them, before any value is read.

use super::field::Field;
use crate::error::Error;
use crate::error::key::KeyProblem;
use crate::spec::keys::key::{Key, Syntax};
use crate::spec::keys::{inner_keys, law, root};
use crate::spec::tree::Value;
use crate::vocabulary::names::Suggestion;

/// Refuses a later format, a key that this one does not have, and a value where a table belongs.
pub(crate) fn keys(top: &Field) -> Result<(), Error> {
    if let Some(version) = top.get(root::SCHEMA) {
        version.such_that(|version| version == 1.0, "1; a later format needs a later qt")?;
    }
    table(top, root::KEYS)
}

pub(super) fn table(table: &Field, keys: &[Key]) -> Result<(), Error> {
    is_table(table, keys)?;

    for (name, field) in table.entries() {
        match keys.iter().find(|key| key.name == name) {
            Some(key) => value(&field, key.syntax)?,
            None => return Err(field.refuse(unknown(name, table, keys))),
        }
    }
    Ok(())
}

fn value(field: &Field, syntax: Syntax) -> Result<(), Error> {
    let keys = inner_keys(syntax);

    match syntax {
        Syntax::Table(_) | Syntax::Law(_) => table(field, keys),
        Syntax::Tables(_) => field.each(|item| table(item, keys)).map(drop),
        Syntax::TimeOrLaw if !field.node.entries().is_empty() => table(field, keys),
        Syntax::Open => is_table(field, keys),
        _ => Ok(()),
    }
}

fn is_table(field: &Field, keys: &[Key]) -> Result<(), Error> {
    if matches!(field.node.value, Value::Table(_)) {
        return Ok(());
    }

    let likeliest = keys.iter().find(|&&key| key == law::MEAN).or(keys.first());
    let example = likeliest.map_or("key", |key| key.name);
    Err(field.must(&format!("a table, such as {{ {example} = … }}")))
}

fn unknown(name: &str, table: &Field, keys: &[Key]) -> KeyProblem {
    let key = table.path_of(name);
    let has_it = |home: &&Key| {
        let is_one_table = matches!(home.syntax, Syntax::Table(_) | Syntax::Law(_));
        is_one_table && inner_keys(home.syntax).iter().any(|key| key.name == name)
    };

    match root::KEYS.iter().find(has_it) {
        Some(&home) if home == root::LOG && table.path == root::FORECAST.name => {
            KeyProblem::NotForAForecast { key }
        }
        Some(home) => KeyProblem::Misplaced { key, home: home.name },
        None => {
            let suggestion = Suggestion::new(name, keys.iter().map(|key| key.name));
            KeyProblem::Unknown { key, suggestion }
        }
    }
}
