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

    /// Counts the present law with its chance of being the last, and with the time that it lasts.
    #[inline(always)]
    pub fn book(&mut self, chance: f64, time: f64) {
        if self.window.is_empty() {
            return;
        }
        self.reached = union(&self.reached, &self.window);

        for start in (0..self.now.len()).step_by(self.width) {
            let cells = start + self.window.start..start + self.window.end;
            let now = &self.now[cells.clone()];

            add_scaled(time, now, &mut self.time_in[cells.clone()]);
            if chance > 0.0 {
                add_scaled(chance, now, &mut self.at_end[cells]);
            }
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
            dropped += self.clear(self.window.start);
            self.window.start += 1;
        }
        dropped
    }

    /// Empties the negligible cells at either end, and returns their chance.
    #[inline(always)]
    pub fn trim(&mut self, negligible: f64) -> f64 {
        let mut dropped = 0.0;

        while !self.window.is_empty() && self.now[self.window.start] < negligible {
            dropped += self.clear(self.window.start);
            self.window.start += 1;
        }
        while !self.window.is_empty() && self.now[self.window.end - 1] < negligible {
            self.window.end -= 1;
            dropped += self.clear(self.window.end);
        }
        dropped
    }

    #[inline(always)]
    fn clear(&mut self, cell: usize) -> f64 {
        let chance = self.now[cell];

        let mut cell = cell;
        while cell < self.now.len() {
            self.now[cell] = 0.0;
            self.next[cell] = 0.0;
            cell += self.width;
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
