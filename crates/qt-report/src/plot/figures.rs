//! Figures as bars: one metric by class, station or method, or one answer's metrics side by side.

use qt_model::{Answer, Comparison, Dimension, Figure, Part};

use crate::chart::{Bar, Bars, Chart};
use crate::metrics;
use crate::notation::Notation;

/// The most metrics that get a chart each.
const MOST_CHARTS: usize = 4;

/// What sets classes, stations and methods apart, the most telling first.
const OF_CLASSES: [&str; 4] = ["wait", "response", "p_block", "p_abandon"];
const OF_STATIONS: [&str; 3] = ["utilization", "in_system", "response"];
const OF_METHODS: [&str; 5] = ["wait", "p_wait", "p_block", "p_abandon", "in_system"];

/// Figures of one dimension can share an axis.
const DIMENSIONS: [(Dimension, &str); 4] = [
    (Dimension::Time, "The times"),
    (Dimension::Share, "The shares"),
    (Dimension::Number, "The numbers"),
    (Dimension::Rate, "The rates"),
];

/// Something that has a bar in each chart.
struct Entry<'a> {
    name: &'a str,
    figures: &'a [Figure],
}

impl<'a> From<&'a Part> for Entry<'a> {
    fn from(part: &'a Part) -> Self {
        Self { name: &part.name, figures: &part.metrics }
    }
}

pub(super) fn by_class(answer: &Answer) -> Vec<Chart> {
    let classes: Vec<Entry> = answer.classes.iter().map(Entry::from).collect();
    by_entry("class", &classes, &OF_CLASSES, answer)
}

pub(super) fn by_station(answer: &Answer) -> Vec<Chart> {
    let stations: Vec<Entry> = answer.stations.iter().map(Entry::from).collect();
    by_entry("station", &stations, &OF_STATIONS, answer)
}

pub(super) fn by_method(comparison: &Comparison) -> Vec<Chart> {
    let methods: Vec<Entry> = comparison
        .methods()
        .iter()
        .map(|method| Entry { name: &method.label, figures: &method.answer.metrics })
        .collect();
    by_entry("method", &methods, &OF_METHODS, comparison.reference())
}

/// A chart for each metric that was asked for, or else for the `telling` ones that are not all 0.
fn by_entry(kind: &str, entries: &[Entry], telling: &[&str], whole: &Answer) -> Vec<Chart> {
    let all = || entries.iter().flat_map(|entry| entry.figures);
    let occurs =
        |name: &str| all().any(|figure| figure.metric.name() == name && figure.value > 0.0);

    let mut names = metrics::names(all());
    if metrics::are_usual(&names) && telling.iter().any(|name| occurs(name)) {
        names = telling.iter().filter(|name| occurs(name)).map(ToString::to_string).collect();
    }

    let notation = Notation::of(whole);
    let chart = |name: &String| {
        let bars = entries.iter().filter_map(|entry| {
            let figure = metrics::named(entry.figures, name)?;
            Some(bar(entry.name.to_owned(), figure, notation))
        });
        Bars::new(format!("{name} by {kind}"), bars).into()
    };
    names.iter().take(MOST_CHARTS).map(chart).collect()
}

/// A chart for each dimension that the answer has figures of. Those that are all 0 come last.
pub(super) fn by_dimension(answer: &Answer) -> Vec<Chart> {
    let notation = Notation::of(answer);
    let mut charts = Vec::new();

    for (dimension, title) in DIMENSIONS {
        let figures = answer.metrics.iter().filter(|figure| figure.metric.dimension() == dimension);
        let bars = figures.map(|figure| {
            bar(format!("{}: {}", figure.metric, figure.metric.meaning()), figure, notation)
        });
        charts.push(Bars::new(title, bars));
    }

    charts.sort_by_key(|chart| chart.bars.iter().all(|bar| bar.value == 0.0));
    charts.into_iter().map(Chart::from).filter(Chart::is_drawable).collect()
}

pub(super) fn bar(name: String, figure: &Figure, notation: Notation) -> Bar {
    Bar { name, value: figure.value, text: notation.cell(figure) }
}
