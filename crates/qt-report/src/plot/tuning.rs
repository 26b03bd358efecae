//! Every trial of a tuning by its cost and its service, with the front, the target and the best.

use qt_model::{Target, Trial, Tuning};

use super::axis::Axis;
use super::greatest;
use crate::chart::{Chart, Curves, Spot, Style};

/// If trials rise to this many times the bound, a linear axis would hide those near it.
const STEEP: f64 = 10.0;

/// A logarithmic axis has no 0, so what is below this share of the bound is drawn there.
const FOOT: f64 = 0.01;

/// The target's line reaches this share of the costs beyond the trials, which keeps them off the frame.
const OVERHANG: f64 = 0.03;

/// What the axis up shows.
struct Service<'a> {
    name: String,
    axis: Axis,
    bound: f64,
    at_most: bool,
    of: &'a dyn Fn(&Trial) -> f64,
}

/// One chart for each target; and before them, if there are several, one for all together.
pub(crate) fn of_tuning(tuning: &Tuning) -> Vec<Chart> {
    let together = Service {
        name: "strain".into(),
        axis: Axis { label: "strain (% of what is allowed)".into(), scale: 100.0 },
        bound: 1.0,
        at_most: true,
        of: &|trial| trial.strain,
    };

    let mut charts = Vec::from_iter((tuning.targets.len() > 1).then(|| chart(tuning, &together)));
    charts.extend(tuning.targets.iter().map(|target| of_target(tuning, target)));
    charts
}

fn of_target(tuning: &Tuning, target: &Target) -> Chart {
    let service = Service {
        name: target.metric.to_string(),
        axis: Axis::of_metric(
            &target.metric,
            STEEP * target.bound.max(value(&tuning.best, target)),
            tuning.timed,
        ),
        bound: target.bound,
        at_most: target.at_most,
        of: &|trial| value(trial, target),
    };
    chart(tuning, &service)
}

fn value(trial: &Trial, target: &Target) -> f64 {
    trial.figure_of(target).map_or(f64::NAN, |figure| figure.value)
}

fn chart(tuning: &Tuning, service: &Service) -> Chart {
    let cost = tuning.best.cost.metric.name();
    let mut chart =
        Curves::new(&format!("{} against cost", service.name), cost, &service.axis.label);

    let all = || tuning.trials().chain(&tuning.given);
    let highest = greatest(all().map(service.of));
    chart.logarithmic = service.at_most && service.bound > 0.0 && highest > STEEP * service.bound;

    let foot = if chart.logarithmic { FOOT * service.bound } else { 0.0 };
    let height = |value: f64| value.max(foot) * service.axis.scale;
    let spot = |trial: &Trial| Spot { x: trial.cost.value, y: height((service.of)(trial)) };

    let dearest = greatest(all().map(|trial| trial.cost.value));
    let cheapest = all().map(|trial| trial.cost.value).fold(dearest, f64::min);
    let overhang = OVERHANG * if dearest > cheapest { dearest - cheapest } else { dearest };
    let on_bound = |x: f64| Spot { x: x.max(0.0), y: height(service.bound) };

    let is_raised = all().any(|trial| (service.of)(trial) < foot);
    let name = if is_raised { "trials; the lowest are raised" } else { "trials" };

    // On a target's own chart, the front of several goes up and down.
    let is_own_front = tuning.targets.len() == 1 || service.name == "strain";
    let style = if is_own_front { Style::Line } else { Style::Dots };

    chart.add(name, Style::Cloud, tuning.trials().map(spot));
    chart.add("front", style, tuning.front.iter().map(spot));
    chart.add("target", Style::Dashed, [cheapest - overhang, dearest + overhang].map(on_bound));
    chart.add("as given", Style::Dots, tuning.given.iter().map(spot));
    chart.add("best", Style::Dots, [spot(&tuning.best)]);
    chart.into()
}
