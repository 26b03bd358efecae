//! The table `[batching]`, and the queue of a model that has it.

use std::borrow::Cow;

use qt_des::fleet::batching::{Costs, Given, Server};
use qt_dist::Law;
use qt_trace::{Forecast, TokenUse};

use super::context::Context;
use super::field::Field;
use super::forecast::has_handling_times;
use super::replaced::is_flagged;
use super::tokens::{self, Requests};
use super::{queue, time};
use crate::error::Error;
use crate::error::of_batching::BatchingProblem;
use crate::error::of_fleet::FleetProblem;
use crate::limits;
use crate::remark::of_batching::{BatchingNote, BatchingWarning};
use crate::scenario::queue::DraftQueue;
use crate::scenario::traffic::{Service, Traffic};
use crate::spec::Spec;
use crate::spec::keys::batching::{BUDGET, MEMORY, PER_CONTEXT, PER_TOKEN, SLOTS, STEP};
use crate::spec::keys::key::Key;
use crate::spec::keys::{self, root};
use crate::system::batching::Batching;

/// The keys of `[log]` that only a language model's log has.
const TOKEN_COLUMNS: [Key; 3] =
    [keys::log::INPUT_COLUMN, keys::log::OUTPUT_COLUMN, keys::log::TTFT_COLUMN];

/// Those that speak of servers who each take one job at a time.
const OF_PLAIN_SERVERS: [Key; 7] = [
    keys::log::END_COLUMN,
    keys::log::SERVED_BY,
    keys::log::WAIT_COLUMN,
    keys::log::START_COLUMN,
    keys::log::OUTCOME_COLUMN,
    keys::log::SERVER_COLUMN,
    keys::log::WIDTH_COLUMN,
];

/// The keys of `[arrivals]` that say how many come.
const RATES: [Key; 3] = [keys::law::RATE, keys::law::MEAN, keys::law::LOAD];

/// A queue before language-model servers.
pub(super) struct Served {
    pub queue: DraftQueue,
    pub batching: Batching,
}

/// The spec without what gives way in the file that a fit writes: `[service]` to `[batching]`, and the
/// arrivals' rate to a forecast that a flag names. What a flag has set never gives way.
pub(super) fn without_replaced<'a>(spec: &'a Spec, context: &mut Context) -> Cow<'a, Spec> {
    let top = Field::top(&spec.top);
    let mut kept = Cow::Borrowed(spec);
    let Some(server) = top.get(root::BATCHING) else { return kept };

    let is_of_file = |field: &Field| !is_flagged(field);
    if !server.place().is_flag() && top.get(root::SERVICE).is_some_and(|it| is_of_file(&it)) {
        kept.to_mut().top.remove(|entry| entry.key == root::SERVICE.name);
        context.remarks.note(BatchingNote::ServiceUnused.into());
    }

    let forecast = top.table(root::FORECAST).get(keys::log::forecast::PATH);
    let rate = top.table(root::ARRIVALS).first_of(&RATES);
    if let Some(rate) = rate.filter(is_of_file)
        && forecast.is_some_and(|path| is_flagged(&path))
        && let Some(arrivals) = kept.to_mut().top.child(root::ARRIVALS.name, rate.place())
    {
        arrivals.remove(|it| RATES.iter().any(|key| key.name == it.key));
        context.remarks.note(BatchingNote::ForecastReplaces { key: rate.path }.into());
    }
    kept
}

/// None for a model without `[batching]`.
pub(super) fn served(
    spec: &Spec,
    forecast: Option<&Forecast>,
    context: &mut Context,
) -> Result<Option<Served>, Error> {
    let top = Field::top(&spec.top);
    if !top.has(root::BATCHING) {
        let stray = top.get(root::TOKENS).or(top.table(root::LOG).first_of(&TOKEN_COLUMNS));
        let refusal =
            |it: Field| it.refuse(BatchingProblem::WithoutBatching { key: it.path.clone() });
        return stray.map(refusal).map_or(Ok(None), Err);
    }

    check_company(&top)?;
    if forecast.is_some_and(has_handling_times) {
        return Err(Error::new(BatchingProblem::HandlingTimes));
    }

    let server = server(&top, context)?;
    let is_backlogged = forecast.is_none() && time::has_backlog(&top);
    let spec = if is_backlogged { &time::without_zero_rate(spec) } else { spec };

    let needs_rate = forecast.is_none() && !is_backlogged;
    let Requests { arrivals, tokens } = tokens::requests(spec, &server, needs_rate, context)?;
    let batching = Batching::new(server, tokens);

    let service = Service::Known(Law::deterministic(batching.nominal_service())?);
    let traffic = Traffic::Single { arrivals, service };
    let mut queue = queue::queue(&Field::top(&spec.top), traffic, context)?;
    if is_backlogged {
        time::stop_arrivals(&mut queue, context)?;
    }
    Ok(Some(Served { queue, batching }))
}

fn check_company(top: &Field) -> Result<(), Error> {
    if let Some(other) = top.first_of(&[root::STATION, root::NETWORK, root::BIRTH_DEATH]) {
        return Err(other.refuse(FleetProblem::NotAQueue { table: other.path.clone() }));
    }
    if let Some(other) = top.first_of(&[root::SERVICE, root::CLASS]) {
        return Err(other.refuse(BatchingProblem::Beside { key: format!("[{}]", other.path) }));
    }
    check_log(top)
}

/// A log is fitted as a language model's run if the model says so; and if its columns do, unless the
/// model speaks of plain servers, or of another speed than that of the measurements.
pub(super) fn use_in_a_fit(top: &Field) -> Result<TokenUse, Error> {
    let table = top.table(root::LOG);
    let servers = top.table(root::QUEUE).get(keys::queue::SERVERS);

    if top.has(root::BATCHING) || table.first_of(&TOKEN_COLUMNS).is_some() {
        if let Some(servers) = servers {
            return Err(servers.refuse(BatchingProblem::Beside { key: servers.path.clone() }));
        }
        return check_log(top).map(|()| TokenUse::Measured);
    }

    let of_plain = table
        .first_of(&OF_PLAIN_SERVERS)
        .or(table.first_of(&[keys::log::DURATION_COLUMN, keys::log::SCALE]));
    Ok(if servers.or(of_plain).is_some() { TokenUse::Unread } else { TokenUse::IfMeasured })
}

fn check_log(top: &Field) -> Result<(), Error> {
    match top.table(root::LOG).first_of(&OF_PLAIN_SERVERS) {
        Some(other) => Err(other.refuse(BatchingProblem::Beside { key: other.path.clone() })),
        None => Ok(()),
    }
}

/// What the model says of its server.
pub(super) fn given(top: &Field, context: &mut Context) -> Result<Given, Error> {
    let table = top.table(root::BATCHING);
    let slots = slots(top, context)?;
    let mut cost = |key| table.optional(key, |time| context.pause(time));

    Ok(Given {
        slots,
        budget: table.optional(BUDGET, |count| count.long_count(1, limits::TOKENS))?,
        memory: table.optional(MEMORY, memory)?,
        step: cost(STEP)?,
        per_token: cost(PER_TOKEN)?,
        per_context: cost(PER_CONTEXT)?,
    })
}

/// Both tables may give a replica's slots. The server's own hold, unless a flag has set the fleet's.
fn slots(top: &Field, context: &mut Context) -> Result<Option<usize>, Error> {
    let count = |field: &Field| field.count(1, limits::SLOTS);
    let of_server = top.table(root::BATCHING).get(SLOTS);
    let of_fleet = top.table(root::FLEET).get(keys::fleet::SLOTS);

    let (Some(own), Some(other)) = (&of_server, &of_fleet) else {
        return of_server.or(of_fleet).as_ref().map(count).transpose();
    };
    if other.place().overrules(own.place()) {
        return count(other).map(Some);
    }

    let own = count(own)?;
    let of_fleet = count(other)?;
    if own != of_fleet {
        context.remarks.warn(BatchingWarning::TwoSlots { of_fleet, own }.into());
    }
    Ok(Some(own))
}

/// None if it is unlimited.
fn memory(field: &Field) -> Result<Option<u64>, Error> {
    /// One token in, and one out.
    const LEAST: u64 = 2;

    (!field.is_unlimited()).then(|| field.long_count(LEAST, limits::TOKENS)).transpose()
}

/// The server, with the usual value wherever none is given.
pub(super) fn server(top: &Field, context: &mut Context) -> Result<Server, Error> {
    let given = given(top, context)?;
    let server = given.or_usual();
    if server.costs == Costs::default() {
        return Err(top.table(root::BATCHING).refuse(BatchingProblem::NoCosts));
    }

    let defaults = [
        (given.slots.is_none(), BatchingNote::UsualSlots { slots: server.slots }),
        (given.budget.is_none(), BatchingNote::UsualBudget { budget: server.budget }),
        (given.step.is_none(), BatchingNote::NoCost { key: STEP.name }),
        (given.per_token.is_none(), BatchingNote::NoCost { key: PER_TOKEN.name }),
        (given.per_context.is_none(), BatchingNote::NoCost { key: PER_CONTEXT.name }),
    ];
    for (_, note) in defaults.into_iter().filter(|(is_taken, _)| *is_taken) {
        context.remarks.note(note.into());
    }
    Ok(server)
}
