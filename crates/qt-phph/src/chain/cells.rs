//! The exact chain's cells: a level, and the number of servers in each phase.

use crate::rates::Rates;
use crate::window::Window;

/// What changes the cell.
#[derive(Debug, Clone, Copy)]
pub(super) enum Event {
    /// At this rate, whatever the arrival phase.
    Service(f64),
    /// With this chance, when a customer arrives.
    Arrival(f64),
}

/// The cells of a window, numbered by level and then by their counts.
pub(super) struct Cells<'a> {
    pub rates: &'a Rates,
    pub window: Window,
    /// The first cell of each level, and the number of cells.
    pub starts: Vec<usize>,
    /// For each cell, its level and then its count in each phase.
    places: Vec<u32>,
    /// `ways[p][k]`: the ways to put `k` servers in `p + 1` phases.
    ways: Vec<Vec<usize>>,
}

/// The ways to put `servers` in `phases`.
pub(super) fn arrangements(servers: usize, phases: usize) -> f64 {
    (1..phases).fold(1.0, |ways, step| ways * (servers + step) as f64 / step as f64)
}

impl<'a> Cells<'a> {
    pub fn new(rates: &'a Rates, window: Window) -> Self {
        let phases = rates.service_phases;
        let row = |phases| {
            (0..=rates.busy(window.highest))
                .map(|k| arrangements(k, phases).round() as usize)
                .collect()
        };
        let (mut starts, mut places) = (vec![0], Vec::new());
        for level in window.levels() {
            let mut counts = vec![0; phases];
            counts[0] = rates.busy(level) as u32;
            loop {
                places.push(level as u32);
                places.extend(&counts);
                // The next arrangement, with the last phase as the slowest digit.
                let Some(first) = counts[..phases - 1].iter().position(|&count| count > 0) else {
                    break;
                };
                let rest = std::mem::take(&mut counts[first]) - 1;
                (counts[0], counts[first + 1]) = (rest, counts[first + 1] + 1);
            }
            starts.push(places.len() / (phases + 1));
        }
        Self { rates, window, starts, places, ways: (1..=phases).map(row).collect() }
    }

    pub fn len(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// The level and then the counts. One event moves each by at most 1.
    pub fn place(&self, cell: usize) -> &[u32] {
        &self.places[cell * (self.rates.service_phases + 1)..][..=self.rates.service_phases]
    }

    pub fn find(&self, level: usize, counts: &[u32]) -> usize {
        let (mut left, mut cell) =
            (self.rates.busy(level), self.starts[level - self.window.lowest]);
        for (ways, &count) in self.ways.iter().zip(counts).skip(1).rev() {
            cell += ways[left] - ways[left - count as usize];
            left -= count as usize;
        }
        cell
    }

    /// Calls `visit` with each event of a cell and the cell that it leads to.
    pub fn events(&self, cell: usize, counts: &mut Vec<u32>, mut visit: impl FnMut(usize, Event)) {
        let (rates, level) = (self.rates, self.place(cell)[0] as usize);
        counts.clear();
        counts.extend(&self.place(cell)[1..]);
        let (service, speed) = rates.service(level);
        let (phases, falls) = (counts.len(), self.window.falls(level));
        // One more server starts, in a phase drawn from `chances`.
        let mut enter = |level: usize,
                         counts: &mut [u32],
                         chances: Option<&[f64]>,
                         event: &dyn Fn(f64) -> Event| {
            let Some(chances) = chances else { return visit(self.find(level, counts), event(1.0)) };
            for (phase, &chance) in chances.iter().enumerate().filter(|entry| *entry.1 > 0.0) {
                counts[phase] += 1;
                visit(self.find(level, counts), event(chance));
                counts[phase] -= 1;
            }
        };
        let start = |level: usize| rates.service(level).0.start.as_slice();
        let next = (level + 1).min(self.window.highest);
        enter(
            next,
            counts,
            (rates.busy(next) > rates.busy(level)).then(|| start(next)),
            &Event::Arrival,
        );
        if falls * rates.abandoning(level) > 0.0 {
            enter(level - 1, counts, None, &|_| Event::Service(falls * rates.abandoning(level)));
        }
        for phase in 0..phases {
            if counts[phase] == 0 {
                continue;
            }
            let pace = speed * f64::from(counts[phase]);
            let ending = pace * service.exits[phase];
            counts[phase] -= 1;
            enter(level, counts, Some(&service.moves[phase * phases..][..phases]), &|rate| {
                Event::Service(pace * rate)
            });
            if ending * falls > 0.0 {
                let fresh = (level > rates.servers).then(|| start(level - 1));
                enter(level - 1, counts, fresh, &|chance| Event::Service(ending * falls * chance));
            }
            if ending > 0.0 && falls < 1.0 {
                enter(level, counts, Some(start(level)), &|chance| {
                    Event::Service(ending * (1.0 - falls) * chance)
                });
            }
            counts[phase] += 1;
        }
    }
}
