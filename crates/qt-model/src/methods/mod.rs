//! The choice of method.

mod closed_form;
mod network;
mod phases;
pub(crate) mod simulation;
mod stand_in;
mod steady;

use crate::model::{Pace, Subject};
use crate::queue::Queue;
use crate::{Answer, Error, ErrorKind, Method, Metric, Model, Target};
use phases::Phases;

const TRIAL: f64 = 1.0 / 16.0;

/// What a method is to compute.
#[derive(Debug, Clone)]
pub(crate) struct Ask {
    /// The usual metrics, and then any others. All must be given.
    pub metrics: Vec<Metric>,
    /// Whether to add the other metrics that the method finds cheap.
    pub extras: bool,
    pub levels: bool,
    /// Leave out a metric that the method cannot give, rather than refuse.
    pub lenient: bool,
    /// These metrics must meet the tolerance too.
    pub targets: Vec<Target>,
    /// All that matters is whether the targets hold.
    pub verdict_only: bool,
    /// A simulation only checks another method, and takes [`TRIAL`] of its usual effort.
    pub trial: bool,
}

impl Ask {
    pub fn of(model: &Model) -> Self {
        let ask = Self {
            metrics: Metric::usual(),
            extras: model.metrics.is_empty(),
            levels: model.levels,
            lenient: false,
            targets: Vec::new(),
            verdict_only: false,
            trial: false,
        };
        ask.with(&model.metrics)
    }

    /// Just enough to tell whether the targets hold.
    pub fn for_targets(targets: &[Target]) -> Self {
        let ask = Self {
            metrics: Metric::usual(),
            extras: false,
            levels: false,
            lenient: false,
            targets: targets.to_vec(),
            verdict_only: true,
            trial: false,
        };
        ask.with(targets.iter().map(|target| &target.metric))
    }

    pub fn with<'a>(mut self, metrics: impl IntoIterator<Item = &'a Metric>) -> Self {
        for metric in metrics {
            if !self.metrics.contains(metric) {
                self.metrics.push(metric.clone());
            }
        }
        self
    }
}

pub(crate) fn solve(model: &Model, ask: &Ask) -> Result<Answer, Error> {
    let queue = match &model.subject {
        Subject::Queue(station) => station.settled()?,
        Subject::Network(network) => return network::solve(model, network, ask),
    };
    let Some(method) = model.solver.method else { return auto(model, &queue, ask) };
    let answer = match method {
        Method::Erlang => closed_form::solve(&queue.erlang()?, ask).map(|answer| Answer {
            method,
            exact: false,
            ..answer
        }),
        Method::Kingman | Method::AllenCunneen => closed_form::rule_of_thumb(&queue, ask, method),
        Method::ClosedForm => closed_form::solve(&queue, ask),
        Method::Simulation | Method::Replay => {
            return simulation::of_queue(model, &queue, ask, method == Method::Replay);
        }
        Method::Chain => Phases::new(&queue, true).and_then(|phases| {
            phases.chain(
                ask,
                if model.solver.pace != Pace::Main { phases::SECONDS } else { phases::PATIENT },
            )
        }),
        Method::FixedPoint => Phases::new(&queue, true).and_then(|phases| phases.fixed_point(ask)),
        _ => Phases::new(&queue, true).and_then(|phases| Ok(phases.closure(ask, model.solver)?.0)),
    };
    answer.or_else(|error| match error.kind() {
        ErrorKind::Uncovered if model.solver.is_auto => auto(model, &queue, ask),
        ErrorKind::Uncovered | ErrorKind::NoAnswer => {
            let fix =
                if model.solver.order.is_some() { " with no solver.order (--order)" } else { "" };
            Err(error.reworded(|why| {
                format!("the method {method} cannot answer: {why}; try --method auto{fix}")
            }))
        }
        _ => Err(error),
    })
}

/// The result, or None if another method may do better.
fn attempt<T>(result: Result<T, Error>, why_not: &mut String) -> Result<Option<T>, Error> {
    match result {
        Err(error) if matches!(error.kind(), ErrorKind::Uncovered | ErrorKind::NoAnswer) => {
            *why_not = error.to_string();
            Ok(None)
        }
        result => result.map(Some),
    }
}

/// A formula; else the chain if it is cheap; else the closure if it meets its tolerance; else the
/// chain if it takes seconds; else simulation.
fn auto(model: &Model, queue: &Queue, ask: &Ask) -> Result<Answer, Error> {
    let (mut why_not, mut rough) = (String::new(), None);
    if let Some(answer) = attempt(closed_form::solve(queue, ask), &mut why_not)? {
        return Ok(answer);
    }
    if let Some(phases) =
        attempt(Phases::new(queue, false).and_then(|phases| phases.covering(ask)), &mut why_not)?
    {
        if let Some(answer) = attempt(phases.chain(ask, phases::CHEAP), &mut why_not)? {
            return Ok(answer);
        }
        match attempt(phases.closure(ask, model.solver), &mut why_not)? {
            Some((answer, true)) => return Ok(answer),
            Some((answer, false)) => {
                why_not =
                    "the closure misses its tolerance, and the exact chain is too large".into();
                rough = Some(answer).filter(|answer| answer.order > Some(1));
            }
            None => {
                why_not = format!("the closure cannot answer ({why_not}), nor can the exact chain")
            }
        }
        if model.solver.pace != Pace::Aside
            && let Some(answer) = attempt(phases.chain(ask, phases::SECONDS), &mut String::new())?
        {
            return Ok(answer);
        }
    }
    let confirmed = |rough: &Answer, simulated: &Answer, effort: f64| {
        is_sharper(rough, simulated, effort.sqrt()).then(|| {
            let mut rough = rough.clone();
            rough.notes.push("a simulation agreed with these figures, and was less precise".into());
            rough
        })
    };
    if let Some(rough) = &rough
        && simulation::stands_in(model)
        && model.solver.pace != Pace::Aside
        && !model.simulator.watch.wants_customers()
    {
        let trial = simulation::of_queue(model, queue, &Ask { trial: true, ..ask.clone() }, false)?;
        if let Some(answer) = confirmed(rough, &trial, TRIAL) {
            return Ok(answer);
        }
    }
    let mut simulated = simulation::of_queue(model, queue, ask, false)?;
    if let Some(answer) = rough.and_then(|rough| confirmed(&rough, &simulated, 1.0)) {
        return Ok(answer);
    }
    simulated.notes.push(format!("this was simulated, since {why_not}"));
    Ok(simulated)
}

/// Whether the main figures of `one` agree with those of `other`, and would still have the smaller
/// errors if a longer run cut the other's to this `share`, or to the precision that it aims at.
fn is_sharper(one: &Answer, other: &Answer, share: f64) -> bool {
    use crate::metric::Kind::{Block, InSystem, Wait, Waits};
    [InSystem, Wait, Waits, Block]
        .into_iter()
        .filter_map(|kind| one.find(kind).zip(other.find(kind)))
        .all(|(one, other)| {
            let (own, theirs) = (one.error.unwrap_or(f64::INFINITY), other.error.unwrap_or(0.0));
            let at_best = (share * theirs).max(simulation::PRECISION.0 * other.value).min(theirs);
            own <= at_best && (one.value - other.value).abs() <= own + 2.0 * theirs
        })
}
