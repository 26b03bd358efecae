//! The axis across, which has round numbers unless it is given marks of its own.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;

/// A name at a place on the axis.
#[derive(Debug, Clone)]
pub(crate) struct Mark {
    pub x: f64,
    pub name: String,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Ruler {
    /// Each has a line of the grid.
    pub ticks: Vec<Mark>,
    /// A second row of names, such as the days below the hours, in the place of the axis's label.
    pub stretches: Vec<Mark>,
    /// Whether it needs a chart of twice the width.
    pub is_wide: bool,
}

/// The axis as plotters takes it.
pub(super) struct Across {
    numbers: RangedCoordf64,
    ticks: Option<Vec<f64>>,
}

impl Across {
    pub fn new(range: Range<f64>, ruler: Option<&Ruler>) -> Self {
        let shown = |ruler: &Ruler| {
            let places = ruler.ticks.iter().map(|tick| tick.x);
            places.filter(|x| (range.start..=range.end).contains(x)).collect()
        };
        Self { ticks: ruler.map(shown), numbers: range.into() }
    }
}

impl Ranged for Across {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        self.numbers.map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        match &self.ticks {
            Some(_) if hint.weight().allow_light_points() => Vec::new(),
            Some(ticks) => ticks.clone(),
            None => self.numbers.key_points(hint),
        }
    }

    fn range(&self) -> Range<f64> {
        self.numbers.range()
    }
}
