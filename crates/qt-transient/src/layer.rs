//! Numbers for a range of columns, outside which they are 0.

use std::ops::Range;

/// The plane of the chances. Those of the memory follow.
pub(crate) const CHANCES: usize = 0;

#[derive(Debug, Clone, Default)]
pub(crate) struct Layer {
    /// The column of each plane's first entry.
    pub first: usize,
    /// All of one length. An empty layer may have none.
    pub planes: Vec<Vec<f64>>,
}

impl Layer {
    pub fn chances(&self) -> &[f64] {
        self.planes.get(CHANCES).map_or(&[], Vec::as_slice)
    }

    pub fn columns(&self) -> Range<usize> {
        self.first..self.first + self.chances().len()
    }

    pub fn is_empty(&self) -> bool {
        self.chances().is_empty()
    }

    pub fn get(&self, plane: usize, column: usize) -> f64 {
        let index = column.checked_sub(self.first);
        index.and_then(|index| self.planes.get(plane)?.get(index)).copied().unwrap_or(0.0)
    }

    /// Makes room for these columns.
    pub fn cover(&mut self, columns: Range<usize>, planes: usize) {
        if self.is_empty() {
            *self = Self { first: columns.start, planes: vec![Vec::new(); planes] };
        }

        let before = self.first.saturating_sub(columns.start);
        let length = self.columns().end.max(columns.end) - self.first + before;
        self.first -= before;

        for plane in &mut self.planes {
            if before > 0 {
                plane.splice(0..0, std::iter::repeat_n(0.0, before));
            }
            plane.resize(length, 0.0);
        }
    }

    /// Drops all but these columns.
    pub fn keep(&mut self, columns: Range<usize>) {
        let own = self.columns();
        let start = columns.start.clamp(own.start, own.end);
        let end = columns.end.clamp(start, own.end);

        for plane in &mut self.planes {
            plane.truncate(end - own.start);
            plane.drain(..start - own.start);
        }
        self.first = start;
    }

    /// Drops the columns at either end whose chances are below this, and returns their sum.
    pub fn trim(&mut self, negligible: f64) -> f64 {
        let chances = self.chances();
        let counts = |chance: &f64| *chance >= negligible;
        let start = chances.iter().position(counts).unwrap_or(chances.len());
        let end = chances.iter().rposition(counts).map_or(start, |last| last + 1);

        let dropped = chances[..start].iter().chain(&chances[end..]).sum();
        self.keep(self.first + start..self.first + end);
        dropped
    }

    pub fn scale(&mut self, factor: f64) {
        for entry in self.planes.iter_mut().flatten() {
            *entry *= factor;
        }
    }

    /// `self += weight · other`.
    pub fn add(&mut self, weight: f64, other: &Self) {
        if other.is_empty() {
            return;
        }
        self.cover(other.columns(), other.planes.len());

        for (plane, terms) in self.planes.iter_mut().zip(&other.planes) {
            add_scaled(weight, terms, &mut plane[other.first - self.first..]);
        }
    }

    /// The sum of the absolute differences between the chances.
    pub fn distance(&self, other: &Self) -> f64 {
        let mut difference = self.clone();
        difference.add(-1.0, other);

        difference.chances().iter().map(|chance| chance.abs()).sum()
    }
}

/// `sum += weight · terms`, as far as the shorter goes.
#[inline(always)]
pub(crate) fn add_scaled(weight: f64, terms: &[f64], sum: &mut [f64]) {
    for (sum, term) in sum.iter_mut().zip(terms) {
        *sum += weight * term;
    }
}
