//! The exact chain's cells: a level, and the number of servers in each phase.
//!
//! A state of the chain is a cell and an arrival phase. The cells are the points of a grid, and one
//! event moves each coordinate by at most 1.

use crate::rates::Rates;
use crate::window::Window;

/// What changes the cell.
#[derive(Debug, Clone, Copy)]
pub(super) enum Event {
    /// At this rate, whatever the arrival phase. An abandonment is one of these too.
    Service(f64),
    /// With this chance, when a customer arrives.
    Arrival(f64),
}

/// The cells of a window, numbered by level and then by their counts.
pub(super) struct Cells<'a> {
    pub rates: &'a Rates,
    pub window: Window,
    /// The first cell of each level, and then the number of cells.
    starts: Vec<usize>,
    /// The coordinates of each cell.
    coordinates: Vec<u32>,
    /// `ways[p][k]`: the ways to put `k` servers in `p + 1` phases.
    ways: Vec<Vec<usize>>,
}

/// The ways to put `servers` in `phases`.
pub(super) fn arrangements(servers: usize, phases: usize) -> f64 {
    (1..phases).fold(1.0, |ways, step| ways * (servers + step) as f64 / step as f64)
}

/// Moves on to the next arrangement, with the last phase as the slowest digit. False after the last.
fn next_arrangement(counts: &mut [u32]) -> bool {
    let Some(first) = counts[..counts.len() - 1].iter().position(|&count| count > 0) else {
        return false;
    };

    let servers = std::mem::take(&mut counts[first]);
    counts[first + 1] += 1;
    counts[0] = servers - 1;
    true
}

impl<'a> Cells<'a> {
    pub fn new(rates: &'a Rates, window: Window) -> Self {
        let phases = rates.service_phases;

        let mut starts = vec![0];
        let mut coordinates = Vec::new();
        for level in window.levels() {
            let mut counts = vec![0; phases];
            counts[0] = rates.busy(level) as u32;
            loop {
                coordinates.push(level as u32);
                coordinates.extend(&counts);
                if !next_arrangement(&mut counts) {
                    break;
                }
            }
            starts.push(coordinates.len() / (phases + 1));
        }

        let most_busy = rates.busy(window.highest);
        let ways_in = |phases| {
            (0..=most_busy).map(|servers| arrangements(servers, phases).round() as usize).collect()
        };
        Self { rates, window, starts, coordinates, ways: (1..=phases).map(ways_in).collect() }
    }

    pub fn len(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    pub fn of_level(&self, level: usize) -> std::ops::Range<usize> {
        let index = level - self.window.lowest;
        self.starts[index]..self.starts[index + 1]
    }

    /// The level, and then the count in each phase.
    pub fn coordinates(&self, cell: usize) -> &[u32] {
        let phases = self.rates.service_phases;
        &self.coordinates[cell * (phases + 1)..][..=phases]
    }

    pub fn level(&self, cell: usize) -> usize {
        self.coordinates(cell)[0] as usize
    }

    pub fn counts(&self, cell: usize) -> &[u32] {
        &self.coordinates(cell)[1..]
    }

    /// The cell that has these coordinates. Each phase skips the arrangements with fewer in it.
    pub fn find(&self, level: usize, counts: &[u32]) -> usize {
        let mut cell = self.starts[level - self.window.lowest];
        let mut unplaced = self.rates.busy(level);

        for (ways, &count) in self.ways.iter().zip(counts).skip(1).rev() {
            cell += ways[unplaced] - ways[unplaced - count as usize];
            unplaced -= count as usize;
        }
        cell
    }

    /// Calls `visit` with each cell that an event leads to from `cell`, and that event. `counts` is
    /// room to work in.
    pub fn events(&self, cell: usize, counts: &mut Vec<u32>, visit: impl FnMut(usize, Event)) {
        counts.clear();
        counts.extend(self.counts(cell));
        let mut events = Events { cells: self, level: self.level(cell), counts, visit };

        events.arrival();
        events.abandonment();
        for phase in 0..self.rates.service_phases {
            events.end_of_phase(phase);
        }
    }
}

/// Lists the events of one cell.
struct Events<'a, V> {
    cells: &'a Cells<'a>,
    level: usize,
    /// The cell's counts. Each event changes them, and then puts them back.
    counts: &'a mut [u32],
    visit: V,
}

impl<V: FnMut(usize, Event)> Events<'_, V> {
    fn arrival(&mut self) {
        let Cells { rates, window, .. } = *self.cells;
        let next = (self.level + 1).min(window.highest);

        if rates.busy(next) > rates.busy(self.level) {
            self.enter_phase(next, &rates.service(next).start, Event::Arrival);
        } else {
            self.go_to(next, Event::Arrival(1.0));
        }
    }

    fn abandonment(&mut self) {
        let Cells { rates, window, .. } = *self.cells;
        let rate = window.falls(self.level) * rates.abandoning(self.level);

        if rate > 0.0 {
            self.go_to(self.level - 1, Event::Service(rate));
        }
    }

    /// A server leaves `phase`, for another phase or with its job done.
    fn end_of_phase(&mut self, phase: usize) {
        if self.counts[phase] == 0 {
            return;
        }
        let Cells { rates, window, .. } = *self.cells;
        let level = self.level;
        let service = rates.service(level);
        let serving = rates.service_speed(level) * f64::from(self.counts[phase]);
        let completing = serving * service.exits[phase];
        let falls = window.falls(level);

        self.counts[phase] -= 1;
        self.enter_phase(level, service.moves_from(phase), |rate| Event::Service(serving * rate));

        let falling = completing * falls;
        if falling > 0.0 && level > rates.servers {
            let start = &rates.service(level - 1).start;
            self.enter_phase(level - 1, start, |chance| Event::Service(falling * chance));
        } else if falling > 0.0 {
            self.go_to(level - 1, Event::Service(falling));
        }

        // At an edge of the window, a departure that does not leave the level starts a fresh service.
        if completing > 0.0 && falls < 1.0 {
            let staying = completing * (1.0 - falls);
            self.enter_phase(level, &service.start, |chance| Event::Service(staying * chance));
        }
        self.counts[phase] += 1;
    }

    /// One server enters a phase, each with its weight, and the level becomes `level`.
    fn enter_phase(&mut self, level: usize, weights: &[f64], event: impl Fn(f64) -> Event) {
        for (phase, &weight) in weights.iter().enumerate() {
            if weight > 0.0 {
                self.counts[phase] += 1;
                self.go_to(level, event(weight));
                self.counts[phase] -= 1;
            }
        }
    }

    fn go_to(&mut self, level: usize, event: Event) {
        (self.visit)(self.cells.find(level, self.counts), event);
    }
}
