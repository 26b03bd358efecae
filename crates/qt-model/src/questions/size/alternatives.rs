//! What other methods say of the size, and why they differ from a log's replay.

use crate::answer::sizing::{Alternative, Sizing};
use crate::error::Error;
use crate::log::counts::dispersion;
use crate::log::logged::Logged;
use crate::questions::finding::Finding;
use crate::questions::{aside, stand_in};
use crate::remark::of_fit::FitWarning;
use crate::remark::warning::Warning;
use crate::scenario::Scenario;
use crate::scenario::queue::DraftQueue;
use crate::units::text::{rounded, time_text};
use crate::vocabulary::vary::{Size, Vary};

/// The share of the replay's size within which Erlang's formula comes close.
const CLOSE: f64 = 0.03;

/// `replayed` is the log, if the size is that of its replay.
pub(super) fn add(
    finding: &mut Finding,
    scenario: &Scenario,
    queue: &DraftQueue,
    replayed: Option<&Logged>,
) -> Result<(), Error> {
    let Some(sizing) = &mut finding.sizing else { return Ok(()) };
    let remarks = &mut finding.solved.remarks;
    let erlang = aside::erlang(scenario, queue);

    if let Some(log) = replayed {
        let fitted = aside::fitted(scenario, queue);
        let value = fitted.as_ref().and_then(|fitted| fitted.value);
        let parting = value.and_then(|value| parting(scenario, value, sizing.value));

        let of_fit = explain_fit(value.map(|_| parting.is_none()));
        let of_erlang = explain_erlang(excess(&erlang, sizing), log, queue.traffic.service_mean()?);

        sizing.explanation = Some(format!("{of_erlang} {of_fit}"));
        sizing.alternatives.extend(fitted);
        remarks.warnings.extend(parting);
    }
    sizing.alternatives.push(erlang);

    if replayed.is_none() && queue.traffic.replayable().is_some() {
        let replay = aside::replayed(scenario, queue);
        let parting = match replay.value {
            Some(value) => parting(scenario, sizing.value, value),
            None => Some(Warning::OfFit(FitWarning::NoReplayedSize)),
        };

        *remarks = remarks.clone().then(stand_in::caveats(queue, scenario.settings.choice)?);
        remarks.warnings.extend(parting);
        sizing.alternatives.push(replay);
    }
    Ok(())
}

/// A warning, unless the two sizes agree.
fn parting(scenario: &Scenario, fitted: f64, replayed: f64) -> Option<Warning> {
    let vary = scenario.goal.vary;
    let size = |value| Size { vary, value, timed: scenario.timed };
    let warning = FitWarning::SizesPart { fitted: size(fitted), replayed: size(replayed) };

    (!aside::agrees(vary, fitted, replayed)).then_some(Warning::OfFit(warning))
}

/// By what share an alternative is on the safe side of the size.
fn excess(other: &Alternative, sizing: &Sizing) -> Option<f64> {
    let ratio = other.value? / sizing.value;

    Some(match sizing.vary {
        Vary::Servers | Vary::Replicas | Vary::Capacity => ratio - 1.0,
        Vary::ArrivalRate => 1.0 / ratio - 1.0,
    })
}

fn explain_erlang(excess: Option<f64>, log: &Logged, service_mean: f64) -> String {
    let Some(excess) = excess else { return "Erlang's formula has no answer here.".into() };
    if excess.abs() <= CLOSE {
        return "Erlang's formula comes close: \
                at this size the log behaves much like Poisson traffic."
            .into();
    }

    // Bursts matter on the scale of one service time.
    let window = service_mean.max(log.mean_gap());
    let is_hopeful = excess < 0.0;

    match dispersion(log, window) {
        Some(index) if is_hopeful == (index > 1.0) => format!(
            "Erlang's formula is too {}: it assumes steady Poisson arrivals, \
             and this log's counts over {} have {} times the variance of Poisson counts.",
            if is_hopeful { "hopeful" } else { "cautious" },
            time_text(window, true),
            rounded(index, 2)
        ),
        Some(_) | None => "Erlang's formula differs because it knows only the two means, and the \
                           long run; the replay sees this log's own durations and moments."
            .into(),
    }
}

fn explain_fit(agrees: Option<bool>) -> &'static str {
    match agrees {
        Some(true) => "The fitted model agrees with the replay on this size.",
        Some(false) => "The fitted model does not describe this log well: trust the replay.",
        None => "No fitted model gave an answer.",
    }
}
