//! The law of the queue at one time.
//!
//! Mostly a state is just the number present, which we call its *column*. But when servers leave, more
//! customers may have started than there are servers. That *excess* is a second index, and each value
//! of it is a [`Layer`]. With `c` servers:
//!
//! | layer | column | have started | have not |
//! |---|---|---|---|
//! | 0 | `n ≤ c` | `n` | 0 |
//! | `e` | `c + q` | `c + e` | `q` |
//!
//! Nobody starts while there is an excess. If servers finish their customers, all `c + e` are at work;
//! if they interrupt, `e` are held at the front of the line. Nothing else differs between the two.

use crate::layer::{CHANCES, Layer, add_scaled};
use crate::queue::Queue;

#[derive(Debug, Clone, Default)]
pub(crate) struct State {
    pub servers: usize,
    /// By the excess.
    pub layers: Vec<Layer>,
    /// Where services may be interrupted: the mean number in service who have never waited, by the
    /// number of older customers. Each loses its server if no more are left than it has elders.
    pub unhindered: Vec<f64>,
    pub interrupted: Interrupted,
    /// A bound on the sum of the errors in the chances.
    pub slack: f64,
}

/// Mean numbers, since time 0.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Interrupted {
    pub services: f64,
    /// Those of them whose customer had never waited.
    pub unhindered: f64,
}

/// One state, with its chance.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cell {
    pub excess: usize,
    pub column: usize,
    pub chance: f64,
}

/// Who is where in one state.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Heads {
    pub started: usize,
    pub unstarted: usize,
    pub serving: usize,
}

impl Heads {
    pub fn present(&self) -> usize {
        self.started + self.unstarted
    }
}

impl State {
    /// So many wait for the first servers.
    pub fn with_present(present: usize, queue: &Queue) -> Self {
        let mut layer = Layer::default();
        layer.cover(present..present + 1, 1 + queue.service.memory());
        layer.planes[CHANCES][0] = 1.0;

        Self { layers: vec![layer], ..Self::default() }
    }

    /// The same servers, and no chance of anything.
    pub fn blank(&self) -> Self {
        Self { servers: self.servers, ..Self::default() }
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.layers.iter().enumerate().flat_map(|(excess, layer)| {
            let cell = move |(column, &chance)| Cell { excess, column, chance };
            layer.columns().zip(layer.chances()).map(cell)
        })
    }

    pub fn heads(&self, cell: Cell, queue: &Queue) -> Heads {
        let within_servers = cell.column.min(self.servers);
        let started = within_servers + cell.excess;
        let serving = if queue.interrupts { within_servers } else { started };

        Heads { started, unstarted: cell.column - within_servers, serving }
    }

    pub fn mass(&self) -> f64 {
        self.layers.iter().flat_map(Layer::chances).sum()
    }

    pub fn mean_present(&self) -> f64 {
        self.cells().map(|cell| cell.chance * (cell.column + cell.excess) as f64).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.layers.iter().all(Layer::is_empty)
    }

    /// The most that may be present.
    pub fn highest_level(&self) -> usize {
        let layers = self.layers.iter().enumerate().filter(|(_, layer)| !layer.is_empty());
        layers.map(|(excess, layer)| excess + layer.columns().end - 1).max().unwrap_or(0)
    }

    /// What the memory adds to the rate of completions in one state, times its chance.
    pub fn haste(&self, cell: Cell, queue: &Queue) -> f64 {
        let layer = &self.layers[cell.excess];
        let of_entry = |(entry, haste): (usize, &f64)| haste * layer.get(1 + entry, cell.column);

        queue.service.haste.iter().enumerate().map(of_entry).sum()
    }

    pub fn layer(&mut self, excess: usize) -> &mut Layer {
        if self.layers.len() <= excess {
            self.layers.resize_with(excess + 1, Layer::default);
        }
        &mut self.layers[excess]
    }

    pub fn scale(&mut self, factor: f64) {
        for layer in &mut self.layers {
            layer.scale(factor);
        }
    }

    /// Adds the layers of another state with the same servers.
    pub fn add(&mut self, weight: f64, other: &Self) {
        for (excess, layer) in other.layers.iter().enumerate() {
            self.layer(excess).add(weight, layer);
        }
    }

    /// Drops the negligible columns and layers, at the price of some slack.
    pub fn trim(&mut self, negligible: f64) {
        for layer in &mut self.layers {
            self.slack += layer.trim(negligible);
        }
        while self.layers.last().is_some_and(Layer::is_empty) {
            self.layers.pop();
        }
    }

    /// The sum of the absolute differences from a state with the same servers.
    pub fn distance(&self, other: &Self) -> f64 {
        let empty = Layer::default();
        let of_layer = |excess: usize| {
            let own = self.layers.get(excess).unwrap_or(&empty);
            own.distance(other.layers.get(excess).unwrap_or(&empty))
        };
        let of_layers: f64 = (0..self.layers.len().max(other.layers.len())).map(of_layer).sum();

        let mut unhindered = self.unhindered.clone();
        unhindered.resize(unhindered.len().max(other.unhindered.len()), 0.0);
        add_scaled(-1.0, &other.unhindered, &mut unhindered);
        let of_unhindered: f64 = unhindered.iter().map(|mean| mean.abs()).sum();

        of_layers + of_unhindered / unhindered.len().max(1) as f64
    }
}
