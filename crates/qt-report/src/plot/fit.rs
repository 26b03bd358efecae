//! A log beside the laws that were fitted to it, and its arrival rate over time.

use qt_model::{Fit, MeasuredRun, Replayed, Series, Tail, Traffic, time_text};

use super::axis::Axis;
use super::greatest;
use crate::chart::{Bar, Bars, Chart, Curves, Spot, Style};

pub(crate) fn of_fit(fit: &Fit) -> Vec<Chart> {
    if let Some(run) = &fit.run {
        return vec![beside_its_replay(run).into()];
    }

    let mut charts: Vec<Chart> = Vec::new();
    let mut means = Vec::new();

    for (name, series) in [("duration", &fit.durations), ("gap", &fit.gaps)] {
        let Some(series) = series else { continue };
        charts.push(tails(name, series).into());

        let mean = series.summary.mean;
        means.push(Bar { name: format!("mean {name}"), value: mean, text: time_text(mean, true) });
    }
    if let Some(traffic) = &fit.traffic {
        charts.push(rates(traffic).into());
    }

    // Times that are all the same have no tail to draw.
    charts.retain(Chart::is_drawable);
    if charts.is_empty() { vec![Bars::new("The log", means).into()] } else { charts }
}

fn beside_its_replay(run: &MeasuredRun) -> Bars {
    let bar = |name: String, value: f64| Bar { name, value, text: time_text(value, true) };
    let both = |figure: &Replayed| {
        [
            bar(format!("{}, measured", figure.metric), figure.measured),
            bar(format!("{}, replayed", figure.metric), figure.replayed),
        ]
    };

    Bars::new("The run and its replay", run.figures.iter().flat_map(both))
}

fn tails(name: &str, series: &Series) -> Curves {
    let axis = Axis::of_time(name, greatest(series.tails.iter().map(|tail| tail.time)), true);
    let seen = || series.tails.iter().filter(|tail| tail.logged > 0.0);
    let spot = |tail: &Tail, share: f64| Spot { x: tail.time * axis.scale, y: 100.0 * share };

    let title = format!("The {name}s and their fit");
    let mut chart = Curves::new(&title, &axis.label, "share that are longer (%)");
    chart.logarithmic = true;
    chart.add("the log", Style::Dots, seen().map(|tail| spot(tail, tail.logged)));
    let modelled = seen().filter(|tail| tail.fitted > 0.0);
    chart.add("the fit", Style::Line, modelled.map(|tail| spot(tail, tail.fitted)));
    chart
}

fn rates(traffic: &Traffic) -> Curves {
    let axis = Axis::of_time("time from the first arrival", traffic.span, true);
    let stretches = traffic.rates.len() as f64;
    let middle = |stretch: usize| (stretch as f64 + 0.5) * traffic.span / stretches * axis.scale;
    let spot = |(stretch, &y): (usize, &f64)| Spot { x: middle(stretch), y };

    let mut chart = Curves::new("The arrival rate", &axis.label, "arrivals per second");
    chart.add("the log", Style::Dots, traffic.rates.iter().enumerate().map(spot));
    chart.add("the fit", Style::Line, traffic.fitted_rates.iter().enumerate().map(spot));
    chart
}
