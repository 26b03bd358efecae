//! From a [`Spec`] to a [`Scenario`]: every key is checked, and every value put in base units.

pub(crate) mod alone;
mod autoscaler;
mod batch;
mod batching;
mod birth_death;
pub(crate) mod check;
mod client;
mod clocks;
mod context;
mod family;
pub(crate) mod field;
mod fleet;
mod forecast;
mod kendall;
mod latency;
mod law;
mod log;
mod measured;
mod network;
mod patience;
mod question;
mod queue;
mod replaced;
mod room;
mod routing;
mod settings;
mod shift;
mod source;
mod station;
pub(crate) mod sweep;
mod time;
mod tokens;
mod traffic;
mod treatment;
pub(crate) mod tune;

use std::sync::Arc;

use qt_trace::Forecast;

use self::batching::Served;
use self::context::Context;
use self::field::Field;
use crate::error::Error;
use crate::scenario::queue::DraftQueue;
use crate::scenario::{Scenario, Subject};
use crate::spec::Spec;
use crate::spec::keys::root;
use crate::vocabulary::vary::Vary;

pub(crate) fn scenario(spec: &Spec) -> Result<Scenario, Error> {
    let Some(notation) = &spec.kendall else { return from_keys(spec) };

    let scenario = from_keys(&kendall::complete(spec, notation)?)?;
    kendall::check(scenario.subject.queue()?, notation)?;
    Ok(scenario)
}

fn from_keys(spec: &Spec) -> Result<Scenario, Error> {
    check::keys(&Field::top(&spec.top))?;

    let mut context = Context::new(spec.in_seconds);
    let spec = &*batching::without_replaced(spec, &mut context);
    let top = Field::top(&spec.top);

    let forecast =
        top.optional(root::FORECAST, |table| forecast::forecast(spec, table, &mut context))?;
    let (mut subject, batching) = match batching::served(spec, forecast.as_ref(), &mut context)? {
        Some(Served { queue, batching }) => (queue.into(), Some(batching)),
        None => {
            let spec = latency::filled_in(spec, forecast.as_ref(), &mut context)?;
            (subject(&spec, forecast.as_ref(), &mut context)?, None)
        }
    };
    let volume_cv = time::volume_cv(&top)?;
    time::apply(&top, &mut subject)?;

    let fleet = fleet::fleet(spec, batching, &mut context)?;
    let timing = time::timing(&top, &mut context)?;
    let goal = question::goal(&top, &mut context)?;
    let output = question::output(&top, spec.is_swept, &mut context)?;

    let of_targets = goal.targets.iter().map(|target| &target.metric);
    fleet::check_metrics(fleet.as_ref(), output.metrics.iter().chain(of_targets))?;

    Ok(Scenario {
        title: top.optional(root::TITLE, Field::text)?,
        timed: context.timed(),
        subject,
        fleet,
        forecast: forecast.map(Arc::new),
        timing,
        volume_cv,
        settings: settings::settings(&top)?,
        goal,
        output,
        remarks: context.remarks,
    })
}

fn subject(
    spec: &Spec,
    forecast: Option<&Forecast>,
    context: &mut Context,
) -> Result<Subject, Error> {
    let top = Field::top(&spec.top);
    batch::check_company(&top)?;

    if top.has(root::STATION) || top.has(root::NETWORK) {
        return network::network(&top, context).map(Subject::Network);
    }
    if let Some(table) = top.get(root::BIRTH_DEATH) {
        return Ok(birth_death::queue(&top, &table, context)?.into());
    }

    let traffic = match forecast {
        Some(forecast) => traffic::of_forecast(&top, forecast, context)?,
        None if time::has_backlog(&top) => return Ok(backlogged(spec, context)?.into()),
        None => traffic::traffic(spec, question::vary(&top)?, context)?,
    };
    Ok(queue::queue(&top, traffic, context)?.into())
}

/// A queue that starts with a backlog needs no arrival rate.
fn backlogged(spec: &Spec, context: &mut Context) -> Result<DraftQueue, Error> {
    let spec = time::without_zero_rate(spec);
    let traffic = traffic::traffic(&spec, Vary::ArrivalRate, context)?;

    let mut queue = queue::queue(&Field::top(&spec.top), traffic, context)?;
    time::stop_arrivals(&mut queue, context)?;
    Ok(queue)
}
