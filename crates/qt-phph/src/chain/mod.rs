//! The exact Markov chain of (level, servers in each phase, arrival phase).

mod cells;
mod dissection;
mod elimination;

use qt_analytic::Top;
use qt_dist::numeric::{dot, largest, normalise};

use crate::levels::Levels;
use crate::rates::Rates;
use crate::waiting::Busy;
use crate::window::{Reach, Window, plain_levels};
use crate::{Budget, Error, Queue, Solution};
use cells::{Cells, arrangements};
use dissection::Plan;

/// The exact solver. Its cost grows with the cube of the servers for two service phases, and much
/// faster for more: a few seconds reach several hundred servers with two, and a dozen with four.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Chain {
    budget: Budget,
}

impl Chain {
    /// With this limit on the cost.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget }
    }

    /// The steady state, to about ten digits.
    pub fn solve(&self, queue: &Queue) -> Result<Solution, Error> {
        let rates = Rates::new(queue)?;
        // A finite queue is followed far enough to give even a minute chance of blocking.
        let finite = rates.capacity != usize::MAX;
        let first = if finite { Reach { rarity: 1e-100, ..Reach::EXACT } } else { Reach::EXACT };
        let plain = plain_levels(&rates, first, &self.budget)?;
        if rates.service_phases == 1 {
            return Solution::new(queue, &rates, &plain, None);
        }
        let law = plain.law()?;
        let peak = plain.window.lowest + largest(law.levels().map(|level| law.probability(level)));
        let mut window = plain.narrower(&rates, first)?;
        loop {
            self.screen(&rates, window)?;
            let cells = Cells::new(&rates, window);
            let plan = Plan::new(&cells, likely_cell(&cells, peak));
            let (operations, bytes) = plan.cost(rates.arrival_phases);
            self.budget.allow(operations, bytes)?;
            let (levels, busy) = summarise(&cells, &elimination::stationary(&cells, &plan))?;
            match levels.wider(&rates, Reach::EXACT)? {
                Some(wider) => {
                    window = Window::new(
                        &rates,
                        wider.lowest.min(window.lowest),
                        wider.highest.max(window.highest),
                    )
                }
                None => return Solution::new(queue, &rates, &levels, Some(busy)),
            }
        }
    }

    /// Refuses a chain that is plainly too large, before its cells are listed.
    fn screen(&self, rates: &Rates, window: Window) -> Result<(), Error> {
        let (phases, arrival_phases) = (rates.service_phases, rates.arrival_phases as f64);
        let widest = arrangements(rates.busy(window.highest), phases);
        let filling = window.lowest..rates.busy(window.highest).max(window.lowest);
        let cells = (window.len() - filling.len()) as f64 * widest
            + filling.map(|level| arrangements(level, phases)).sum::<f64>();
        // The narrowest cut is about a mean slice, by level or by one phase's count.
        let cut = arrival_phases * cells / window.len().max(rates.busy(window.highest) + 1) as f64;
        let operations = cut.powi(3) / 3.0 + cells * arrival_phases * (3.0 * cut + 2000.0);
        let events: usize =
            rates.services[0].moves.iter().filter(|&&rate| rate > 0.0).count() + 3 * phases;
        self.budget.allow(
            operations,
            8.0 * cut * cut + cells * (100 + 30 * events + 300 * rates.arrival_phases) as f64,
        )
    }
}

/// The cell of a level whose counts are nearest to the long-run shares of the phases.
fn likely_cell(cells: &Cells, level: usize) -> usize {
    let (shares, busy) =
        (&cells.rates.service(level).0.equilibrium, cells.rates.busy(level) as u32);
    let mut counts: Vec<u32> =
        shares.iter().map(|share| (share * f64::from(busy) * 0.999_999) as u32).collect();
    counts[largest(shares.iter().copied())] += busy - counts.iter().sum::<u32>();
    cells.find(level, &counts)
}

/// The rates of each level that has not underflowed, and what arrivals who wait find.
fn summarise(cells: &Cells, chances: &[f64]) -> Result<(Levels, Busy), Error> {
    let (rates, phases) = (cells.rates, cells.rates.arrival_phases);
    let of = |level: usize| {
        let index = level - cells.window.lowest;
        (cells.starts[index]..cells.starts[index + 1])
            .map(|cell| (cell, &chances[cell * phases..][..phases]))
    };
    let total: f64 = chances.iter().sum();
    let mass = |level: usize| of(level).flat_map(|cell| cell.1).sum::<f64>();
    let seen = |level: &usize| mass(*level) > 1e-120 * total;
    let failed = || {
        Error::NoConvergence("the exact chain, whose probabilities span too many digits,".into())
    };
    let lowest = cells.window.levels().find(seen).ok_or_else(failed)?.min(cells.window.highest - 1);
    let highest = cells.window.levels().rfind(seen).unwrap_or(lowest).max(lowest + 1);
    let top = if highest == cells.window.highest { cells.window.top } else { Top::Cut };
    let window = Window { lowest, highest, top };
    let mut levels =
        Levels { window, shares: Vec::new(), arrivals: Vec::new(), departures: Vec::new() };
    let (mut counts, mut found) = (Vec::new(), Vec::new());
    for level in window.levels() {
        let ((process, arrival_speed), (service, speed)) =
            (rates.arrivals(level), rates.service(level));
        let mass = Some(mass(level)).filter(|&mass| mass > 1e-135 * total).ok_or_else(failed)?;
        let mut arriving: Vec<f64> = of(level).map(|cell| dot(cell.1, &process.rates)).collect();
        let ending = |(cell, chances): (usize, &[f64])| {
            let rate: f64 = cells.place(cell)[1..]
                .iter()
                .zip(&service.exits)
                .map(|(&count, exit)| f64::from(count) * exit)
                .sum();
            rate * chances.iter().sum::<f64>()
        };
        levels.arrivals.push(arrival_speed * normalise(&mut arriving) / mass);
        levels
            .departures
            .push(speed * of(level).map(ending).sum::<f64>() / mass + rates.abandoning(level));
        if level >= rates.servers {
            if counts.is_empty() {
                counts = of(level).flat_map(|cell| &cells.place(cell.0)[1..]).copied().collect();
            }
            found.push(arriving);
        }
    }
    Ok((levels, Busy::Counts { counts, found }))
}
