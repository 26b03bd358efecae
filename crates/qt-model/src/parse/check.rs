//! The check of every key against the tables that declare them, before any value is read.

use super::field::Field;
use crate::error::Error;
use crate::error::key::KeyProblem;
use crate::error::law::LawProblem;
use crate::spec::keys::key::{Key, Role, Syntax};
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
            // Their own reader has a better example to give.
            Some(&key) if key == law::PERCENTILES => (),
            Some(key) => value(&field, key.syntax)?,
            None => return Err(field.refuse(unknown(name, table, keys))),
        }
    }
    Ok(())
}

fn value(field: &Field, syntax: Syntax) -> Result<(), Error> {
    let keys = inner_keys(syntax);
    let has_entries = !field.node.entries().is_empty();

    match syntax {
        Syntax::Table(_) => table(field, keys),
        Syntax::Law(role) => law_table(field, role),
        Syntax::Tables(_) => field.each(|item| table(item, keys)).map(drop),
        Syntax::TimeOrLaw if has_entries => law_table(field, Role::Time),
        Syntax::CountOr(_) | Syntax::ListOr(_) if has_entries => table(field, keys),
        Syntax::Open => is_table(field, keys),
        _ => Ok(()),
    }
}

/// Batches and balking each have one table, and nothing would read them in another.
fn law_table(field: &Field, role: Role) -> Result<(), Error> {
    table(field, law::KEYS)?;

    for (key, home) in [(law::BATCH, root::ARRIVALS), (law::BALK, root::PATIENCE)] {
        if let Some(stray) = field.get(key).filter(|_| !key.serves(role)) {
            let key = stray.path.clone();
            return Err(stray.refuse(LawProblem::OnlyInTable { key, home: home.name }));
        }
    }
    Ok(())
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
        let is_at_home = |key: &Key| match home.syntax {
            Syntax::Law(role) => key.serves(role),
            _ => true,
        };
        is_one_table
            && inner_keys(home.syntax).iter().any(|key| key.name == name && is_at_home(key))
    };

    // An autoscaler's `target` or `metric` in another table is more likely a slip for that table's own.
    let is_likely = |home: &&Key| **home != root::AUTOSCALER || table.path == root::FLEET.name;

    // A batch's law looks like any other, but one of its keys would mean something else outside it.
    match root::KEYS.iter().filter(is_likely).find(has_it).filter(|_| keys != law::batch::KEYS) {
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
