//! The table `[batching]`, and the queue of a model that has it.

use qt_des::fleet::batching::{Costs, Server};
use qt_dist::Law;
use qt_trace::Forecast;

use super::context::Context;
use super::field::Field;
use super::forecast::has_handling_times;
use super::tokens::{self, Requests};
use super::{log, queue, time};
use crate::error::Error;
use crate::error::of_batching::BatchingProblem;
use crate::error::of_fleet::FleetProblem;
use crate::limits;
use crate::remark::of_batching::BatchingNote;
use crate::scenario::queue::DraftQueue;
use crate::scenario::traffic::{Service, Traffic};
use crate::spec::Spec;
use crate::spec::keys::batching::{BUDGET, MEMORY, PER_CONTEXT, PER_TOKEN, SLOTS, STEP};
use crate::spec::keys::key::Key;
use crate::spec::keys::{self, root};
use crate::system::batching::{Batching, Given, USUAL_BUDGET, USUAL_SLOTS};

/// The keys of `[log]` that only a language model's log has.
pub(super) const TOKEN_COLUMNS: [Key; 3] =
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

/// A queue before language-model servers.
pub(super) struct Served {
    pub queue: DraftQueue,
    pub batching: Batching,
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

pub(super) fn check_log(top: &Field) -> Result<(), Error> {
    match top.table(root::LOG).first_of(&OF_PLAIN_SERVERS) {
        Some(other) => Err(other.refuse(BatchingProblem::Beside { key: other.path.clone() })),
        None => Ok(()),
    }
}

/// What the model says of its server.
pub(super) fn given(top: &Field, context: &mut Context) -> Result<Given, Error> {
    let table = top.table(root::BATCHING);
    let mut cost = |key| table.optional(key, |time| context.pause(time));

    Ok(Given {
        slots: slots(top)?,
        budget: table.optional(BUDGET, |count| count.long_count(1, limits::TOKENS))?,
        memory: table.optional(MEMORY, memory)?,
        step: cost(STEP)?,
        per_token: cost(PER_TOKEN)?,
        per_context: cost(PER_CONTEXT)?,
    })
}

fn slots(top: &Field) -> Result<Option<usize>, Error> {
    let table = top.table(root::BATCHING);
    let count = |field: &Field| field.count(1, limits::SLOTS);

    match (
        table.optional(SLOTS, count)?,
        top.table(root::FLEET).optional(keys::fleet::SLOTS, count)?,
    ) {
        (Some(own), Some(of_fleet)) if own != of_fleet => {
            Err(table.need(SLOTS)?.refuse(BatchingProblem::TwoSlots { of_fleet, own }))
        }
        (own, of_fleet) => Ok(own.or(of_fleet)),
    }
}

/// None if it is unlimited.
fn memory(field: &Field) -> Result<Option<u64>, Error> {
    /// One token in, and one out.
    const LEAST: u64 = 2;

    (!field.is_unlimited()).then(|| field.long_count(LEAST, limits::TOKENS)).transpose()
}

/// The server, with the usual value wherever none is given.
pub(super) fn server(top: &Field, context: &mut Context) -> Result<Server, Error> {
    let Given { slots, budget, memory, step, per_token, per_context } = given(top, context)?;
    let remarks = &mut context.remarks;

    let mut cost = |given: Option<f64>, key: Key| {
        remarks
            .notes
            .extend(given.is_none().then(|| BatchingNote::NoCost { key: key.name }.into()));
        given.unwrap_or(0.0)
    };
    let costs = Costs {
        step: cost(step, STEP),
        per_token: cost(per_token, PER_TOKEN),
        per_context: cost(per_context, PER_CONTEXT),
    };
    if costs == Costs::default() {
        return Err(top.table(root::BATCHING).refuse(BatchingProblem::NoCosts));
    }

    if slots.is_none() {
        remarks.note(BatchingNote::UsualSlots { slots: USUAL_SLOTS }.into());
    }
    if budget.is_none() {
        remarks.note(BatchingNote::UsualBudget { budget: USUAL_BUDGET }.into());
    }
    Ok(Server {
        slots: slots.unwrap_or(USUAL_SLOTS),
        budget: budget.unwrap_or(USUAL_BUDGET),
        memory: memory.flatten(),
        costs,
    })
}
