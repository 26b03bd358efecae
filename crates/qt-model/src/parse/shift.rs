//! The tables `[[shift]]`.

use std::ops::{Range, RangeInclusive};

use super::clocks::time_of_day;
use super::context::Context;
use super::field::Field;
use super::station::{Named, named};
use crate::error::Error;
use crate::error::of_shifts::ShiftProblem;
use crate::limits;
use crate::scenario::shift::Shift;
use crate::spec::keys::root;
use crate::spec::keys::shift::{BREAKS, COST, DAYS, LENGTH, MOST, STARTS, pause, range};
use crate::units::text::{DAY, HOUR, MINUTE};

/// Of a shift, a break or a step. A longer shift would meet itself on the next day.
const LENGTHS: RangeInclusive<f64> = MINUTE..=DAY;

/// A cost is one of these, or 0. Beyond them the solver's tolerances would hide a difference.
const COSTS: RangeInclusive<f64> = 1e-3..=1e9;

/// A range reaches its end if it comes within this share of a step.
const ROUNDING: f64 = 1e-9;

pub(super) fn shifts(top: &Field, context: &mut Context) -> Result<Vec<Shift>, Error> {
    let Some(list) = top.get(root::SHIFT) else { return Ok(Vec::new()) };
    let mut shifts = Vec::new();
    let mut choices = 0;

    for table in named(&list, limits::SHIFTS)? {
        let shift = shift(&table, context)?;

        choices += shift.starts.len() * shift.ways.len();
        if choices > limits::SHIFTS {
            return Err(table.table.refuse(ShiftProblem::TooManyInADay));
        }
        shifts.push(shift);
    }
    Ok(shifts)
}

fn shift(Named { name, table }: &Named, context: &mut Context) -> Result<Shift, Error> {
    let length = length(&table.need(LENGTH)?, context)?;
    let ways = table.optional(BREAKS, |list| ways(list, length, context))?;

    let cost = |field: &Field| {
        let fits = |cost| cost == 0.0 || COSTS.contains(&cost);
        field.such_that(fits, "0, or a number from 0.001 to 1e9")
    };
    let days = |field: &Field| {
        let expected = "weekdays such as \"mon-fri\" or \"sat,sun\"";
        qt_trace::weekdays(&field.text().map_err(|_| field.must(expected))?)
            .ok_or_else(|| field.must(expected))
    };

    Ok(Shift {
        name: name.clone(),
        length,
        starts: starts(&table.need(STARTS)?, context)?,
        ways: ways.unwrap_or_else(|| vec![Vec::new()]),
        cost: table.optional(COST, cost)?.unwrap_or(length / HOUR),
        most: table.optional(MOST, |most| most.long_count(0, limits::SERVERS as u64))?,
        days: table.optional(DAYS, days)?,
    })
}

fn length(field: &Field, context: &mut Context) -> Result<f64, Error> {
    let time = field.time().ok().filter(|time| time.has_unit && LENGTHS.contains(&time.value));
    let expected = "a time from 1min to 24h with its unit, such as \"8h\" or \"30min\"";

    Ok(context.admit(field, time.ok_or_else(|| field.must(expected))?)?.round())
}

fn starts(field: &Field, context: &mut Context) -> Result<Vec<f64>, Error> {
    let start = |field: &Field| {
        let time = field.text().ok().and_then(|text| time_of_day(&text));
        time.ok_or_else(|| field.must("a time of day, such as \"06:00\""))
    };

    // A range such as 22:00 to 02:00 passes midnight.
    let times = times(field, start, DAY, context)?;
    let mut starts: Vec<f64> = times.into_iter().map(|time| time % DAY).collect();

    starts.sort_by(f64::total_cmp);
    starts.dedup();
    Ok(starts)
}

/// A list of times, or a range of them. An end that comes before its start is moved on by `period`.
fn times(
    field: &Field,
    read: impl Fn(&Field) -> Result<f64, Error>,
    period: f64,
    context: &mut Context,
) -> Result<Vec<f64>, Error> {
    if field.node.entries().is_empty() {
        let times = Some(field.each(read)?).filter(|times| !times.is_empty());
        return times.ok_or_else(|| field.must("at least one time"));
    }

    let from = read(&field.need(range::FROM)?)?;
    let end = field.need(range::TO)?;
    let to = read(&end)?;
    let step = length(&field.need(range::STEP)?, context)?;

    let span = if to < from { to + period - from } else { to - from };
    if span < 0.0 {
        return Err(end.must("no earlier than `from`"));
    }

    let steps = (span / step + ROUNDING) as u32;
    Ok((0..=steps).map(|index| from + f64::from(index) * step).collect())
}

/// Each way to take all the breaks, with none of them in another.
fn ways(list: &Field, length: f64, context: &mut Context) -> Result<Vec<Vec<Range<f64>>>, Error> {
    let mut ways: Vec<Vec<Range<f64>>> = vec![Vec::new()];

    for table in list.items() {
        let places = places(&table, length, context)?;
        let mut longer = Vec::new();

        for way in &ways {
            let is_free = |place: &&Range<f64>| {
                way.iter().all(|other| place.end <= other.start || other.end <= place.start)
            };
            for place in places.iter().filter(is_free) {
                let mut way = way.clone();
                way.insert(way.partition_point(|other| other.start < place.start), place.clone());
                longer.push(way);
            }

            if longer.len() > limits::SHIFTS {
                return Err(table.refuse(ShiftProblem::TooManyInADay));
            }
        }

        if longer.is_empty() {
            return Err(table.refuse(ShiftProblem::BreaksOverlap { key: table.path.clone() }));
        }
        ways = longer;
    }
    Ok(ways)
}

/// Where one break may fall in a shift of this length.
fn places(table: &Field, shift: f64, context: &mut Context) -> Result<Vec<Range<f64>>, Error> {
    let after = |field: &Field| {
        let time = field.time().ok().filter(|time| time.has_unit && time.value <= DAY);
        let expected = "a time from the shift's start, such as \"4h\"";
        time.map(|time| time.value.round()).ok_or_else(|| field.must(expected))
    };

    let length = length(&table.need(pause::LENGTH)?, context)?;
    let mut starts = times(&table.need(pause::AFTER)?, after, 0.0, context)?;
    starts.sort_by(f64::total_cmp);
    starts.dedup();

    if let Some(end) = starts.last().map(|start| start + length).filter(|&end| end > shift) {
        let key = table.path.clone();
        return Err(table.refuse(ShiftProblem::BreakPastTheEnd { key, end, shift }));
    }
    Ok(starts.into_iter().map(|start| start..start + length).collect())
}
