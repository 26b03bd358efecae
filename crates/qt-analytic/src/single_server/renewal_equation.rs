//! The wait in M/G/1 for any service law, from its integral equation.
//!
//! With `V(t) = P(wait > t)` and `G(x) = P(service > x)`: `V(t) = λ ∫ G(x) V(t − x) dx`, where `V`
//! is 1 before 0. `V` is taken as quadratic between grid points, and `G` is integrated exactly
//! against that. So the grid need only be fine for `V`, however short a service is beside it.

use std::sync::OnceLock;

use qt_dist::numeric::dot;

use crate::measure::{Measure, ONE_PASS};
use crate::tail_sums::sum_tails;

/// The steps of one grid. Solving it takes their square.
const STEPS: usize = 4096;

/// The first grid reaches one mean service time, and each of the others this many times as far as
/// the one before.
const GRID_RATIO: f64 = 4.0;
const GRIDS: usize = 32;

/// The first step has no earlier point to bend through. So if a mean service holds fewer steps than
/// this, that step is solved in so many smaller ones.
const LEAST_STEPS_PER_SERVICE: f64 = 64.0;
const OPENING_STEPS: usize = 8;

/// Up to this, what is left of the load beyond a grid is rounding.
const ROUNDING: f64 = 1e-13;

/// Values up to this are 0, so that their products do not turn subnormal, and slow.
const NEGLIGIBLE: f64 = 1e-100;

pub(super) struct RenewalEquation {
    service: Measure,
    arrival_rate: f64,
    /// `V` at each grid's points. A grid is solved when a time first needs it.
    grids: [OnceLock<Vec<f64>>; GRIDS],
}

/// `λ ∫ G(x) ξ^k dx` over one step for `k` of 0, 1 and 2, where `ξ` runs from 0 to 1 across it.
struct Cell {
    mass: f64,
    first: f64,
    second: f64,
}

impl RenewalEquation {
    pub fn new(arrival_rate: f64, service: Measure) -> Self {
        Self { service, arrival_rate, grids: Default::default() }
    }

    /// `V(time)`, from the finest grid that reaches so far. Right to about 1e-6.
    pub fn over(&self, time: f64) -> f64 {
        let reach = |grid: usize| self.service.law.mean() * GRID_RATIO.powi(grid as i32);
        let Some(grid) = (0..GRIDS).find(|&grid| time <= reach(grid)) else { return 0.0 };

        let values = self.grids[grid].get_or_init(|| self.solve(reach(grid) / STEPS as f64, STEPS));
        interpolate(values, time / reach(grid) * STEPS as f64)
    }

    /// `V` at 0 and after each of the `steps`, each value from those before it.
    fn solve(&self, step: f64, steps: usize) -> Vec<f64> {
        let mean = self.service.law.mean();
        let cells: Vec<Cell> = (0..steps).map(|cell| self.cell(cell as f64 * step, step)).collect();
        let tails = self.tails(&cells, step);

        // `weights[lag]` multiplies `V` at `lag` steps earlier. `values` is filled from the back,
        // so that `values[steps − n + lag]` is `V` at `n − lag`.
        let mut weights = vec![0.0; steps + 2];
        let mut values = vec![0.0; steps + 1];
        values[steps] = self.arrival_rate * mean;

        for (n, cell) in (1..).zip(&cells) {
            // The newest cell touches time 0, and has no third point. It is linear in this round.
            weights[n - 1] += cell.mass - cell.first;
            weights[n] += cell.first;

            let value = if n == 1 && step > mean / LEAST_STEPS_PER_SERVICE {
                self.solve(step / OPENING_STEPS as f64, OPENING_STEPS)[OPENING_STEPS]
            } else {
                (tails[n] + dot(&weights[1..=n], &values[steps - n + 1..])) / (1.0 - weights[0])
            };
            values[steps - n] = if value.abs() > NEGLIGIBLE { value } else { 0.0 };

            // From the next round on it bends, by the second difference of `V`.
            let bend = (cell.second - cell.first) / 2.0;
            weights[n - 1] += bend;
            weights[n] -= 2.0 * bend;
            weights[n + 1] += bend;
        }

        values.reverse();
        values
    }

    fn cell(&self, from: f64, step: f64) -> Cell {
        let moment = |power: i32| {
            let weight = |x: f64| ((x - from) / step).powi(power);
            self.arrival_rate * self.service.weighted(from, from + step, weight, ONE_PASS)
        };
        Cell { mass: moment(0), first: moment(1), second: moment(2) }
    }

    /// `λ ∫ G` from each grid point on: the part of the equation in which `V` is 1.
    fn tails(&self, cells: &[Cell], step: f64) -> Vec<f64> {
        let within = self.service.limited_mean(cells.len() as f64 * step);
        let beyond = self.arrival_rate * (self.service.law.mean() - within);

        let mut tails: Vec<f64> = cells.iter().map(|cell| cell.mass).chain([0.0]).collect();
        sum_tails(&mut tails, if beyond > ROUNDING { beyond } else { 0.0 });
        tails
    }
}

/// The value at a `place` between indices, by Newton's parabola through three neighbours.
fn interpolate(values: &[f64], place: f64) -> f64 {
    let index = (place as usize).min(values.len() - 3);
    let part = place - index as f64;

    let slope = values[index + 1] - values[index];
    let bend = values[index + 2] - 2.0 * values[index + 1] + values[index];
    values[index] + part * slope + part * (part - 1.0) / 2.0 * bend
}
