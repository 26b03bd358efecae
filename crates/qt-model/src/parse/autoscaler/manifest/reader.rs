//! What the readers of all kinds of manifest share.

use crate::error::Error;
use crate::parse::autoscaler::settings::{Deployed, Given};
use crate::parse::field::Field;
use crate::remark::Remarks;
use crate::remark::of_autoscaler::AutoscalerWarning;
use crate::spec::keys::key::Key;
use crate::spec::tree::{Node, Value};
use crate::units::text::listed_briefly;

/// The suffixes of a Kubernetes quantity that a count may have.
const SUFFIXES: [(&str, f64); 7] = [
    ("m", 1e-3),
    ("k", 1e3),
    ("M", 1e6),
    ("G", 1e9),
    ("Ki", 1024.0),
    ("Mi", 1_048_576.0),
    ("Gi", 1_073_741_824.0),
];

pub(super) struct Reader<'a> {
    /// `[autoscaler]`, which may say which metric is meant.
    pub table: &'a Field<'a>,
    pub deployed: Deployed,
    pub remarks: &'a mut Remarks,
    /// The fields that may matter, and that nothing reads.
    pub left_out: Vec<String>,
}

impl Reader<'_> {
    /// Takes a field, if it is there, as the key has it.
    pub fn give(&mut self, key: Key, field: Option<Field>) {
        if let Some(field) = field {
            self.give_as(key, &field, field.node.value.clone());
        }
    }

    /// Takes what a field comes to.
    pub fn give_as(&mut self, key: Key, field: &Field, value: Value) {
        let node = Node::new(value, field.place());
        self.deployed.given.push(Given { key, path: field.path.clone(), node });
    }

    pub fn leave_out(&mut self, field: Option<Field>) {
        self.left_out.extend(field.map(|it| it.path));
    }

    /// Checks that a field is a table, and notes any entry that is not one of these.
    pub fn expect(&mut self, table: &Field, known: &[&str]) -> Result<(), Error> {
        need_table(table)?;

        let others = table.entries().filter(|(name, _)| !known.contains(name));
        self.left_out.extend(others.map(|(_, field)| field.path));
        Ok(())
    }

    pub fn finish(self) -> Deployed {
        if !self.left_out.is_empty() {
            let fields = listed_briefly(&self.left_out);
            self.remarks.warn(AutoscalerWarning::LeftOut { fields }.into());
        }
        self.deployed
    }
}

pub(super) fn need_table(field: &Field) -> Result<(), Error> {
    match field.node.value {
        Value::Table(_) => Ok(()),
        _ => Err(field.must("a mapping of fields")),
    }
}

pub(super) fn at<'a>(field: &Field<'a>, path: &[&str]) -> Option<Field<'a>> {
    path.iter().try_fold(field.clone(), |table, name| table.named(name))
}

pub(super) fn text_at(field: &Field, path: &[&str]) -> Option<String> {
    at(field, path)?.node.scalar()
}

/// Whether a switch is on, as text or as itself. None if it is not there.
pub(super) fn is_on(table: &Field, name: &str) -> Option<bool> {
    Some(text_at(table, &[name])?.eq_ignore_ascii_case("true"))
}

/// A number as Kubernetes writes it, such as `30`, `500m` or `2k`.
pub(super) fn quantity(field: &Field) -> Result<Value, Error> {
    let text = field.node.scalar().unwrap_or_default();
    let scaled = |(suffix, factor)| Some((text.strip_suffix(suffix)?, factor));
    let (digits, factor) = SUFFIXES.into_iter().find_map(scaled).unwrap_or((&text, 1.0));

    let number =
        digits.parse::<f64>().map_err(|_| field.must("a quantity, such as 30, 500m or 2k"))?;
    Ok(if factor == 1.0 { field.node.value.clone() } else { Value::Number(number * factor) })
}

/// A number that is meant in percent.
pub(super) fn percentage(field: &Field) -> Result<Value, Error> {
    let number = field.node.scalar().filter(|text| text.trim().parse::<f64>().is_ok());

    Ok(Value::Text(number.ok_or_else(|| field.must("a number of percent, such as 70"))? + "%"))
}
