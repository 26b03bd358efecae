//! Which metrics to show where there is no room for all.

use qt_model::{Answer, Figure, Target};

/// An answer opens with these if no metric was asked for by name.
const USUAL: [&str; 6] = ["in_system", "in_queue", "wait", "response", "throughput", "utilization"];

/// Of the usual metrics, those that say most about a queue, and about a fleet.
const MAIN: [&str; 10] = [
    "in_system",
    "wait",
    "p_wait",
    "p_block",
    "p_abandon",
    "replicas",
    "p_cold",
    "p_fail",
    "ttft",
    "tpot",
];

pub(crate) fn named<'a>(figures: &'a [Figure], name: &str) -> Option<&'a Figure> {
    figures.iter().find(|figure| figure.metric.name() == name)
}

pub(crate) fn targets(answer: &Answer) -> &[Target] {
    answer.sizing.as_ref().map_or(&[], |sizing| &sizing.targets)
}

/// The names of all these figures, each once.
pub(crate) fn names<'a>(figures: impl IntoIterator<Item = &'a Figure>) -> Vec<String> {
    let mut names = Vec::new();
    for figure in figures {
        if !names.iter().any(|name| name == figure.metric.name()) {
            names.push(figure.metric.to_string());
        }
    }
    names
}

/// Whether these are the metrics that come unasked, rather than a user's choice.
pub(crate) fn are_usual(names: &[String]) -> bool {
    names.iter().take(USUAL.len()).eq(USUAL)
}

/// The metrics asked for. The usual ones are too many to stand side by side, so of those, the
/// targets and the main ones that are not 0.
pub(crate) fn main(answers: &[&Answer]) -> Vec<String> {
    let is_positive = |figure: &Figure| figure.value > 0.0;
    main_where(answers, |name| {
        answers.iter().any(|answer| answer.figure(name).is_some_and(is_positive))
    })
}

/// The same, where the caller says which of the main ones are `worth_showing`.
pub(crate) fn main_where(answers: &[&Answer], worth_showing: impl Fn(&str) -> bool) -> Vec<String> {
    let mut names = names(answers.iter().flat_map(|answer| &answer.metrics));
    if !are_usual(&names) {
        return names;
    }

    let targets = answers.first().map_or(&[][..], |answer| targets(answer));
    let is_target = |name: &str| targets.iter().any(|target| target.metric.name() == name);
    names.retain(|name| is_target(name) || (MAIN.contains(&name.as_str()) && worth_showing(name)));
    names
}
