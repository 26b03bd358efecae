//! The law of the number present, and the tail of the wait.

use qt_model::{Answer, Level};

use super::axis::Axis;
use super::greatest;
use crate::chart::{Curves, Spot, Style};

/// Levels less likely than this share of the likeliest would lie on the axis, and are cut off.
const VISIBLE: f64 = 1e-3;

/// An answer, under its name in the legend.
pub(super) struct Source<'a> {
    pub name: &'a str,
    pub answer: &'a Answer,
}

impl Source<'_> {
    fn levels(&self) -> &[Level] {
        self.answer.picture.as_ref().map_or(&self.answer.levels, |picture| &picture.levels)
    }

    fn tail(&self) -> &[(f64, f64)] {
        self.answer.picture.as_ref().map_or(&[], |picture| &picture.tail)
    }
}

/// The two charts, with a curve for each source. Among several, the first is the reference.
pub(super) fn curves(sources: &[Source]) -> [Curves; 2] {
    let reference = &sources[0];
    let is_comparison = sources.len() > 1;
    let title = |what: &str| match &reference.answer.title {
        Some(title) if is_comparison => format!("{title}: {}", what.to_lowercase()),
        _ => what.to_owned(),
    };

    let longest = greatest(reference.tail().iter().map(|&(time, _)| time));
    let waited = Axis::of_time("time waited", longest, reference.answer.timed);

    let mut levels =
        Curves::new(&title("The number present"), "number present, n", "share of time, p(n) (%)");
    let mut tail =
        Curves::new(&title("The tail of the wait"), &waited.label, "share who wait longer (%)");
    tail.logarithmic = true;

    let of_level = |level: &Level| Spot { x: level.present as f64, y: 100.0 * level.probability };
    let of_wait = |&(time, share): &(f64, f64)| Spot { x: time * waited.scale, y: 100.0 * share };
    for (index, source) in sources.iter().enumerate() {
        let style = if is_comparison && index == 0 { Style::Dots } else { Style::Line };
        levels.add(source.name, style, visible(source.levels()).iter().map(of_level));
        tail.add(source.name, style, source.tail().iter().map(of_wait));
    }
    [levels, tail]
}

/// The levels from just before the first that can be seen, to the last.
fn visible(levels: &[Level]) -> &[Level] {
    let peak = greatest(levels.iter().map(|level| level.probability));
    let is_visible = |level: &Level| level.probability > VISIBLE * peak;

    match (levels.iter().position(is_visible), levels.iter().rposition(is_visible)) {
        (Some(first), Some(last)) => &levels[first.saturating_sub(1)..=last],
        _ => &[],
    }
}
