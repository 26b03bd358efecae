//! The wait in M/G/1 for any service law, from its integral equation.
//!
//! With `V(t) = P(wait > t)` and `G(x) = P(service > x)`: `V(t) = λ ∫ G(x) V(t − x) dx`, where `V`
//! is 1 before 0. `V` is taken as quadratic between grid points, and `G` is integrated exactly against
//! that. So the grid need only be fine for `V`, however short a service is beside it.

use std::sync::OnceLock;

use qt_dist::numeric::dot;

use crate::measure::Measure;

const STEPS: usize = 4096;

/// Each grid reaches four times as far as the one before, from one mean service time.
const GRIDS: usize = 32;

pub(crate) struct RenewalEquation {
    service: Measure,
    arrival_rate: f64,
    grids: [OnceLock<Vec<f64>>; GRIDS],
}

impl RenewalEquation {
    pub fn new(arrival_rate: f64, service: Measure) -> Self {
        Self { service, arrival_rate, grids: Default::default() }
    }

    /// Right to about 1e-6.
    pub fn over(&self, time: f64) -> f64 {
        let reach = |grid: usize| self.service.law.mean() * 4.0_f64.powi(grid as i32);
        let Some(grid) = (0..GRIDS).find(|&grid| time <= reach(grid)) else { return 0.0 };
        let (values, place) = (
            self.grids[grid].get_or_init(|| self.solve(reach(grid) / STEPS as f64, STEPS)),
            time / reach(grid) * STEPS as f64,
        );
        let at = (place as usize).min(STEPS - 2);
        let part = place - at as f64;
        values[at]
            + part * (values[at + 1] - values[at])
            + part * (part - 1.0) / 2.0 * (values[at + 2] - 2.0 * values[at + 1] + values[at])
    }

    fn solve(&self, step: f64, steps: usize) -> Vec<f64> {
        let (rate, mean) = (self.arrival_rate, self.service.law.mean());
        // For each cell, `λ ∫ G ξ^k`, where `ξ` runs from 0 to 1 across it.
        let moments = |cell: usize| {
            let from = cell as f64 * step;
            [0, 1, 2].map(|power| {
                rate * self.service.weighted(
                    from,
                    from + step,
                    |x| ((x - from) / step).powi(power),
                    f64::MAX,
                )
            })
        };
        let cells: Vec<[f64; 3]> = (0..steps).map(moments).collect();
        let (mut beyond, mut tails) = (
            (rate * (mean - self.service.limited_mean(steps as f64 * step))).max(0.0),
            vec![0.0; steps + 1],
        );
        // What is left of a light tail is rounding.
        beyond *= f64::from(beyond > 1e-13);
        for cell in (0..=steps).rev() {
            beyond += cells.get(cell).map_or(0.0, |cell| cell[0]);
            tails[cell] = beyond;
        }
        // `values` is filled from the back, so that `values[steps − n + lag]` is `V` at `n − lag`.
        let (mut weights, mut values) = (vec![0.0; steps + 2], vec![0.0; steps + 1]);
        values[steps] = rate * mean;
        // The first step has no earlier point to bend through, so a finer grid gives it.
        let opening = (step > mean / 64.0).then(|| self.solve(step / 8.0, 8)[8]);
        for (n, &[mass, first, second]) in (1..).zip(&cells) {
            // The newest cell touches time 0, and has no third point. It is linear for now.
            weights[n - 1] += mass - first;
            weights[n] += first;
            let value =
                (tails[n] + dot(&weights[1..=n], &values[steps - n + 1..])) / (1.0 - weights[0]);
            let value = opening.filter(|_| n == 1).unwrap_or(value);
            values[steps - n] = if value.abs() > 1e-100 { value } else { 0.0 };
            let bend = (second - first) / 2.0;
            [1.0, -2.0, 1.0]
                .iter()
                .zip(&mut weights[n - 1..])
                .for_each(|(factor, weight)| *weight += factor * bend);
        }
        values.reverse();
        values
    }
}
