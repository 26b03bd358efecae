//! The stationary law by multifrontal elimination.
//!
//! Each front gathers its own rates and what its children left, as one dense matrix. It eliminates
//! its own cells, and leaves the rates among its border to its parent. The last cell is solved
//! alone, and the others follow from it in the reverse order.

use fearless_simd::dispatch;
use qt_dist::numeric::Absorbing;

use super::cells::{Cells, Event};
use super::dissection::{Front, Link, Plan};
use super::panel::eliminate;
use crate::matrix::Matrix;

/// The unnormalised probability of each cell and arrival phase.
pub(super) fn stationary(cells: &Cells, plan: &Plan) -> Vec<f64> {
    let phases = cells.rates.arrival_phases;
    let vector_unit = fearless_simd::Level::new();
    let mut assembly = Assembly { cells, plan, open: Vec::new(), slots: vec![0; cells.len()] };

    let mut panels = Vec::with_capacity(plan.fronts.len());
    for front in &plan.fronts {
        let mut rates = assembly.gather(front);
        let own_states = front.border.len() * phases..front.member_count() * phases;
        panels.push(dispatch!(vector_unit, simd => eliminate(simd, &mut rates, own_states)));
        assembly.open.push(OpenFront { front, rates });
    }

    // What is left is a chain on the arrival phases of the anchor.
    let last = cells.len() - 1;
    let rates = assembly.gather(&Front { own: last..last + 1, border: Vec::new(), children: 1 });
    let mut anchor = Absorbing::new(phases);
    anchor.rates = (0..phases).flat_map(|row| rates[row][..phases].to_vec()).collect();
    let mut chances = vec![0.0; cells.len() * phases];
    anchor.stationary(&mut chances[plan.order[last] * phases..][..phases]);

    for (front, panels) in plan.fronts.iter().zip(panels).rev() {
        let states = states(front.members().map(|rank| plan.order[rank] * phases), phases);
        for panel in panels.iter().rev() {
            panel.substitute(&states, &mut chances);
        }
    }
    chances
}

/// The states of some cells, given the first state of each.
fn states(firsts: impl Iterator<Item = usize>, phases: usize) -> Vec<usize> {
    firsts.flat_map(|first| first..first + phases).collect()
}

/// A front that has been eliminated, with the rates among its border, which its parent has yet to take.
struct OpenFront<'a> {
    front: &'a Front,
    rates: Matrix,
}

/// Builds the matrix of each front. Its rates are per mean service time, and its diagonal is ignored.
struct Assembly<'a> {
    cells: &'a Cells<'a>,
    plan: &'a Plan,
    open: Vec<OpenFront<'a>>,
    /// For each rank in the present front, the first row and column of its cell.
    slots: Vec<usize>,
}

impl Assembly<'_> {
    fn gather(&mut self, front: &Front) -> Matrix {
        let phases = self.cells.rates.arrival_phases;
        for (place, rank) in front.members().enumerate() {
            self.slots[rank] = place * phases;
        }

        let size = front.member_count() * phases;
        let mut rates = Matrix::new(size, size);
        self.add_phase_changes(front, &mut rates);
        self.add_links(front, &mut rates);
        self.take_children(front, &mut rates);
        rates
    }

    fn level(&self, rank: usize) -> usize {
        self.cells.level(self.plan.order[rank])
    }

    fn time_unit(&self) -> f64 {
        self.cells.rates.services[0].mean
    }

    /// The changes of the arrival phase that bring no arrival, within each of the front's own cells.
    fn add_phase_changes(&self, front: &Front, matrix: &mut Matrix) {
        let rates = self.cells.rates;

        for rank in front.own.clone() {
            let level = self.level(rank);
            let speed = self.time_unit() * rates.arrival_speed(level);
            let slot = self.slots[rank];

            for (to, inflows) in rates.arrivals(level).inflows.iter().enumerate() {
                for inflow in inflows {
                    matrix[slot + inflow.from][slot + to] += speed * inflow.rate;
                }
            }
        }
    }

    /// The events into and out of the front's own cells.
    fn add_links(&self, front: &Front, matrix: &mut Matrix) {
        let rates = self.cells.rates;
        let phases = rates.arrival_phases;
        let unit = self.time_unit();

        for &Link { from, to, event } in self.plan.links_of(&front.own) {
            let row = self.slots[from as usize];
            let column = self.slots[to as usize];

            match event {
                Event::Service(rate) => {
                    for phase in 0..phases {
                        matrix[row + phase][column + phase] += unit * rate;
                    }
                }
                Event::Arrival(chance) => {
                    let level = self.level(from as usize);
                    let process = rates.arrivals(level);
                    let weight = unit * rates.arrival_speed(level) * chance;

                    for phase in 0..phases {
                        let entries = &mut matrix[row + phase][column..][..phases];
                        for (next, entry) in entries.iter_mut().enumerate() {
                            *entry += weight * process.d1(phase, next);
                        }
                    }
                }
            }
        }
    }

    /// Adds the rates that the front's children left, and closes those children.
    fn take_children(&mut self, front: &Front, matrix: &mut Matrix) {
        let phases = self.cells.rates.arrival_phases;

        for child in self.open.drain(self.open.len() - front.children..) {
            let targets = states(child.front.border.iter().map(|&rank| self.slots[rank]), phases);
            for (row, &from) in targets.iter().enumerate() {
                let entries = &mut matrix[from];
                for (&to, rate) in targets.iter().zip(&child.rates[row]) {
                    entries[to] += rate;
                }
            }
        }
    }
}
