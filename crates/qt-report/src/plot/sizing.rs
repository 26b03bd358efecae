//! How each target's metric moves around the size that was found.

use qt_model::{Answer, Sizing, Target, Vary};

use super::axis::Axis;
use super::greatest;
use crate::chart::{Chart, Curves, Spot, Style};
use crate::notation::Notation;

/// If a curve rises to this many times its bound, a linear axis would hide where the two cross.
const STEEP: f64 = 20.0;

pub(super) fn charts(sizing: &Sizing, answer: &Answer) -> Vec<Chart> {
    sizing.targets.iter().map(|target| curves(target, sizing, answer).into()).collect()
}

fn curves(target: &Target, sizing: &Sizing, answer: &Answer) -> Curves {
    let mut spots = Vec::new();
    for (size, figures) in &sizing.curve {
        if let Some(figure) = figures.iter().find(|figure| figure.metric == target.metric) {
            spots.push(Spot { x: *size, y: figure.value });
        }
    }

    let highest = greatest(spots.iter().map(|spot| spot.y));
    let axis = Axis::of_metric(&target.metric, highest, answer.timed);
    let scaled = |spot: &Spot| Spot { y: spot.y * axis.scale, ..*spot };

    let title = format!("{} against {}", target.metric, sizing.vary);
    let mut chart = Curves::new(&title, &varied(sizing.vary, answer.timed), &axis.label);
    chart.logarithmic = target.at_most && target.bound > 0.0 && highest > STEEP * target.bound;
    chart.add(target.metric.name(), Style::Line, spots.iter().map(scaled));

    let ends = [spots.first(), spots.last()].into_iter().flatten();
    let on_bound = |end: &Spot| scaled(&Spot { y: target.bound, ..*end });
    chart.add("target", Style::Dashed, ends.map(on_bound));

    let size = Notation::of(answer).size(sizing, Some(sizing.value));
    let found = spots.iter().filter(|spot| spot.x == sizing.value);
    chart.add(&format!("answer: {size}"), Style::Dots, found.map(scaled));
    chart
}

fn varied(vary: Vary, timed: bool) -> String {
    match vary {
        Vary::ArrivalRate if timed => "arrival rate (per s)".into(),
        Vary::ArrivalRate => "arrival rate".into(),
        _ => vary.to_string(),
    }
}
