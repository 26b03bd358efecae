//! A sweep's curves.

use qt_model::{Answer, Point};

use super::svg::{Chart, Style};
use super::{greatest, metric_axis};
use crate::render;

/// One chart for the size and for each main metric, along the key with the most values.
pub fn of_sweep(answers: &[(&Point, &Answer)]) -> Vec<Chart> {
    let Some(&(first, sample)) = answers.first() else { return Vec::new() };
    let values_of = |key: &String| {
        let mut seen = std::collections::HashSet::new();
        answers
            .iter()
            .map(|answer| &answer.0.values[key])
            .filter(|value| seen.insert(value.to_string()))
            .collect::<Vec<_>>()
    };
    let Some(key) = first.values.keys().max_by_key(|key| values_of(key).len()) else {
        return Vec::new();
    };
    let values = values_of(key);
    let numeric = values.iter().all(|value| value.is_number());
    let mut groups: Vec<(String, Vec<(f64, &Answer)>)> = Vec::new();
    for &(point, answer) in answers {
        let others: Vec<String> = point
            .values
            .iter()
            .filter(|entry| entry.0 != key)
            .map(|(key, value)| format!("{key} = {}", render::plain(value)))
            .collect();
        let own = &point.values[key];
        let place = own
            .as_f64()
            .filter(|_| numeric)
            .unwrap_or_else(|| values.iter().position(|value| *value == own).unwrap_or(0) as f64);
        match groups.iter_mut().find(|group| group.0 == others.join(", ")) {
            Some(group) => group.1.push((place, answer)),
            None => groups.push((others.join(", "), vec![(place, answer)])),
        }
    }
    groups.iter_mut().for_each(|group| group.1.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let chart = |name: &str, up: String, value: &dyn Fn(&Answer) -> Option<f64>| {
        let some = if groups.len() > 8 {
            format!(" (8 of {} curves)", groups.len())
        } else {
            String::new()
        };
        let mut chart = Chart::new(format!("{name} against {key}{some}"), key, up);
        for (label, points) in &groups {
            chart = chart.with(
                label,
                Style::Line,
                points.iter().filter_map(|(place, answer)| Some((*place, value(answer)?))),
            );
        }
        let all = || answers.iter().filter_map(|answer| value(answer.1));
        chart.logarithmic =
            all().all(|value| value > 0.0) && all().any(|value| value < 0.01 * greatest(all()));
        chart.names =
            values.iter().filter(|_| !numeric).map(|value| render::plain(value)).collect();
        chart
    };
    let mut charts = Vec::from_iter(sample.sizing.as_ref().map(|sizing| {
        chart(&sizing.vary.to_string(), sizing.vary.to_string(), &|answer| {
            Some(answer.sizing.as_ref()?.value)
        })
    }));
    for name in render::main_metrics(&answers.iter().map(|answer| answer.1).collect::<Vec<_>>())
        .iter()
        .take(8)
    {
        let Some(figure) = sample.figure(name) else { continue };
        let value = |answer: &Answer| answer.figure(name).map(|figure| figure.value);
        let (up, scale) = metric_axis(
            &figure.metric,
            greatest(answers.iter().filter_map(|answer| value(answer.1))),
            sample.timed,
        );
        charts.push(chart(name, up, &|answer| Some(value(answer)? * scale)));
    }
    charts
}
