//! An answer's figures and sizes as the cells of a table.

use qt_model::{Answer, Dimension, Figure, Sizing, Target, Tuning, Vary};

use crate::digits::{Bound, Quantity, Reading};
use crate::metrics;
use crate::unit::Unit;

/// What every figure of one answer is written by: its units, and the targets that it stands beside.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Notation<'a> {
    timed: bool,
    targets: &'a [Target],
}

impl<'a> Notation<'a> {
    pub fn of(answer: &'a Answer) -> Self {
        Self { timed: answer.timed, targets: metrics::targets(answer) }
    }

    pub fn of_tuning(tuning: &'a Tuning) -> Self {
        Self { timed: tuning.timed, targets: &tuning.targets }
    }

    pub fn targets(self) -> &'a [Target] {
        self.targets
    }

    /// A figure and its error, apart.
    pub fn reading(self, figure: &Figure) -> Reading {
        self.quantity(figure, figure.error).reading()
    }

    /// A figure with its error.
    pub fn cell(self, figure: &Figure) -> String {
        self.reading(figure).to_string()
    }

    /// The same as [`reading`](Self::reading) for one of many rows, where an error must earn its room.
    pub fn in_a_row(self, figure: &Figure) -> Reading {
        /// An error below this share of the value moves only the last of its digits.
        const SLIGHT: f64 = 1e-4;
        /// A solver's bound below this leaves of a still smaller figure only that it is next to 0.
        const TINY: f64 = 1e-6;

        match figure.error {
            Some(error) if error <= SLIGHT * figure.value => {
                Reading { value: self.rough(figure), error: None }
            }
            Some(error) if error < TINY && figure.value < error => {
                let mut nothing = figure.clone();
                nothing.value = 0.0;
                self.quantity(&nothing, Some(2.0 * error)).reading()
            }
            _ => self.reading(figure),
        }
    }

    /// The figure of this name with its error; empty if there is none.
    pub fn cell_named(self, figures: &[Figure], name: &str) -> String {
        metrics::named(figures, name).map(|figure| self.cell(figure)).unwrap_or_default()
    }

    /// A figure to four digits, where there is no room for its error.
    pub fn rough(self, figure: &Figure) -> String {
        self.quantity(figure, None).reading().value
    }

    /// A value of what a sizing varies. Servers and places are never rounded.
    pub fn size(self, sizing: &Sizing, value: Option<f64>) -> String {
        match value {
            None => "none".into(),
            Some(rate) if sizing.vary == Vary::ArrivalRate => {
                qt_model::rate_text_like(rate, sizing.value, self.timed)
            }
            Some(count) => count.to_string(),
        }
    }

    fn quantity(self, figure: &Figure, error: Option<f64>) -> Quantity {
        let dimension = figure.metric.dimension();
        let size = if figure.value == 0.0 { error.unwrap_or(0.0) } else { figure.value.abs() };
        let own_targets = self.targets.iter().filter(|target| target.metric == figure.metric);
        let bound = |target: &Target| Bound { limit: target.bound, at_most: target.at_most };

        Quantity {
            value: figure.value,
            error,
            unit: Unit::fitting(dimension, size, self.timed),
            is_share: dimension == Dimension::Share,
            bounds: own_targets.map(bound).collect(),
        }
    }
}
