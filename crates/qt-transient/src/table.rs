//! A tail at times that are evenly spaced in their logarithm, so that any two can be added.

use crate::layer::add_scaled;

/// 2.2% apart, which finds a smooth law's percentiles to four digits.
const PER_OCTAVE: f64 = 32.0;

/// A tail that has not ended by 2^128 times the shortest time is cut there.
const MOST_VALUES: usize = 4096;

/// Time 0, the shortest time, and then multiples of that.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Grid {
    shortest: f64,
    per_octave: f64,
}

/// The value at each time of a grid, and 0 after the last.
#[derive(Debug, Clone)]
pub(crate) struct Table {
    grid: Grid,
    values: Vec<f64>,
}

/// What lies between two times of the grid.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lump {
    pub time: f64,
    pub mass: f64,
}

impl Grid {
    pub fn new(shortest: f64) -> Self {
        Self { shortest, per_octave: PER_OCTAVE }
    }

    /// With every other time.
    pub fn rough(self) -> Self {
        Self { per_octave: self.per_octave / 2.0, ..self }
    }

    fn time(&self, index: usize) -> f64 {
        if index == 0 { 0.0 } else { self.shortest * ((index - 1) as f64 / self.per_octave).exp2() }
    }

    /// Of the last time that is not after this one.
    fn index(&self, time: f64) -> usize {
        if time < self.shortest {
            return 0;
        }
        1 + (self.per_octave * (time / self.shortest).log2()) as usize
    }
}

impl Table {
    pub fn empty(grid: Grid) -> Self {
        Self { grid, values: Vec::new() }
    }

    /// A function that is 0 after `longest`.
    pub fn of(grid: Grid, longest: f64, tail: impl Fn(f64) -> f64) -> Self {
        let count = grid.index(longest).min(MOST_VALUES) + 1;

        Self { grid, values: (0..count).map(|index| tail(grid.time(index))).collect() }
    }

    pub fn grid(&self) -> Grid {
        self.grid
    }

    pub fn longest(&self) -> f64 {
        self.grid.time(self.values.len())
    }

    /// `self += weight · other`, on the same grid.
    pub fn add(&mut self, weight: f64, other: &Self) {
        self.values.resize(self.values.len().max(other.values.len()), 0.0);
        add_scaled(weight, &other.values, &mut self.values);
    }

    /// Between two times it falls exponentially, as most tails do. Before time 0 it is as at 0.
    pub fn at(&self, time: f64) -> f64 {
        let index = self.grid.index(time);
        let earlier = self.value(index);
        let later = self.value(index.saturating_add(1));
        if earlier <= 0.0 || time <= 0.0 {
            return earlier;
        }

        let start = self.grid.time(index);
        let share = (time - start) / (self.grid.time(index + 1) - start);
        if later > 0.0 { earlier * (later / earlier).powf(share) } else { earlier * (1.0 - share) }
    }

    /// How far off a time that is read from the table may be, if the tail has a jump or a corner near it.
    pub fn blur(&self, time: f64) -> f64 {
        let index = self.grid.index(time).clamp(2, MOST_VALUES);
        let falls =
            [index - 1, index, index + 1].map(|cell| self.value(cell) - self.value(cell + 1));

        let steepest = falls.into_iter().fold(0.0, f64::max);
        let flattest = falls.into_iter().fold(steepest, f64::min);
        let bend = if steepest > 0.0 { (1.0 - flattest / steepest).min(1.0) } else { 0.0 };

        // A smooth tail bends by a few percent from cell to cell, and is then read almost exactly.
        bend.powi(3) * (self.grid.time(index + 1) - self.grid.time(index))
    }

    /// The integral from each time on.
    pub fn integral(&self) -> Self {
        let mut values = vec![0.0; self.values.len()];
        let mut area = 0.0;

        for index in (0..values.len()).rev() {
            let start = self.grid.time(index);
            let end = self.grid.time(index + 1);
            let ends = self.value(index) + self.value(index + 1);

            area += (end - start) * (ends + 4.0 * self.at(start.midpoint(end))) / 6.0;
            values[index] = area;
        }
        Self { grid: self.grid, values }
    }

    /// The law whose tail this is.
    pub fn lumps(&self) -> impl Iterator<Item = Lump> {
        (0..self.values.len()).map(|index| Lump {
            time: self.grid.time(index).midpoint(self.grid.time(index + 1)),
            mass: self.value(index) - self.value(index + 1),
        })
    }

    fn value(&self, index: usize) -> f64 {
        self.values.get(index).copied().unwrap_or(0.0)
    }
}
