//! One layer, laid out for a burst.

use std::ops::Range;

use super::frame::Frame;
use crate::layer::{Layer, add_scaled};

/// Each vector holds one plane after another, with a cell for each of the frame's.
#[derive(Default)]
pub(super) struct Sheet {
    /// Outside these cells, `now` and `next` are 0.
    pub window: Range<usize>,
    /// All the cells that the window has had.
    reached: Range<usize>,
    width: usize,

    pub now: Vec<f64>,
    /// What the tick in hand makes of it.
    pub next: Vec<f64>,
    /// Sums over the ticks so far.
    pub at_end: Vec<f64>,
    pub time_in: Vec<f64>,
}

fn union(one: &Range<usize>, other: &Range<usize>) -> Range<usize> {
    if one.is_empty() { other.clone() } else { one.start.min(other.start)..one.end.max(other.end) }
}

impl Sheet {
    pub fn of(layer: &Layer, frame: &Frame) -> Self {
        let mut sheet = Self::default();
        if layer.is_empty() {
            return sheet;
        }

        let cells = frame.cell(layer.first)..frame.cell(layer.columns().end);
        sheet.open(&cells, layer.planes.len(), frame.width());

        for (plane, entries) in sheet.now.chunks_exact_mut(sheet.width).zip(&layer.planes) {
            plane[cells.clone()].copy_from_slice(entries);
        }
        sheet
    }

    /// Widens the window. Most layers are never reached, so memory is taken only now.
    #[inline(always)]
    pub fn open(&mut self, cells: &Range<usize>, planes: usize, width: usize) {
        if self.now.is_empty() {
            self.width = width;
            for vector in [&mut self.now, &mut self.next, &mut self.at_end, &mut self.time_in] {
                *vector = vec![0.0; planes * width];
            }
        }
        self.window = union(&self.window, cells);
    }

    /// Counts the present law with its chance of being the last. The tick counts the time that it lasts.
    #[inline(always)]
    pub fn book(&mut self, chance: f64) {
        if self.window.is_empty() {
            return;
        }
        self.reached = union(&self.reached, &self.window);

        let mut plane = 0;
        while chance > 0.0 && plane < self.now.len() {
            let cells = plane + self.window.start..plane + self.window.end;
            add_scaled(chance, &self.now[cells.clone()], &mut self.at_end[cells]);
            plane += self.width;
        }
    }

    /// Moves all that is in one cell to the one before.
    #[inline(always)]
    pub fn turn_back(&mut self, cell: usize) {
        for cell in (cell..self.now.len()).step_by(self.width) {
            self.now[cell - 1] += std::mem::take(&mut self.now[cell]);
        }
    }

    /// Empties the cells below this one, and returns their chance.
    #[inline(always)]
    pub fn drop_below(&mut self, floor: usize) -> f64 {
        let mut dropped = 0.0;

        while !self.window.is_empty() && self.window.start < floor {
            dropped += self.retire(self.window.start, None);
            self.window.start += 1;
        }
        dropped
    }

    /// Empties the negligible cells at either end, and returns their chance. If `keeps`, each goes to its
    /// neighbour. That is no better in the worst case, but a steady law then does not leak.
    #[inline(always)]
    pub fn trim(&mut self, negligible: f64, keeps: bool) -> f64 {
        let mut moved = 0.0;

        while !self.window.is_empty() && self.now[self.window.start] < negligible {
            let cell = self.window.start;
            self.window.start += 1;
            moved += self.retire(cell, keeps.then_some(cell + 1));
        }
        while !self.window.is_empty() && self.now[self.window.end - 1] < negligible {
            let cell = self.window.end - 1;
            self.window.end = cell;
            moved += self.retire(cell, keeps.then_some(cell - 1));
        }
        moved
    }

    /// Empties a cell, into its heir if that is in the window. Returns its chance.
    #[inline(always)]
    fn retire(&mut self, cell: usize, heir: Option<usize>) -> f64 {
        let chance = self.now[cell];
        let heir = heir.filter(|heir| self.window.contains(heir));

        let mut plane = 0;
        while plane < self.now.len() {
            let entry = std::mem::take(&mut self.now[plane + cell]);
            self.next[plane + cell] = 0.0;

            if let Some(heir) = heir {
                self.now[plane + heir] += entry;
            }
            plane += self.width;
        }
        chance
    }

    /// One of this sheet's sums, as a layer.
    pub fn layer(&self, sums: &[f64], frame: &Frame) -> Layer {
        if self.reached.is_empty() {
            return Layer::default();
        }

        let planes =
            sums.chunks_exact(self.width).map(|plane| plane[self.reached.clone()].to_vec());
        Layer { first: frame.column(self.reached.start), planes: planes.collect() }
    }
}
