//! The keys that a single queue and a station of a network share.

use qt_des::Discipline;

use super::context::Context;
use super::field::Field;
use crate::error::Error;
use crate::error::queue::QueueProblem;
use crate::limits;
use crate::spec::keys::queue::{DISCIPLINE, QUANTUM, class};
use crate::system::rules::Servers;
use crate::vocabulary::discipline::DISCIPLINES;

/// One of a list of tables.
pub(super) struct Named<'a> {
    pub name: String,
    pub table: Field<'a>,
}

pub(super) fn servers(field: &Field) -> Result<Servers, Error> {
    if field.is_unlimited() {
        return Ok(Servers::Unlimited);
    }

    field.count(1, limits::SERVERS).map(Servers::Fixed).map_err(|_| {
        field.must(&format!("a whole number from 1 to {}, or \"unlimited\"", limits::SERVERS))
    })
}

pub(super) fn discipline(table: &Field, context: &mut Context) -> Result<Discipline, Error> {
    let field = table.get(DISCIPLINE);
    let row = match &field {
        Some(field) => field.word(&DISCIPLINES)?,
        None => &DISCIPLINES.rows[0],
    };

    match (row.value.discipline, table.get(QUANTUM)) {
        (Some(discipline), None) => Ok(discipline),
        (None, Some(quantum)) => Ok(Discipline::RoundRobin(context.duration(&quantum)?)),

        (None, None) => {
            let key = table.path_of(QUANTUM.name);
            Err(table.need(DISCIPLINE)?.refuse(QueueProblem::NoQuantum { key }))
        }

        // A flag for another discipline sets aside the file's round robin, quantum and all.
        (Some(discipline), Some(quantum)) => {
            if field.is_some_and(|field| field.place().overrules(quantum.place())) {
                return Ok(discipline);
            }
            let key = quantum.path.clone();
            Err(quantum.refuse(QueueProblem::IdleQuantum { key, discipline: row.name }))
        }
    }
}

/// The tables of a list of classes or stations, each with its own name.
pub(super) fn named<'a>(list: &Field<'a>, most: usize) -> Result<Vec<Named<'a>>, Error> {
    let tables = list.items();
    if !(1..=most).contains(&tables.len()) {
        return Err(list.must(&format!("a list of from 1 to {most}")));
    }

    let mut named: Vec<Named> = Vec::new();
    for table in tables {
        let field = table.need(class::NAME)?;
        let name = field.text()?;

        if name.is_empty() || named.iter().any(|other| other.name == name) {
            return Err(field.must("a name of its own"));
        }
        named.push(Named { name, table });
    }
    Ok(named)
}
