//! The choice of method.

mod closed_form;
mod phases;
mod steady;

use crate::queue::Queue;
use crate::{Answer, Error, ErrorKind, Method, Metric, Model, Target};
use phases::Phases;

/// What a method is to compute.
#[derive(Debug, Clone)]
pub(crate) struct Ask {
    /// The usual metrics, and then any others. All must be given.
    pub metrics: Vec<Metric>,
    /// Whether to add the other metrics that the method finds cheap.
    pub extras: bool,
    pub levels: bool,
    /// These metrics must meet the tolerance too.
    pub targets: Vec<Target>,
    /// All that matters is whether the targets hold.
    pub verdict_only: bool,
}

impl Ask {
    pub fn of(model: &Model) -> Self {
        let ask = Self {
            metrics: Metric::usual(),
            extras: model.metrics.is_empty(),
            levels: model.levels,
            targets: Vec::new(),
            verdict_only: false,
        };
        ask.with(&model.metrics)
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
    let queue = model.station.settled()?;
    let Some(method) = model.solver.method else { return auto(model, &queue, ask) };
    let answer = match method {
        Method::Erlang => closed_form::solve(&queue.erlang()?, ask),
        Method::ClosedForm => closed_form::solve(&queue, ask),
        Method::Chain => {
            Phases::new(&queue, true).and_then(|phases| phases.chain(ask, phases::PATIENT))
        }
        Method::FixedPoint => Phases::new(&queue, true).and_then(|phases| phases.fixed_point(ask)),
        _ => Phases::new(&queue, true).and_then(|phases| Ok(phases.closure(ask, model.solver)?.0)),
    };
    answer.map_err(|error| match error.kind() {
        ErrorKind::Uncovered | ErrorKind::NoAnswer => error
            .reworded(|why| format!("the method {method} cannot answer: {why}; try --method auto")),
        _ => error,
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
            other => {
                rough = other.map(|(answer, _)| answer).filter(|answer| answer.order > Some(1))
            }
        }
        if let Some(answer) = attempt(phases.chain(ask, phases::SECONDS), &mut String::new())? {
            return Ok(answer);
        }
    }
    rough.ok_or_else(|| Error::no_answer(format!("no solver covers this: {why_not}")))
}
