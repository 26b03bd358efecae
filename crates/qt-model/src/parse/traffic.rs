//! The traffic of a single queue: from `[arrivals]` and `[service]`, a log, a forecast, or classes.

use qt_trace::{Expect, Forecast, TokenUse};

use super::context::Context;
use super::field::Field;
use super::forecast::has_handling_times;
use super::law::{self, NO_FLAGS, Parsed, Scale, WithoutMean};
use super::log::{self, Sides};
use super::station::{Named, named};
use crate::error::Error;
use crate::error::log::LogProblem;
use crate::error::of_forecast::ForecastProblem;
use crate::error::queue::QueueProblem;
use crate::limits;
use crate::remark::of_log::LogWarning;
use crate::remark::warning::Warning;
use crate::scenario::replay::marks::has_wide_jobs;
use crate::scenario::traffic::{Arrivals, Service, Traffic};
use crate::spec::Spec;
use crate::spec::keys::log::PATH;
use crate::spec::keys::queue::class;
use crate::spec::keys::root;
use crate::system::workload::Class;
use crate::vocabulary::vary::Vary;

const SERVICE_FLAGS: WithoutMean = WithoutMean::Refuse { flags: " (--service-mean)" };

const SERVICE_FLAGS_BESIDE_A_FORECAST: WithoutMean = WithoutMean::Refuse {
    flags: " (--aht or --service-mean), or a column of handling times (--duration-column)",
};

pub(super) const ARRIVAL_FLAGS: WithoutMean =
    WithoutMean::Refuse { flags: ", or a load (--arrival-rate or --load), or a log (--log)" };

const ARRIVAL_FLAGS_BESIDE_A_LOG: WithoutMean = WithoutMean::Refuse {
    flags: ", or a load (--arrival-rate or --load), or else nothing, to use the log's own times",
};

/// The traffic where there is no forecast. A rate that a sizing is to find need not be given.
pub(super) fn traffic(spec: &Spec, vary: Vary, context: &mut Context) -> Result<Traffic, Error> {
    let top = Field::top(&spec.top);
    if let Some(list) = top.get(root::CLASS) {
        return classes(&top, &list, context).map(Traffic::Classes);
    }

    let logged = top.optional(root::LOG, |table| logged(spec, table, context))?;
    let without_rate = match (&logged, vary) {
        (Some(_), _) => ARRIVAL_FLAGS_BESIDE_A_LOG,
        (None, Vary::Servers | Vary::Replicas | Vary::Capacity) => ARRIVAL_FLAGS,
        (None, Vary::ArrivalRate) => WithoutMean::TakeShape,
    };
    let logged = logged.unwrap_or_default();

    let arrivals = match logged.arrivals {
        Some(log) => Arrivals::Logged(log),
        None => arrivals(law::process(&top.table(root::ARRIVALS), without_rate, context)?),
    };
    let service = match logged.service {
        Some(log) => Service::Logged(log),
        None => Service::Known(law::service(&top.table(root::SERVICE), SERVICE_FLAGS, context)?),
    };
    Ok(Traffic::Single { arrivals, service })
}

/// The shapes that a forecast scales in each interval.
pub(super) fn of_forecast(
    top: &Field,
    forecast: &Forecast,
    context: &mut Context,
) -> Result<Traffic, Error> {
    let shape = law::process(&top.table(root::ARRIVALS), WithoutMean::TakeShape, context)?.process;

    let table = top.table(root::SERVICE);
    let service = if has_handling_times(forecast) {
        Service::Hole { shape: law::service(&table, WithoutMean::TakeShape, context)? }
    } else if !law::is_described(&table) && forecast.is_measured {
        return Err(Error::new(ForecastProblem::NoLatency));
    } else if !law::is_described(&table) && !forecast.warnings.is_empty() {
        // With no answer to carry them, the reader's doubts may be all that says why.
        return Err(Error::new(LogProblem::NoHandlingTimes { doubts: forecast.warnings.clone() }));
    } else {
        Service::Known(law::service(&table, SERVICE_FLAGS_BESIDE_A_FORECAST, context)?)
    };

    Ok(Traffic::Single { arrivals: Arrivals::Hole { shape }, service })
}

pub(super) fn arrivals(Parsed { process, scale }: Parsed) -> Arrivals {
    match scale {
        Scale::Own => Arrivals::Known(process),
        Scale::Load(load) => Arrivals::AtLoad { shape: process, load },
        Scale::Open => Arrivals::Hole { shape: process },
    }
}

/// The log gives the sides that have no table.
fn logged(spec: &Spec, table: &Field, context: &mut Context) -> Result<Sides, Error> {
    let top = Field::top(&spec.top);
    let has_arrivals = law::is_described(&top.table(root::ARRIVALS));
    let has_service = law::is_described(&top.table(root::SERVICE));

    let expect = match (has_arrivals, has_service) {
        (false, false) => Expect::Both,
        (true, false) => Expect::Durations,
        (false, true) => Expect::Arrivals,
        (true, true) if table.has(PATH) => return Err(table.refuse(LogProblem::NothingToAdd)),
        (true, true) => return Err(table.refuse(LogProblem::KeysWithoutLog)),
    };

    let logged = log::log(spec, table, context, expect, TokenUse::Unread)?;
    let log = &logged.data.log;
    if has_arrivals && (log.has_unread_times() || log.has_arrivals()) {
        context.remarks.warn(Warning::LogTimesUnused);
    }
    if has_arrivals && (has_wide_jobs(&logged) || log.details_read().classes) {
        context.remarks.warn(LogWarning::MarksUnused.into());
    }
    log::sides(&logged, expect)
}

fn classes(top: &Field, list: &Field, context: &mut Context) -> Result<Vec<Class>, Error> {
    let laws = [root::ARRIVALS, root::SERVICE].into_iter().filter_map(|key| top.get(key));
    if let Some(other) = laws.filter(law::is_described).chain(top.get(root::LOG)).next() {
        return Err(other.refuse(QueueProblem::BesideClasses { table: other.path.clone() }));
    }

    let mut classes = Vec::new();
    for Named { name, table } in named(list, limits::CLASSES)? {
        let arrivals = table.need(class::ARRIVALS)?;
        let service = table.need(class::SERVICE)?;

        classes.push(Class {
            name,
            arrivals: law::stream(&arrivals, context)?,
            service: law::time(&service, NO_FLAGS, context)?,
        });
    }
    Ok(classes)
}
