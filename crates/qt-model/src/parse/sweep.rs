//! The table `[sweep]`, as keys with their lists of values.

use super::field::Field;
use crate::error::Error;
use crate::error::key::KeyProblem;
use crate::limits;
use crate::spec::edit::overlap;
use crate::spec::swept::{self, FROM, STEP, TO};
use crate::spec::tree::{Entry, Node, Value};
use crate::units::text::as_typed;

/// A range reaches its end if it comes within this share of a step, as 0.1 to 0.3 by 0.1 does.
const ROUNDING: f64 = 1e-9;

/// This many decimals clear the rounding of sums such as 0.1 + 0.2.
const DECIMALS: usize = 12;

/// Below this a float holds every whole number.
const EXACT_INTEGERS: f64 = 1e15;

/// One swept key.
#[derive(Debug, Clone)]
pub(crate) struct Axis {
    pub key: String,
    /// Never empty.
    pub values: Vec<Node>,
}

/// What messages call a swept key.
pub(crate) fn path_of(key: &str) -> String {
    format!("sweep.{key:?}")
}

pub(crate) fn axes(top: &Node) -> Result<Vec<Axis>, Error> {
    let mut axes: Vec<Axis> = Vec::new();
    let mut points: usize = 1;

    for Entry { key, node } in swept::entries(top) {
        let field = Field { path: path_of(&key), node: &node };
        let values = values(&field)?;

        points = points.saturating_mul(values.len());
        if points > limits::SWEEP_POINTS {
            return Err(field.refuse(KeyProblem::TooManyPoints));
        }
        if let Some(other) = axes.iter().find(|other| overlap(&other.key, &key)) {
            return Err(
                field.refuse(KeyProblem::SweptTwice { first: other.key.clone(), second: key })
            );
        }
        axes.push(Axis { key, values });
    }
    Ok(axes)
}

fn values(field: &Field) -> Result<Vec<Node>, Error> {
    let is_of_range = |entry: &Entry| [FROM, TO, STEP].contains(&entry.key.as_str());

    match &field.node.value {
        Value::List(items) if !items.is_empty() => Ok(items.clone()),
        Value::Table(entries) if entries.iter().all(is_of_range) => range(field),
        _ => {
            Err(field.must("a list of values, or a range such as { from = 1, to = 10, step = 1 }"))
        }
    }
}

fn range(field: &Field) -> Result<Vec<Node>, Error> {
    let from = field.need_named(FROM)?.number()?;
    let to = field.need_named(TO)?.number()?;
    let step = field.named(STEP).map_or(Ok(1.0), |step| step.number())?;

    let steps = (to - from) / step + ROUNDING;
    if !(0.0..limits::SWEEP_POINTS as f64).contains(&steps) {
        return Err(field.must(&format!("a range with from 1 to {} steps", limits::SWEEP_POINTS)));
    }

    let node = |index: usize| Node::new(tidy(from + index as f64 * step), field.place());
    Ok((0..=steps as usize).map(node).collect())
}

/// The number as it would have been typed.
fn tidy(number: f64) -> Value {
    let number = as_typed(number, DECIMALS);

    if number.fract() == 0.0 && number.abs() < EXACT_INTEGERS {
        Value::Integer(number as i64)
    } else {
        Value::Number(number)
    }
}
