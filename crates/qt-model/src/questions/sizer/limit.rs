//! What no size can better, and the targets that ask for more.
//!
//! At best nobody waits. A customer's response is then its own service, and all that arrives gets
//! through. A target beyond that is refused before any search, whatever the method would say.

use qt_des::Statistic;
use qt_dist::numeric::crossing;

use super::axis::Axis;
use super::demands::Demands;
use crate::answer::figures::Figure;
use crate::error::question::limit::{Limit, LimitKind};
use crate::methods;
use crate::request::Request;
use crate::system::System;
use crate::system::queue::{Queue, Replay};
use crate::system::rules::{Rules, Servers};
use crate::target::Target;
use crate::vocabulary::method::Method;
use crate::vocabulary::vary::Vary;

/// The relative error of a percentile over several classes.
const TOLERANCE: f64 = 1e-13;

/// Four digits may not tell a limit from a bound that is within this share of it.
const CLOSE: f64 = 1e-3;

/// The best value of a statistic, and what sets it.
struct Best {
    value: f64,
    kind: LimitKind,
}

/// The first target that is beyond its limit.
pub(super) fn first_broken(axis: &Axis, demands: &Demands) -> Option<Limit> {
    let targets = &demands.verdict.targets;
    if !targets.iter().any(may_have_a_limit) {
        return None;
    }

    let system = match axis.system_at(axis.search(&[]).first()).ok()? {
        System::Queue(queue) if demands.are_by_erlang() => queue.as_erlang_saw_it().ok()?,
        System::Replay(replay) if demands.are_by_erlang() => replay.as_erlang_saw_it().ok()?,
        System::Queue(queue) => *queue,
        System::Replay(replay) => return of_replay(axis, demands, &replay),
        System::Network(_) | System::Fleet(_) => return None,
    };
    broken(axis, demands, system.classes().len() > 1, |target| {
        of_laws(axis, demands, &system, target)
    })
}

fn may_have_a_limit(target: &Target) -> bool {
    use Statistic::*;

    match target.metric.statistic {
        Response | ResponseQuantile(_) | ResponseSd | Slowdown | Stretch | InSystem => {
            target.at_most
        }
        Throughput => !target.at_most,
        _ => false,
    }
}

/// `has_uneven_jobs` if those who are turned away may be longer jobs than the others.
fn broken(
    axis: &Axis,
    demands: &Demands,
    has_uneven_jobs: bool,
    best: impl Fn(&Target) -> Option<Best>,
) -> Option<Limit> {
    let rules = &axis.queue.rules;
    let blocks = !axis.queue.room.is_unlimited() || demands.vary == Vary::Capacity;
    let has_leavers = rules.abandons();

    let limit = |target: &Target| {
        let Best { value, kind } = best(target)?;
        let yields_to_losses = match target.metric.statistic {
            Statistic::Throughput => false,
            Statistic::InSystem => has_leavers || blocks,
            _ => has_leavers || (blocks && has_uneven_jobs),
        };

        (target.margin(value) < 0.0).then(|| Limit {
            target: target.to_string(),
            metric: target.metric.to_string(),
            statistic: target.metric.statistic,
            best: text(target, value, demands.timed),
            kind,
            yields_to_losses,
            vary: demands.vary,
        })
    };

    let targets = demands.verdict.targets.iter().filter(|target| may_have_a_limit(target));
    targets.filter_map(limit).min_by_key(|limit| limit.yields_to_losses)
}

/// A value of a target's metric, with the digits that show it to be beyond the bound.
fn text(target: &Target, value: f64, timed: bool) -> String {
    let is_close = (value - target.bound).abs() < CLOSE * value;
    let figure = Figure { metric: target.metric.clone(), value, error: is_close.then_some(0.0) };

    let (text, _) = figure.texts(timed);
    text
}

fn of_laws(axis: &Axis, demands: &Demands, queue: &Queue, target: &Target) -> Option<Best> {
    let rules = &queue.rules;
    let has_given_traffic =
        demands.vary != Vary::ArrivalRate && !axis.queue.traffic.follows_servers();
    let is_steady = !rules.has_speeds();
    let best = |value, kind| Some(Best { value, kind });

    match target.metric.statistic {
        Statistic::Response => of_service(queue.service_mean(), rules),
        Statistic::ResponseQuantile(share) => of_service(service_quantile(queue, share)?, rules),

        // In such an order, a customer's wait is independent of its own service.
        Statistic::ResponseSd if is_steady && queue.counts_as_fcfs() => {
            of_service(queue.first_class().service.variance().sqrt(), rules)
        }
        Statistic::Slowdown | Statistic::Stretch if is_steady => best(1.0, LimitKind::NoWait),
        Statistic::InSystem if is_steady && has_given_traffic && !queue.has_schedule() => {
            best(queue.offered(), LimitKind::NoWait)
        }

        Statistic::Throughput if is_steady => {
            let by_arrivals = queue.offered() / queue.service_mean();
            let servers = queue.servers.mean().filter(|_| demands.vary != Vary::Servers);
            let by_servers = servers.map_or(f64::INFINITY, |count| count / queue.service_mean());

            // Classes may be served in another mix than they arrive in.
            let is_fixed = queue.classes().len() == 1 && !queue.has_schedule();
            if is_fixed && (by_servers < by_arrivals || !has_given_traffic) {
                best(by_servers, LimitKind::Servers)
            } else {
                best(by_arrivals, LimitKind::Arrivals).filter(|_| has_given_traffic)
            }
        }
        _ => None,
    }
}

/// A time of the service, at the fastest that the servers ever work.
fn of_service(time: f64, rules: &Rules) -> Option<Best> {
    let Some(speed) = &rules.service_speed else {
        return Some(Best { value: time, kind: LimitKind::Service });
    };

    let fastest = speed.points().iter().map(|&(_, factor)| factor).fold(0.0, f64::max);
    (fastest > 0.0).then_some(Best { value: time / fastest, kind: LimitKind::FastestService })
}

fn service_quantile(queue: &Queue, share: f64) -> Option<f64> {
    if let [only] = queue.classes() {
        return only.service.quantile(share).ok();
    }

    let excess = |time: f64| {
        let classes = queue.classes().iter();
        let beyond: f64 = classes.map(|it| it.arrivals.rate() * it.service.survival(time)).sum();
        (1.0 - share) - beyond / queue.arrival_rate()
    };
    Some(crossing(excess, queue.service_mean(), TOLERANCE))
}

/// A log's limits are its figures with a server for everyone.
fn of_replay(axis: &Axis, demands: &Demands, replay: &Replay) -> Option<Limit> {
    if replay.rules.has_speeds() {
        return None;
    }

    let unhindered = Replay { servers: Servers::Unlimited, capacity: None, ..replay.clone() };
    let settings = demands.verdict.settings.only(Method::Replay);
    let request = Request { settings, ..demands.verdict.clone() };
    let solved = methods::solve(&System::Replay(unhindered.into()), &request).ok()?;

    broken(axis, demands, true, |target| {
        let figure = solved.find(target.metric.statistic)?;
        let kind = match target.metric.statistic {
            Statistic::Response | Statistic::ResponseQuantile(_) => LimitKind::Service,
            Statistic::Slowdown | Statistic::Stretch => LimitKind::NoWait,
            Statistic::Throughput if demands.vary != Vary::ArrivalRate => LimitKind::Arrivals,
            _ => return None,
        };
        Some(Best { value: figure.value, kind })
    })
}
