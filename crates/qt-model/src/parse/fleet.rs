//! The table `[fleet]`, with those that go with it.

use qt_des::Statistic;
use qt_des::fleet::{Balance, FleetStatistic};
use qt_dist::Law;

use super::autoscaler::Sizes;
use super::context::Context;
use super::field::Field;
use super::law::{self, NO_FLAGS};
use super::{autoscaler, client, question};
use crate::error::Error;
use crate::error::of_fleet::FleetProblem;
use crate::limits;
use crate::metric::Metric;
use crate::remark::of_fleet::FleetNote;
use crate::scenario::fleet::{DraftFleet, Replicas};
use crate::spec::Spec;
use crate::spec::keys::fleet::{BALANCE, REPLICAS, SLOTS, STARTUP};
use crate::spec::keys::{queue, root};
use crate::system::autoscaler::Autoscaler;
use crate::system::batching::Batching;
use crate::vocabulary::fleet::BALANCES;
use crate::vocabulary::vary::Vary;

/// None for a model that has neither replicas nor clients.
pub(super) fn fleet(
    spec: &Spec,
    batching: Option<Batching>,
    context: &mut Context,
) -> Result<Option<DraftFleet>, Error> {
    let top = &Field::top(&spec.top);
    let has_replicas = question::has_replicas(top) || question::vary(top)? == Vary::Replicas;
    if !has_replicas && !top.has(root::CLIENT) {
        return Ok(None);
    }

    if let Some(other) = top.first_of(&[root::STATION, root::NETWORK, root::BIRTH_DEATH]) {
        return Err(other.refuse(FleetProblem::NotAQueue { table: other.path.clone() }));
    }

    Ok(Some(DraftFleet {
        replicas: has_replicas.then(|| replicas(spec, batching.as_ref(), context)).transpose()?,
        client: top.optional(root::CLIENT, |table| client::client(table, context))?,
        batching,
    }))
}

fn replicas(
    spec: &Spec,
    batching: Option<&Batching>,
    context: &mut Context,
) -> Result<Replicas, Error> {
    let top = Field::top(&spec.top);
    if let Some(servers) = top.table(root::QUEUE).first_of(&[queue::SERVERS, queue::SCHEDULE]) {
        return Err(
            servers.refuse(FleetProblem::ServersBesideReplicas { key: servers.path.clone() })
        );
    }

    let table = top.table(root::FLEET);
    let startup = table.optional(STARTUP, |it| startup(it, context))?.flatten();
    let least = usize::from(!top.has(root::AUTOSCALER));
    let mut sizes = Sizes {
        start: table.optional(REPLICAS, |count| count.count(least, limits::REPLICAS))?,
        slots: match batching {
            Some(batching) => Some(batching.server.slots),
            None => table.optional(SLOTS, |count| count.count(1, limits::SLOTS))?,
        },
    };
    let autoscaler =
        top.optional(root::AUTOSCALER, |it| autoscaler::autoscaler(spec, it, &mut sizes, context))?;

    let is_one_server = batching.is_some() && autoscaler.is_none();

    let replicas = Replicas {
        count: sizes.start.or(is_one_server.then_some(1)),
        slots: sizes.slots.unwrap_or(1),
        balance: table.optional(BALANCE, |it| it.choice(&BALANCES))?.unwrap_or_default(),
        startup,
        autoscaler,
    };

    match &replicas.autoscaler {
        Some(Autoscaler::OnDemand(_)) if replicas.balance != Balance::Shared => {
            return Err(table.need(BALANCE)?.refuse(FleetProblem::BalancedOnDemand));
        }
        Some(Autoscaler::OnDemand(own)) if !own.reuses && replicas.slots > 1 => {
            return Err(Error::new(FleetProblem::SlotsWithoutReuse));
        }
        Some(_) if !table.has(STARTUP) => context.remarks.note(FleetNote::NoStartup.into()),
        None if replicas.startup.is_some() => context.remarks.note(FleetNote::StartupUnused.into()),
        Some(_) | None => (),
    }
    Ok(replicas)
}

/// A time stands for itself. None if it is 0.
fn startup(field: &Field, context: &mut Context) -> Result<Option<Law>, Error> {
    if !field.node.entries().is_empty() {
        return law::time(field, NO_FLAGS, context).map(Some);
    }

    let time = context.pause(field)?;
    Ok((time > 0.0).then(|| Law::deterministic(time)).transpose()?)
}

/// Refuses a metric that only another kind of model has.
pub(super) fn check_metrics<'a>(
    fleet: Option<&DraftFleet>,
    metrics: impl IntoIterator<Item = &'a Metric>,
) -> Result<(), Error> {
    use FleetStatistic::*;

    for metric in metrics {
        let Statistic::Fleet(statistic) = metric.statistic else { continue };
        let replicas = fleet.and_then(|fleet| fleet.replicas.as_ref());

        let (is_there, table) = match statistic {
            Replicas | MostReplicas | ReplicaHours | Cold => (replicas.is_some(), root::FLEET.name),
            Fail | Goodput | Attempts => (fleet.is_some(), root::CLIENT.name),
            Ttft | Tpot | TtftQuantile(_) | TpotQuantile(_) => {
                (fleet.is_some_and(|it| it.batching.is_some()), root::BATCHING.name)
            }
        };
        if !is_there {
            return Err(Error::new(FleetProblem::MetricNeeds {
                metric: metric.to_string(),
                table,
            }));
        }
    }
    Ok(())
}
