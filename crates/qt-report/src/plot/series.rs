//! The figures of a span, row by row, each within the band of its error.

use qt_model::{Answer, Costs, Dimension, Figure, Hindsight, Row};

use super::axis::Axis;
use super::clock::TimeAxis;
use super::greatest;
use super::laws::Source;
use crate::chart::{Chart, Curves, Style, Tread};
use crate::layout;

/// The most metrics that get a chart each.
const MOST_CHARTS: usize = 6;

/// A chart for each metric that the first source's table shows, with a curve for each source. Those
/// of a roster's servers and traffic follow.
pub(super) fn charts(sources: &[Source]) -> Vec<Chart> {
    let Some(first) = sources.first().map(|source| source.answer) else { return Vec::new() };

    // The replicas come first where other fleets stand beside them.
    let mut names = layout::shown_in_rows(first);
    names.sort_by_key(|&name| name != "replicas" || first.costs.is_none());

    let mut charts: Vec<Curves> =
        names.iter().take(MOST_CHARTS).filter_map(|name| of_metric(name, sources)).collect();
    charts.push(of_count(first, "The roster", "servers", |row| row.servers));
    charts.push(of_count(first, "The forecast", "arrivals in each interval", |row| row.arrivals));

    charts.into_iter().map(Chart::from).collect()
}

fn of_metric(name: &str, sources: &[Source]) -> Option<Curves> {
    let first = sources.first()?.answer;
    let figures = || first.series.iter().filter_map(|row| row.figure(name));

    let metric = &figures().next()?.metric;
    let axis = Axis::of_metric(metric, greatest(figures().map(|it| it.value)), first.timed);
    let most = if metric.dimension() == Dimension::Share { 1.0 } else { f64::INFINITY };

    let meaning = metric.meaning();
    let mut letters = meaning.chars();
    let title: String = letters.next()?.to_uppercase().chain(letters).collect();
    let mut chart = over_time(first, &title, &axis.label);

    for source in sources {
        let steps = |height: fn(&Figure) -> f64| {
            let scaled = |row: &Row| Some(height(row.figure(name)?).clamp(0.0, most) * axis.scale);
            treads(source.answer, scaled)
        };

        let has_others = first.costs.is_some() && name == "replicas" && source.name.is_empty();
        chart.add_steps(
            if has_others { "autoscaler" } else { source.name },
            Style::Line,
            steps(|figure| figure.value),
        );
        chart.add_band(
            &steps(|figure| figure.value - figure.error.unwrap_or(0.0)),
            &steps(|figure| figure.value + figure.error.unwrap_or(0.0)),
        );
    }
    for target in first.timeline.targets.iter().filter(|target| target.metric == *metric) {
        let level = treads(first, |_| Some(target.bound * axis.scale));
        chart.add_steps("target", Style::Dashed, level);
    }
    if let Some(costs) = first.costs.as_ref().filter(|_| name == "replicas") {
        add_other_fleets(&mut chart, costs, first);
    }
    Some(chart)
}

fn add_other_fleets(chart: &mut Curves, costs: &Costs, answer: &Answer) {
    let end = answer.series.last().map_or(0.0, |last| last.to);

    if let Some(Hindsight { window, replicas, .. }) = &costs.hindsight {
        let tread = |(place, &count): (usize, &usize)| {
            let from = place as f64 * window;
            Tread { from, to: end.min(from + window), y: count as f64 }
        };
        chart.add_steps(
            "needed, in hindsight",
            Style::Filled,
            replicas.iter().enumerate().map(tread),
        );
    }

    let fixed = costs.fixed_replicas;
    let level = Tread { from: 0.0, to: end, y: fixed as f64 };
    chart.add_steps(&format!("fixed fleet: {fixed}"), Style::Dashed, [level]);
}

fn of_count(answer: &Answer, title: &str, label: &str, count: fn(&Row) -> Option<f64>) -> Curves {
    let mut chart = over_time(answer, title, label);

    chart.add_steps("", Style::Line, treads(answer, count));
    chart
}

fn treads(answer: &Answer, height: impl Fn(&Row) -> Option<f64>) -> Vec<Tread> {
    let tread = |row: &Row| Some(Tread { from: row.from, to: row.to, y: height(row)? });

    answer.series.iter().filter_map(tread).collect()
}

fn over_time(answer: &Answer, title: &str, y_label: &str) -> Curves {
    let start = answer.series.first().map_or(0.0, |first| first.from);
    let end = answer.series.last().map_or(1.0, |last| last.to);

    let axis = TimeAxis {
        span: start..end,
        clock: answer.timeline.clock,
        has_weekdays: answer.timeline.has_weekdays,
        timed: answer.timed,
    };
    let mut chart = axis.chart(title, y_label);
    chart.from_zero = true;
    chart
}
