//! The service law from a latency histogram: that of `service.histogram`, or the forecast's own.
//!
//! The file is turned into the keys of `law = "histogram"`, and so is checked and told of as they are.

use std::borrow::Cow;

use qt_trace::{Forecast, Histogram};

use super::context::Context;
use super::field::Field;
use super::forecast::monitoring;
use super::log::{options, path_in};
use crate::edge;
use crate::error::Error;
use crate::error::of_forecast::ForecastProblem;
use crate::place::Place;
use crate::remark::note::Note;
use crate::remark::of_forecast::ForecastNote;
use crate::remark::warning::Warning;
use crate::spec::Spec;
use crate::spec::keys::key::Key;
use crate::spec::keys::law::{self, Family};
use crate::spec::keys::{log, root};
use crate::spec::tree::{Node, Value};

/// The spec with the histogram's figures in place of its file.
pub(super) fn filled_in<'a>(
    spec: &'a Spec,
    forecast: Option<&Forecast>,
    context: &mut Context,
) -> Result<Cow<'a, Spec>, Error> {
    let top = Field::top(&spec.top);
    let service = top.table(root::SERVICE);
    let own = forecast.and_then(|forecast| forecast.histogram.as_ref());
    let has_law =
        service.entries().any(|(name, _)| !law::is_a_rule(name) && name != law::UNIT.name);

    let (histogram, place) = match (service.get(law::HISTOGRAM), own) {
        (Some(file), _) => (read(spec, &file)?, file.place()),
        (None, Some(own)) if !has_law => {
            (own.clone(), top.table(root::FORECAST).need(log::forecast::PATH)?.place())
        }
        (None, own) => {
            let unused = own.map(|_| Note::OfSchedule(ForecastNote::BucketsUnused));
            context.remarks.notes.extend(unused);
            return Ok(Cow::Borrowed(spec));
        }
    };

    context.admit_data("the histogram")?;
    context.remarks.notes.extend(histogram.notes.iter().cloned().map(Note::Read));
    context.remarks.note(Note::OfSchedule(ForecastNote::LatencyIncludesWaiting));
    context.remarks.warnings.extend(histogram.warnings.iter().cloned().map(Warning::OfForecast));

    let mut filled = spec.clone();
    if let Some(table) = filled.top.child(root::SERVICE.name, place) {
        table.remove(|entry| entry.key == law::HISTOGRAM.name);

        for (key, value) in keys(&histogram, &service, place)? {
            if let Some(node) = table.child(key.name, place) {
                *node = Node::new(value, place);
            }
        }
    }
    Ok(Cow::Owned(filled))
}

fn read(spec: &Spec, file: &Field) -> Result<Histogram, Error> {
    let top = Field::top(&spec.top);
    let path = path_in(spec, file)?;

    let of_forecast = options(&top.table(root::FORECAST))?;
    let mut options = qt_trace::Options::default();
    options.conditions = of_forecast.conditions;
    options.date_order = of_forecast.date_order;
    options.duration_unit = of_forecast.duration_unit;
    options.monitoring = monitoring(&top)?;

    Histogram::read(edge::open(&path)?, &options)
        .map_err(|error| Error::from(error).at(&Place::path(&path)))
}

/// The keys that stand for a histogram which was named at this place. A flag wins over the model file.
fn keys(histogram: &Histogram, service: &Field, place: &Place) -> Result<Vec<(Key, Value)>, Error> {
    let stays = |key: Key| service.get(key).filter(|own| !place.overrules(own.place()));
    let family =
        stays(law::FAMILY).filter(|it| it.text().ok().as_deref() != Some(Family::Histogram.name()));

    if family.as_ref().is_some_and(|family| family.place().overrules(place)) {
        return Ok(Vec::new());
    }
    if let Some(other) = family.or_else(|| stays(law::BOUNDS)).or_else(|| stays(law::COUNTS)) {
        return Err(other.refuse(ForecastProblem::BesideHistogram { key: other.path.clone() }));
    }

    let time = |seconds: f64| {
        Value::Text(if seconds.is_finite() { format!("{seconds}s") } else { "inf".into() })
    };
    let list = |values: Vec<Value>| {
        Value::List(values.into_iter().map(|it| Node::new(it, place)).collect())
    };

    let mut keys = vec![
        (law::FAMILY, Value::Text(Family::Histogram.name().into())),
        (law::BOUNDS, list(histogram.bounds.iter().copied().map(time).collect())),
        (law::COUNTS, list(histogram.counts.iter().copied().map(Value::Number).collect())),
    ];
    let has_mean = stays(law::MEAN).or_else(|| stays(law::RATE)).is_some();
    keys.extend(histogram.mean.filter(|_| !has_mean).map(|mean| (law::MEAN, time(mean))));
    Ok(keys)
}
