//! What other methods say, and why they differ.

use qt_dist::Law;

use crate::log::Logged;
use crate::model::Pace;
use crate::queue::Process;
use crate::units::{rounded, time_text};
use crate::{Alternative, Error, Method, Model, Sizing, Vary};

/// The size by `model`, with little time spent on it.
fn of(mut model: Model, fallback: Method, label: &str) -> Alternative {
    (model.metrics, model.levels, model.solver.pace) = (Vec::new(), false, Pace::Aside);
    model.details = false;
    let answer = super::find(&model, false).ok();
    let method = answer.as_ref().map_or(fallback, |answer| answer.method);
    Alternative {
        method,
        value: answer.and_then(|answer| answer.sizing).map(|sizing| sizing.value),
        label: label.into(),
    }
}

pub(super) fn erlang(model: &Model) -> Alternative {
    of(
        model.by(Method::Erlang),
        Method::Erlang,
        "Erlang's formula: Poisson arrivals, exponential service",
    )
}

/// Erlang's formula for one interval of a schedule, with this arrival rate and mean service.
pub(super) fn erlang_at(model: &Model, rate: f64, service_mean: f64) -> Result<Alternative, Error> {
    let mut station = model.station()?.clone();
    let class = &mut station.queue.classes[0];
    class.arrivals = Process::Gaps(Law::exponential(1.0 / rate)?);
    class.service = Law::exponential(service_mean)?;
    Ok(erlang(&Model { log: None, ..model.with_station(station) }))
}

pub(super) fn fitted(model: &Model) -> Option<Alternative> {
    let mut fitted = model.fitted().ok()?;
    fitted.solver.method = None;
    let mut alternative = of(fitted, Method::Simulation, "");
    alternative.label = format!("a model fitted to the log ({})", alternative.method);
    Some(alternative)
}

/// Why the formula and the fitted model differ from the replay.
pub(super) fn explain(sizing: &Sizing, log: &Logged, service_mean: f64) -> Option<String> {
    // How far an alternative is on the safe side of the replay.
    let excess = |other: &Alternative| {
        Some(other.value? / sizing.value).map(|ratio| {
            if sizing.vary == Vary::ArrivalRate { 1.0 / ratio - 1.0 } else { ratio - 1.0 }
        })
    };
    let window = service_mean.max(log.mean_gap());
    let counts = log.dispersion(window).map(|index| {
        (
            index,
            format!(
                "this log's counts over {} have {} times the variance of Poisson counts",
                time_text(window, true),
                rounded(index, 2)
            ),
        )
    });
    let erlang = match (excess(sizing.alternatives.last()?), counts) {
        (None, _) => "Erlang's formula has no answer here.".into(),
        (Some(excess), _) if excess.abs() <= 0.03 => "Erlang's formula comes close: at this size the log behaves much like Poisson traffic.".into(),
        (Some(excess), Some((index, counts))) if (excess < 0.0) == (index > 1.0) => {
            format!("Erlang's formula is too {}: it assumes steady Poisson arrivals, and {counts}.", if excess < 0.0 { "hopeful" } else { "cautious" })
        }
        _ => "Erlang's formula differs because it knows only the two means, and the long run; the replay sees this log's own durations and moments.".to_owned(),
    };
    let fitted = match sizing
        .alternatives
        .first()
        .filter(|_| sizing.alternatives.len() > 1)
        .and_then(excess)
    {
        Some(excess) if excess.abs() <= 0.15 => {
            "The fitted model agrees with the replay, so it is fair to use for other questions."
        }
        Some(_) => "The fitted model does not describe this log well: trust the replay.",
        None => "No fitted model gave an answer.",
    };
    Some(format!("{erlang} {fitted}"))
}
