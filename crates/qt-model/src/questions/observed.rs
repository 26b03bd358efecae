//! A replay beside what happened: the check that makes a plan worth trusting.

use qt_des::Statistic;

use crate::answer::Answer;
use crate::answer::figures::{Figure, find};
use crate::log::observed::Observed;
use crate::metric::table::Dimension;
use crate::remark::of_log::{LogBasis, LogWarning};
use crate::scenario::Scenario;
use crate::vocabulary::method::Method;

/// The figures by which a queue is judged to describe the system, or not.
const TELLING: [Statistic; 2] = [Statistic::Wait, Statistic::Abandon];

/// Real systems keep no rule to the letter, so a prediction this near is a good one.
const TOLERATED: f64 = 0.25;

/// Nobody plans by a smaller difference: in a share, or in a wait as a share of the service time.
const NEGLIGIBLE: f64 = 0.005;

/// What the log recorded of the replay's metrics. The replay gains warnings where the two part.
///
/// None if the log has no waits, or its traffic was scaled, so that it is not what happened.
pub(super) fn beside(replay: &mut Answer, scenario: &Scenario) -> Option<Answer> {
    let traffic = scenario.subject.traffic()?;
    let log = traffic.replayable().filter(|log| !log.is_scaled())?;
    let observed = Observed::of(&log.data)?;

    let figures = replay.metrics.iter().filter_map(|figure| observed.figure(&figure.metric));
    let metrics: Vec<Figure> = figures.collect();

    let service_mean = traffic.service_mean().ok()?;
    let parting = TELLING.into_iter().filter_map(|statistic| {
        parting(find(&replay.metrics, statistic)?, find(&metrics, statistic)?, service_mean)
    });
    let unknown =
        (observed.unknown > 0).then_some(LogWarning::UnknownWaits { count: observed.unknown });
    let warnings: Vec<String> = parting.chain(unknown).map(|doubt| doubt.to_string()).collect();
    replay.warnings.extend(warnings);

    Some(Answer {
        method: Method::Observed,
        run: None,
        exact: true,
        trust: LogBasis::Observed.to_string(),
        metrics,
        series: Vec::new(),
        classes: Vec::new(),
        levels: Vec::new(),
        picture: None,
        notes: Vec::new(),
        warnings: Vec::new(),
        ..replay.clone()
    })
}

fn parting(predicted: &Figure, observed: &Figure, service_mean: f64) -> Option<LogWarning> {
    let scale = if observed.metric.dimension() == Dimension::Time { service_mean } else { 1.0 };
    let gap = (predicted.value - observed.value).abs() - predicted.error.unwrap_or(0.0);
    if gap <= TOLERATED * observed.value || gap <= NEGLIGIBLE * scale {
        return None;
    }

    let shown = |figure: &Figure| {
        let (value, _) = Figure { error: None, ..figure.clone() }.texts(true);
        value
    };
    Some(LogWarning::PartsFromObserved {
        metric: observed.metric.to_string(),
        predicted: shown(predicted),
        observed: shown(observed),
    })
}
