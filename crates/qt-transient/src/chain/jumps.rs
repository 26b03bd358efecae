//! What happens to the law of the queue in an instant: the servers change, or one customer comes.

use crate::layer::CHANCES;
use crate::queue::Queue;
use crate::state::{Cell, State};

/// Where a share of one state goes.
struct Move {
    share: f64,
    started: usize,
    unstarted: usize,
}

impl State {
    /// Servers who join take those who wait. Those who leave make an excess.
    pub fn restaffed(self, servers: usize, queue: &Queue) -> Self {
        if servers == self.servers {
            return self;
        }

        let mut next = Self { servers, layers: Vec::new(), ..self.clone() };
        for cell in self.cells() {
            let heads = self.heads(cell, queue);
            let whole = Move { share: 1.0, started: heads.started, unstarted: heads.unstarted };
            next.take(&self, cell, &whole, queue);
        }

        let displaced = next.unhindered.drain(servers.min(next.unhindered.len())..);
        next.interrupted.unhindered += displaced.sum::<f64>();
        next
    }

    /// One more has come, and has started, joined the line, balked or been turned away.
    pub fn after_an_arrival(&self, queue: &Queue) -> Self {
        let mut next = Self { layers: Vec::new(), ..self.clone() };

        for cell in self.cells() {
            let heads = self.heads(cell, queue);
            let started = heads.started;
            let is_full = heads.present() >= queue.room();
            let starts = !is_full && cell.column < self.servers;
            let stays = match (is_full, starts) {
                (true, _) => 0.0,
                (false, true) => 1.0,
                (false, false) => 1.0 - queue.balk,
            };

            let left = Move { share: 1.0 - stays, started, unstarted: heads.unstarted };
            let stayed = Move { share: stays, started, unstarted: heads.unstarted + 1 };
            next.take(self, cell, &left, queue);
            next.take(self, cell, &stayed, queue);

            if starts && queue.interrupts {
                next.unhindered.resize(next.unhindered.len().max(cell.column + 1), 0.0);
                next.unhindered[cell.column] += cell.chance;
            }
        }
        next
    }

    /// What an arrival finds, if it then joins the line. The chances add up to that of doing so.
    pub fn found_by_waiters(&self, queue: &Queue) -> Self {
        let mut found = Self { layers: self.layers.clone(), ..self.blank() };

        for (excess, layer) in found.layers.iter_mut().enumerate() {
            layer.keep(self.servers..queue.room().saturating_sub(excess));
        }
        found.scale(1.0 - queue.balk);
        found
    }

    /// Adds a share of a state of `from`, after free servers have taken whom they can.
    fn take(&mut self, from: &Self, cell: Cell, to: &Move, queue: &Queue) {
        if to.share == 0.0 {
            return;
        }

        let starting = to.unstarted.min(self.servers.saturating_sub(to.started));
        let excess = to.started.saturating_sub(self.servers);
        let column = to.started + to.unstarted - excess;
        let chance = to.share * cell.chance;

        // One who is interrupted takes a fair part of the memory along, and comes back without.
        let serving = from.heads(cell, queue).serving;
        let stopped = if queue.interrupts { serving.saturating_sub(self.servers) } else { 0 };
        let remembered = to.share * (1.0 - stopped as f64 / serving.max(1) as f64);
        self.interrupted.services += chance * stopped as f64;

        let layer = self.layer(excess);
        layer.cover(column..column + 1, 1 + queue.service.memory());
        let index = column - layer.first;

        layer.planes[CHANCES][index] += chance;
        for (entry, fresh) in queue.service.fresh.iter().enumerate() {
            let memory = from.layers[cell.excess].get(1 + entry, cell.column);
            layer.planes[1 + entry][index] +=
                remembered * memory + chance * starting as f64 * fresh;
        }
    }
}
