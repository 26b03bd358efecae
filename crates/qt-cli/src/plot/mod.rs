//! The charts that fit each kind of result. The first is the main one.

mod svg;
mod sweeps;

use qt_model::{Answer, Comparison, Dimension, Fit, Level, Metric, Plan, Sizing, Vary};

use crate::reply::Reply;
pub use svg::Chart;
use svg::Style::{Dashed, Dots, Line};
pub use sweeps::of_sweep;

/// The words for an axis of times up to `most`, and the factor that turns times into its unit.
fn time_axis(name: &str, most: f64, timed: bool) -> (String, f64) {
    let units = [("h", 3600.0, 3.0), ("min", 60.0, 5.0), ("s", 1.0, 2.0), ("ms", 1e-3, 0.0)];
    let unit = units.into_iter().find(|unit| timed && most >= unit.1 * unit.2);
    unit.map_or((format!("{name} (model's time unit)"), 1.0), |unit| {
        (format!("{name} ({})", unit.0), 1.0 / unit.1)
    })
}

fn metric_axis(metric: &Metric, most: f64, timed: bool) -> (String, f64) {
    match metric.dimension() {
        Dimension::Time => time_axis(metric.name(), most, timed),
        Dimension::Share => (format!("{metric} (%)"), 100.0),
        Dimension::Rate if timed => (format!("{metric} (per s)"), 1.0),
        _ => (metric.to_string(), 1.0),
    }
}

fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::max)
}

pub fn of_reply(reply: &Reply) -> Vec<Chart> {
    match reply {
        Reply::Answer(answer) => of_answer(answer),
        Reply::Comparison(comparison) => of_comparison(comparison),
        Reply::Fit(fit) => of_fit(fit),
    }
}

fn of_answer(answer: &Answer) -> Vec<Chart> {
    let mut charts: Vec<Chart> = answer.plan.iter().flat_map(of_plan).collect();
    charts.extend(answer.sizing.iter().flat_map(|sizing| of_sizing(sizing, answer.timed)));
    if !answer.stations.is_empty() {
        let busy = (0..)
            .zip(&answer.stations)
            .filter_map(|(at, part)| Some((f64::from(at), part.metrics.first()?)));
        let name = answer.stations[0]
            .metrics
            .first()
            .map(|figure| figure.metric.to_string())
            .unwrap_or_default();
        let chart = Chart::new("The stations", "station", name).with(
            "",
            Dots,
            busy.map(|(at, figure)| (at, figure.value)),
        );
        charts.push(Chart {
            names: answer.stations.iter().map(|part| part.name.clone()).collect(),
            ..chart
        });
    }
    charts.extend(laws(&[("", answer)]));
    charts
}

fn of_comparison(comparison: &Comparison) -> Vec<Chart> {
    laws(
        &comparison
            .methods()
            .iter()
            .map(|method| (method.label.as_str(), &method.answer))
            .collect::<Vec<_>>(),
    )
    .into()
}

/// The laws of the number present and of the wait. Among several, the first is the reference.
fn laws(answers: &[(&str, &Answer)]) -> [Chart; 2] {
    let pictures =
        || answers.iter().filter_map(|(name, answer)| Some((*name, answer.picture.as_ref()?)));
    let (across, scale) = time_axis(
        "time waited",
        greatest(pictures().take(1).flat_map(|entry| &entry.1.tail).map(|point| point.0)),
        answers[0].1.timed,
    );
    let title = |what: &str| {
        answers[0]
            .1
            .title
            .as_ref()
            .filter(|_| answers.len() > 1)
            .map_or(what.to_owned(), |title| format!("{title}: {}", what.to_lowercase()))
    };
    let mut levels =
        Chart::new(title("The number present"), "number present, n", "share of time, p(n) (%)");
    let mut tail = Chart {
        logarithmic: true,
        ..Chart::new(title("The tail of the wait"), across, "share who wait longer (%)")
    };
    for (at, (name, picture)) in pictures().enumerate() {
        let (style, peak) = (
            if at == 0 && answers.len() > 1 { Dots } else { Line },
            greatest(picture.levels.iter().map(|level| level.probability)),
        );
        let shows = |level: &Level| level.probability > 1e-3 * peak;
        let ends =
            picture.levels.iter().position(shows).zip(picture.levels.iter().rposition(shows));
        let shown =
            ends.map_or(&[][..], |(first, last)| &picture.levels[first.saturating_sub(1)..=last]);
        levels = levels.with(
            name,
            style,
            shown.iter().map(|level| (level.present as f64, 100.0 * level.probability)),
        );
        tail = tail.with(
            name,
            style,
            picture.tail.iter().map(|(time, share)| (time * scale, 100.0 * share)),
        );
    }
    [levels, tail]
}

fn of_sizing(sizing: &Sizing, timed: bool) -> Vec<Chart> {
    let across = if sizing.vary == Vary::ArrivalRate {
        format!("arrival rate{}", if timed { " (per s)" } else { "" })
    } else {
        sizing.vary.to_string()
    };
    let chart = |target: &qt_model::Target| {
        let point = |(at, figures): &(f64, Vec<qt_model::Figure>)| {
            Some((*at, figures.iter().find(|figure| figure.metric == target.metric)?.value))
        };
        let points: Vec<(f64, f64)> = sizing.curve.iter().filter_map(point).collect();
        let (up, scale) =
            metric_axis(&target.metric, greatest(points.iter().map(|point| point.1)), timed);
        let (scaled, ends) =
            (|&(at, value): &(f64, f64)| (at, value * scale), [points.first(), points.last()]);
        let chart = Chart::new(format!("{} against {}", target.metric, sizing.vary), &across, up)
            .with(target.metric.name(), Line, points.iter().map(scaled));
        let chart = chart.with(
            "target",
            Dashed,
            ends.into_iter().flatten().map(|end| (end.0, target.bound * scale)),
        );
        let chart = chart.with(
            format!("answer: {}", qt_model::rounded(sizing.value, 7)),
            Dots,
            points.iter().filter(|point| point.0 == sizing.value).map(scaled),
        );
        Chart {
            logarithmic: target.at_most
                && target.bound > 0.0
                && points.iter().any(|point| point.1 > 20.0 * target.bound),
            ..chart
        }
    };
    sizing.targets.iter().map(chart).collect()
}

fn of_plan(plan: &Plan) -> [Chart; 2] {
    let (first, hours) = (&plan.intervals[0], |seconds: f64| seconds / 3600.0);
    let steps = |value: &dyn Fn(&qt_model::Interval) -> f64| -> Vec<(f64, f64)> {
        plan.intervals
            .iter()
            .flat_map(|one| {
                [one.start, one.start + one.length].map(|time| (hours(time), value(one)))
            })
            .collect()
    };
    let across = format!("hours after {}", first.label);
    let fixed = format!("fixed fleet: {}", plan.fixed_servers);
    let servers = Chart::new("The schedule", &across, "servers")
        .with("servers needed", Line, steps(&|one| one.servers as f64))
        .with(fixed, Dashed, steps(&|_| plan.fixed_servers as f64));
    let rate = if plan.daily {
        Chart::new("Arrivals by time of day", across, "arrivals, all days").with(
            "",
            Line,
            steps(&|one| one.arrivals),
        )
    } else {
        let chart = Chart::new("The arrival rate", across, "arrivals per minute").with(
            "moment by moment",
            Line,
            plan.rates.iter().map(|(time, rate)| (hours(*time), 60.0 * rate)),
        );
        chart.with("by interval", Line, steps(&|one| 60.0 * one.arrivals / one.length))
    };
    [servers, rate]
}

fn of_fit(fit: &Fit) -> Vec<Chart> {
    let mut charts = Vec::new();
    for (name, series) in [("duration", &fit.durations), ("gap", &fit.gaps)]
        .into_iter()
        .filter_map(|(name, series)| Some((name, series.as_ref()?)))
    {
        let (across, scale) =
            time_axis(name, greatest(series.tails.iter().map(|tail| tail.time)), true);
        let points = |share: fn(&qt_model::Tail) -> f64| {
            series
                .tails
                .iter()
                .filter(|tail| tail.logged > 0.0)
                .map(move |tail| (tail.time * scale, 100.0 * share(tail)))
        };
        let chart =
            Chart::new(format!("The {name}s and their fit"), across, "share that are longer (%)")
                .with("the log", Dots, points(|tail| tail.logged))
                .with("the fit", Line, points(|tail| tail.fitted));
        charts.push(Chart { logarithmic: true, ..chart });
    }
    if let Some(traffic) = &fit.traffic {
        let (across, scale) = time_axis("time from the first arrival", traffic.span, true);
        let points = (0..).zip(&traffic.rates).map(|(at, &rate)| {
            ((f64::from(at) + 0.5) * traffic.span / traffic.rates.len() as f64 * scale, rate)
        });
        charts.push(
            Chart::new("The arrival rate", across, "arrivals per second").with("", Line, points),
        );
    }
    charts
}
