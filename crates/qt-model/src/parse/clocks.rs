//! The tables that make a rate follow the clock, or the number present.

use qt_analytic::MAX_LEVELS;
use qt_des::{Schedule, Speed};

use super::context::Context;
use super::field::Field;
use crate::error::Error;
use crate::error::law::LawProblem;
use crate::limits;
use crate::spec::keys::law::{factors, speed};
use crate::spec::keys::queue::shifts;
use crate::system::rules::Servers;
use crate::units::read::Measure;
use crate::units::text::{DAY, HOUR, MINUTE};
use crate::vocabulary::rules::{SHIFT_ENDS, Side};

/// `queue.schedule`
pub(super) fn shifts(table: &Field, context: &mut Context) -> Result<Servers, Error> {
    let shifts = schedule(table, table.need(shifts::SERVERS)?.each(on_duty)?, context)?;
    let at_end = table.optional(shifts::AT_END, |rule| rule.choice(&SHIFT_ENDS))?;

    Ok(Servers::Scheduled { shifts, at_end: at_end.unwrap_or_default() })
}

fn on_duty(field: &Field) -> Result<f64, Error> {
    if field.is_unlimited() {
        return Ok(Schedule::UNLIMITED);
    }

    field.count(0, limits::SERVERS).map(|count| count as f64).map_err(|_| {
        field.must(&format!("a whole number from 0 to {}, or \"unlimited\"", limits::SERVERS))
    })
}

/// `arrivals.schedule`
pub(super) fn arrival_factors(table: &Field, context: &mut Context) -> Result<Schedule, Error> {
    let fits = |factor| factor == 0.0 || limits::FACTORS.contains(&factor);
    let factor = |factor: &Field| factor.such_that(fits, "a factor of 0 or more");

    schedule(table, table.need(factors::FACTOR)?.each(factor)?, context)
}

fn schedule(table: &Field, values: Vec<f64>, context: &mut Context) -> Result<Schedule, Error> {
    let length = table.need(factors::LENGTH)?;
    let lengths = length.each(|length| context.duration(length))?;
    if lengths.len() != 1 && lengths.len() != values.len() {
        return Err(
            length.must(&format!("one time, or one for each of the {} steps", values.len()))
        );
    }

    let start = table.optional(factors::START, |field| start(field, context))?;
    let steps: Vec<(f64, f64)> = lengths.into_iter().cycle().zip(values).collect();

    Schedule::new(&steps)
        .and_then(|schedule| schedule.starting_at(-start.unwrap_or(0.0)))
        .map_err(|why| table.refuse(LawProblem::BadSchedule { table: table.path.clone(), why }))
}

/// A time of day, or a length of time from 0.
fn start(field: &Field, context: &mut Context) -> Result<f64, Error> {
    let text = field.text()?;
    let start = if text.contains(':') {
        time_of_day(&text).map(Measure::with_unit)
    } else {
        Measure::time(&text).filter(|start| (0.0..=*limits::TIMES.end()).contains(&start.value))
    };

    let expected = "a time of day, such as \"07:00\", or a time from 0, such as \"7h\"";
    context.admit(field, start.ok_or_else(|| field.must(expected))?)
}

/// The seconds from midnight to `7:00` or `07:00:30`.
pub(super) fn time_of_day(text: &str) -> Option<f64> {
    let number = |part: &str| part.parse::<u8>().ok().map(f64::from);
    let parts: Vec<f64> = text.trim().split(':').map(number).collect::<Option<_>>()?;

    let (hours, minutes, seconds) = match parts[..] {
        [hours, minutes] => (hours, minutes, 0.0),
        [hours, minutes, seconds] => (hours, minutes, seconds),
        _ => return None,
    };

    let time = hours * HOUR + minutes * MINUTE + seconds;
    (minutes * MINUTE < HOUR && seconds < MINUTE && time <= DAY).then_some(time)
}

/// `arrivals.speed` or `service.speed`. Only the clock of the arrivals may stop.
pub(super) fn speed(table: &Field, side: Side) -> Result<Speed, Error> {
    let at = table.need(speed::AT)?;
    let factor = table.need(speed::FACTOR)?;

    let levels = at.each(|level| level.count(0, MAX_LEVELS))?;
    let factors = factor.each(|factor| {
        let stops = side == Side::Arrivals && factor.number()? == 0.0;
        if stops { Ok(0.0) } else { factor.positive() }
    })?;

    if levels.is_empty() || !levels.is_sorted_by(|lower, higher| lower < higher) {
        return Err(at.must("a list of rising numbers"));
    }
    if factors.len() != levels.len() || factors[0] == 0.0 {
        return Err(factor.must(&format!("as long as `at` ({}), and start above 0", levels.len())));
    }
    Ok(Speed::new(levels.into_iter().zip(factors).collect())?)
}
