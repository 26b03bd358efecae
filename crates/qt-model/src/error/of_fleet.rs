//! What can be wrong with a fleet, or with its clients.

use miette::Diagnostic;

use crate::limits;
use crate::units::text::{counted, grouped, rounded};
use crate::vocabulary::method::Method;

#[derive(Debug, Clone, thiserror::Error, Diagnostic)]
pub(crate) enum FleetProblem {
    #[error("replicas and clients stand around a single queue, and do not go with [{table}]")]
    #[diagnostic(help("model the busiest station alone, with [arrivals] and [service]"))]
    NotAQueue { table: String },

    #[error("{key} does not go with a fleet, whose servers are its replicas' slots")]
    #[diagnostic(help(
        "give fleet.replicas and fleet.slots (--replicas and --slots) in its place"
    ))]
    ServersBesideReplicas { key: String },

    #[error("the number of replicas is missing")]
    #[diagnostic(help(
        "give fleet.replicas (--replicas) or an [autoscaler], or find it with `qt size`"
    ))]
    NoReplicas,

    #[error("{replicas} replicas of {slots} slots are more than {} servers", grouped(limits::SERVERS as u64))]
    #[diagnostic(help("lower fleet.replicas or fleet.slots"))]
    TooManySlots { replicas: usize, slots: usize },

    #[error("replicas that start on demand take their requests from one queue")]
    #[diagnostic(help("remove fleet.balance"))]
    BalancedOnDemand,

    #[error("a replica that serves one request and stops has one slot")]
    #[diagnostic(help("remove the slots, or autoscaler.reuse"))]
    SlotsWithoutReuse,

    #[error("{what} is an autoscaler's matter, and `qt size` sizes a fixed fleet")]
    #[diagnostic(help(
        "`qt tune` finds an autoscaler's settings, and a [sweep] shows what traffic it bears"
    ))]
    OfAnAutoscaler { what: &'static str },

    #[error("a load is of a given number of servers, and an autoscaler changes that")]
    #[diagnostic(help("give arrivals.rate (--arrival-rate) in its place"))]
    LoadOfAutoscaler,

    #[error("client.cancel drops an attempt at its timeout, and there is none")]
    #[diagnostic(help("give client.timeout"))]
    CancelWithoutTimeout,

    #[error("{metric} is a figure of a model with [{table}], and this one has none")]
    #[diagnostic(help("add that table, or ask for another metric"))]
    MetricNeeds { metric: String, table: &'static str },

    #[error("replica_hours is of a stretch of time, and this is the long run")]
    #[diagnostic(help("ask for replicas, their mean; or give --until TIME"))]
    HoursOfTheLongRun,

    #[error("{metric} has no value here, since no request that it is of was served")]
    #[diagnostic(help("lengthen the span, or ask for another metric"))]
    NothingMeasured { metric: String },

    #[error("a fleet is followed through time only as far as it is told")]
    #[diagnostic(help("give --until TIME"))]
    NoEnd,

    #[error("a fleet is sized as one number of replicas for all times")]
    #[diagnostic(help(
        "remove --window and any [[shift]]; `qt tune` finds an autoscaler's settings"
    ))]
    Schedule,

    #[error("a forecast's column of staff does not go with replicas or clients")]
    #[diagnostic(help("remove --staff-column, and give the replicas or the servers"))]
    Roster,

    #[error(
        "each size of this fleet would be simulated on {} requests, and the limit is {}",
        grouped(*requests),
        grouped(limits::REQUESTS_TO_SIZE_ON as u64)
    )]
    #[diagnostic(help("pick the busiest time with --days and --hours"))]
    TooLongToSize { requests: u64 },

    #[error(
        "with a balancer, an autoscaler or clients, neither the capacity nor a forecast's rate is sized"
    )]
    #[diagnostic(help(
        "remove --vary, and sweep queue.capacity or forecast.scale with `qt solve`"
    ))]
    Sizing,

    #[error("a balancer, an autoscaler, clients or batching cannot be simulated with {what}")]
    #[diagnostic(help(
        "leave it out, or take a fixed fleet with one shared queue and no [client]"
    ))]
    Uncovered { what: &'static str },

    #[error("the method {method} knows no balancer, autoscaler, clients or batching")]
    #[diagnostic(help("remove --method, and the fleet is simulated or its log replayed"))]
    Method { method: Method },

    #[error(
        "no steady state: the traffic keeps {} slots busy, which takes {} of {}, and there {}",
        rounded(*.offered, 4),
        counted((*.offered / *.slots as f64) as usize + 1, "replica"),
        counted(*.slots, "slot"),
        there_are(*.replicas, *.is_autoscaled)
    )]
    #[diagnostic(help("add replicas, or give --until TIME to watch the backlog grow"))]
    Overloaded { offered: f64, slots: usize, replicas: usize, is_autoscaled: bool },

    #[error("no steady state: in every run the backlog grew without end{}", cause(*.has_retries))]
    #[diagnostic(help("add replicas or give a capacity; --until TIME shows it happen"))]
    RunsAway { has_retries: bool },

    #[error("no steady state: in some runs the backlog grew without end")]
    SomeRunAway,

    #[error(
        "the run diverged, and was stopped after {after} with over {millions} million requests waiting"
    )]
    #[diagnostic(help("add replicas, give a capacity, or shorten the span"))]
    Diverged { millions: usize, after: String },
}

fn there_are(replicas: usize, is_autoscaled: bool) -> String {
    let verb = if replicas == 1 { "is" } else { "are" };
    let bound = if is_autoscaled { "at most " } else { "" };

    format!("{verb} {bound}{replicas}")
}

fn cause(has_retries: bool) -> &'static str {
    if has_retries { ", fed by its own retries" } else { "" }
}
