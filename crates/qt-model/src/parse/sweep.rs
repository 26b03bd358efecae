//! The table `[sweep]` or `[tune]`, as keys with their lists of values.

use super::field::Field;
use crate::error::Error;
use crate::error::key::KeyProblem;
use crate::limits;
use crate::spec::edit::overlap;
use crate::spec::keys::key::Key;
use crate::spec::keys::root;
use crate::spec::swept::{self, FROM, STEP, TO};
use crate::spec::tree::{Entry, Node, Value};
use crate::units::text::{HOUR, MINUTE, as_typed};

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
pub(crate) fn path_of(grid: Key, key: &str) -> String {
    format!("{}.{key:?}", grid.name)
}

pub(crate) fn axes(top: &Node, grid: Key) -> Result<Vec<Axis>, Error> {
    let mut axes: Vec<Axis> = Vec::new();
    let mut points: usize = 1;

    for Entry { key, node } in swept::entries(top, grid) {
        let field = Field { path: path_of(grid, &key), node: &node };
        let values = values(&field, grid)?;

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

fn values(field: &Field, grid: Key) -> Result<Vec<Node>, Error> {
    let is_of_range = |entry: &Entry| [FROM, TO, STEP].contains(&entry.key.as_str());

    match &field.node.value {
        Value::List(items) if !items.is_empty() => Ok(items.clone()),
        Value::Table(entries) if entries.iter().all(is_of_range) => range(field, grid),
        _ => {
            Err(field.must("a list of values, or a range such as { from = 1, to = 10, step = 1 }"))
        }
    }
}

fn range(field: &Field, grid: Key) -> Result<Vec<Node>, Error> {
    let is_of_times = field.entries().any(|(_, end)| end.time().is_ok_and(|it| it.has_unit));
    let read = |end: Field| if is_of_times { seconds(&end) } else { end.number() };

    let from = read(field.need_named(FROM)?)?;
    let to = read(field.need_named(TO)?)?;
    let step = match field.named(STEP) {
        None if !is_of_times => 1.0,
        _ => read(field.need_named(STEP)?)?,
    };

    let steps = (to - from) / step + ROUNDING;
    if !(0.0..limits::SWEEP_POINTS as f64).contains(&steps) {
        return Err(field.must(&format!("a range with from 1 to {} steps", limits::SWEEP_POINTS)));
    }

    // To an autoscaler "70%" need not be what 0.7 is. The points of a sweep are promised as numbers.
    let is_in_percent =
        grid == root::TUNE && field.need_named(FROM)?.text()?.trim_end().ends_with('%');

    let value = match () {
        () if is_of_times => time,
        () if is_in_percent => percentage,
        () => tidy,
    };
    let node = |index: usize| Node::new(value(from + index as f64 * step), field.place());
    Ok((0..=steps as usize).map(node).collect())
}

fn seconds(field: &Field) -> Result<f64, Error> {
    let time = field.time().ok().filter(|time| time.has_unit || time.value == 0.0);

    time.map(|it| it.value)
        .ok_or_else(|| field.must("a time with a unit, as the range's others are"))
}

/// The seconds as they would have been typed: in the largest unit of which they are a whole number.
fn time(seconds: f64) -> Value {
    let in_unit = |(name, unit): (&str, f64)| (as_typed(seconds / unit, DECIMALS), name.to_owned());
    let mut readings = [("h", HOUR), ("min", MINUTE)].into_iter().map(in_unit);

    let whole = readings.find(|(count, _)| count.fract() == 0.0 && *count > 0.0);
    let (count, unit) = whole.unwrap_or_else(|| in_unit(("s", 1.0)));
    Value::Text(format!("{count}{unit}"))
}

fn percentage(share: f64) -> Value {
    Value::Text(format!("{}%", as_typed(100.0 * share, DECIMALS)))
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
