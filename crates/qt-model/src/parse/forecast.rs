//! The table `[forecast]`, and the file that it names.

use qt_trace::{Forecast, Monitoring};

use super::context::Context;
use super::field::Field;
use super::log::{options, path_in, scale};
use crate::edge;
use crate::error::Error;
use crate::error::log::LogProblem;
use crate::error::of_forecast::ForecastProblem;
use crate::place::Place;
use crate::remark::note::Note;
use crate::remark::of_forecast::ForecastNote;
use crate::spec::Spec;
use crate::spec::keys::key::Key;
use crate::spec::keys::{law, log, question, queue, root};
use crate::vocabulary::rules::{FILLINGS, MEANINGS};

pub(super) fn forecast(
    spec: &Spec,
    table: &Field,
    context: &mut Context,
) -> Result<Forecast, Error> {
    let path = path_in(spec, &table.need(log::forecast::PATH)?)?;
    let file = edge::open(&path)?;
    let mut options = options(table)?;
    options.staff_column = table.optional(log::forecast::STAFF_COLUMN, Field::text)?;
    options.monitoring = monitoring(&Field::top(&spec.top))?;
    let volumes = table.optional(log::forecast::VOLUME_COLUMN, Field::text)?;

    let mut forecast = Forecast::read(file, &options, volumes.as_deref())
        .map_err(|error| Error::from(error).at(&Place::path(&path)))?;

    if forecast.intervals.iter().all(|interval| interval.volume == 0.0) {
        return Err(Error::new(ForecastProblem::NoVolume).at(&Place::path(&path)));
    }
    if let Some(field) = table.get(log::SCALE)
        && field.text().is_ok_and(|text| text.trim().starts_with('+'))
    {
        return Err(field.must("a factor, such as 1.1 or 110% for a tenth more"));
    }
    if let Some(scale) = scale(table)? {
        for interval in &mut forecast.intervals {
            interval.volume *= scale;
        }
        context.remarks.note(Note::OfSchedule(ForecastNote::Scaled { scale }));
    }

    if let Some(other) = other_traffic(&Field::top(&spec.top), &forecast) {
        return Err(other.refuse(LogProblem::BesideForecast { key: other.path.clone() }));
    }
    context.admit_data("the forecast")?;
    Ok(forecast)
}

/// How to read a file from monitoring.
pub(super) fn monitoring(top: &Field) -> Result<Monitoring, Error> {
    let table = top.table(root::FORECAST);
    let gaps = table.optional(log::forecast::GAPS, |gaps| gaps.choice(&FILLINGS))?;

    // A window that is no time with a unit is refused with the rest of the question.
    let window = top.table(root::SIZE).get(question::size::WINDOW).and_then(|it| it.time().ok());

    Ok(Monitoring {
        values: table.optional(log::forecast::VALUES, |values| values.choice(&MEANINGS))?,
        gaps: gaps.unwrap_or_default(),
        window: window.filter(|it| it.has_unit && it.value > 0.0).map(|window| window.value),
        latency_unit: top.table(root::SERVICE).optional(law::UNIT, Field::unit)?,
    })
}

pub(super) fn has_handling_times(forecast: &Forecast) -> bool {
    forecast.intervals.iter().any(|interval| interval.handling_time.is_some())
}

/// The first key that says what the forecast says.
fn other_traffic<'a>(top: &Field<'a>, forecast: &Forecast) -> Option<Field<'a>> {
    let mean_in = |table: Key| top.table(table).first_of(&[law::MEAN, law::RATE, law::LOAD]);

    mean_in(root::ARRIVALS)
        .or(mean_in(root::SERVICE).filter(|_| has_handling_times(forecast)))
        .or(top.first_of(&[root::LOG, root::CLASS, root::STATION, root::BIRTH_DEATH]))
        .or(top.table(root::QUEUE).get(queue::POPULATION))
}
