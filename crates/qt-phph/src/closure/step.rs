//! One Newton step: the linearised balance equations, solved level by level from the top.
//!
//! The unknown of a state is the change of its moments over its probability. A level depends on the
//! one below only through `α`, the mean change that arrivals carry through each channel. So each
//! level is reduced to `change = G [α; 1]` by systems of the size of one state, not of one level.

use fearless_simd::{Level, Simd, dispatch};
use qt_dist::numeric::dot;

use super::balance::{Equations, Flows, Point, add};
use crate::matrix::{Matrix, add_row, multiply_add, padded, solve};

/// The space for the steps of one set of equations.
pub(super) struct Stepper {
    /// Unknowns of a state, and of all the channels.
    size: usize,
    carried: usize,
    /// The columns of `system`: `[own block | α above, 1 | α below]`.
    above: usize,
    below: usize,
    system: Matrix,
    /// `[I − α above | α below, 1]` for the `α` that leaves the level.
    channels: Matrix,
    /// The derivative of `complete`, for each phase of the level.
    completions: Matrix,
    /// What departures carry down from the level above, as a function of `[α; 1]`, and a part of it.
    falling: Matrix,
    ending: Matrix,
    /// `G` of every state.
    gains: Matrix,
    flows: Flows,
    weights: Vec<f64>,
    row: Vec<f64>,
}

impl Stepper {
    pub fn new(equations: &Equations) -> Self {
        let rates = equations.rates;
        let (size, channel_count, acyclic) =
            (equations.basis.size(), rates.channels, rates.acyclic);
        let (rows, carried) = (rates.arrival_phases * size, channel_count * size);
        let above = padded(if acyclic { size } else { rows });
        let width = padded(carried + 1);

        Self {
            size,
            carried,
            above,
            below: above + width,
            system: Matrix::new(rows, above + width + carried),
            channels: Matrix::new(carried, padded(carried) + width),
            completions: Matrix::new(rows, size),
            falling: Matrix::new(rows, width),
            ending: Matrix::new(size, width),
            gains: Matrix::new(equations.window.len() * rows, width),
            flows: Flows { rising: vec![0.0; rates.channels], above: 0.0 },
            weights: vec![0.0; rates.arrival_phases * rates.channels],
            row: vec![0.0; width + padded(carried)],
        }
    }

    /// The change of every cumulant. Singular equations give changes that are not finite.
    pub fn step(&mut self, equations: &Equations, point: &Point) -> Vec<f64> {
        dispatch!(Level::new(), simd => self.reduce(simd, equations, point));
        let (size, phases) = (self.size, equations.rates.arrival_phases);
        let full = equations.basis.monomials.len();
        let (mut changes, mut change) = (vec![0.0; point.cumulants.len()], vec![0.0; size]);
        let (mut known, mut next) = (vec![0.0; self.carried + 1], vec![0.0; self.carried + 1]);
        for index in 0..equations.window.len() {
            self.weigh(equations, point, index);
            known[self.carried] = 1.0;
            next.fill(0.0);
            for (state, weights) in
                (index * phases..).zip(self.weights.chunks_exact(equations.rates.channels))
            {
                for (row, change) in (state * size..).zip(&mut change) {
                    *change = dot(&self.gains[row][..=self.carried], &known[..=self.carried]);
                }
                weights
                    .iter()
                    .zip(next.chunks_exact_mut(size))
                    .for_each(|(&weight, sum)| add(weight, &change, sum));
                let own = &mut changes[state * size..]
                    [..equations.solved(index, point.levels.shares[state])];
                equations.basis.multiply(&point.inverses[state * full..], &change, own);
                changes[state * size] = 0.0;
            }
            std::mem::swap(&mut known, &mut next);
        }
        changes
    }

    /// Finds each phase's share of the flow out through each channel, and returns the busiest channel.
    #[inline(always)]
    fn weigh(&mut self, equations: &Equations, point: &Point, index: usize) -> usize {
        let (phases, channels) = (equations.rates.arrival_phases, equations.rates.channels);
        let process = equations.rates.arrivals(equations.window.lowest + index).0;
        let shares = &point.levels.shares[index * phases..][..phases];
        let flow = |phase: usize, channel: usize| {
            shares[phase] * process.to_channel[phase * channels + channel]
        };
        let mut busiest = (0, 0.0);
        for channel in 0..channels {
            let total: f64 = (0..phases).map(|phase| flow(phase, channel)).sum();
            let scale = if total > 1e-290 { 1.0 / total } else { 0.0 };
            for phase in 0..phases {
                self.weights[phase * channels + channel] = flow(phase, channel) * scale;
            }
            if total > busiest.1 {
                busiest = (channel, total);
            }
        }
        busiest.0
    }

    #[inline(always)]
    fn reduce<S: Simd>(&mut self, simd: S, equations: &Equations, point: &Point) {
        let rates = equations.rates;
        for index in (0..equations.window.len()).rev() {
            equations.flows(&point.levels, index, &mut self.flows);
            self.system.data.fill(0.0);
            for phase in 0..rates.arrival_phases {
                self.write_own(simd, equations, point, index, phase);
                self.write_inflows(simd, equations, point, index, phase);
                if rates.acyclic {
                    solve(simd, self.size, self.system.view_mut(phase * self.size, 0));
                }
            }
            if !rates.acyclic {
                solve(simd, rates.arrival_phases * self.size, self.system.view_mut(0, 0));
            }
            self.close_channels(simd, equations, point, index);
            if index > 0 {
                self.pass_down(simd, equations, index);
            }
        }
    }

    /// The block of a state against itself, with the sign of an outflow.
    #[inline(always)]
    fn write_own<S: Simd>(
        &mut self,
        simd: S,
        equations: &Equations,
        point: &Point,
        index: usize,
        phase: usize,
    ) {
        let (rates, basis, size) = (equations.rates, equations.basis, self.size);
        let (level, state) =
            (equations.window.lowest + index, index * rates.arrival_phases + phase);
        let (top, left) = (phase * size, if rates.acyclic { 0 } else { phase * size });
        let (operators, speed) = (equations.operators(level), rates.service(level).1);
        let (process, arrival_speed) = rates.arrivals(level);
        let (falls, width) = (equations.window.falls(level), self.completions.stride);
        let inverse = &point.inverses[state * basis.monomials.len()..];
        operators.linearise(inverse, self.completions.view_mut(top, 0).0);
        if let Some(dirichlet) = equations.dirichlet(index) {
            let (cumulants, derivative) =
                (&point.cumulants[state * size..][..size], self.completions.view_mut(top, 0));
            operators.linearise_next(&dirichlet, cumulants, inverse, derivative);
        }
        let completions = self.completions.view(top, 0);
        operators.progress.add_matrix(-speed, self.system.view_mut(top, left));
        operators.others.add_rows(
            simd,
            -speed,
            width,
            completions,
            self.system.view_mut(top, left),
        );
        if falls < 1.0 {
            let scale = -speed * (1.0 - falls);
            operators.restart.add_rows(
                simd,
                scale,
                width,
                completions,
                self.system.view_mut(top, left),
            );
        }
        let leaving = arrival_speed * process.leaving[phase] + falls * rates.abandoning(level);
        let (drift, serving) =
            (&point.drifts[state * size..], speed * falls * rates.busy(level) as f64);
        for row in 0..size {
            let entries = &mut self.system[top + row][left..];
            add_row(simd, serving, &self.completions[top + row], entries);
            entries[row] += leaving;
            // The equation that is solved is for the cumulants' drift, not the moments'.
            basis.factors[row].iter().for_each(|&(term, column)| entries[column] += drift[term]);
        }
    }

    /// A state's residual, and its terms in other states.
    #[inline(always)]
    fn write_inflows<S: Simd>(
        &mut self,
        simd: S,
        equations: &Equations,
        point: &Point,
        index: usize,
        phase: usize,
    ) {
        let (rates, size, stride) = (equations.rates, self.size, self.system.stride);
        let (phases, level) = (rates.arrival_phases, equations.window.lowest + index);
        let (shares, state, top) =
            (&point.levels.shares[index * phases..], index * phases + phase, phase * size);
        let (process, speed) = rates.arrivals(level);
        let solved = equations.solved(index, shares[phase]);
        let rarity = if solved > 0 { 1.0 / shares[phase] } else { 0.0 };
        for &(from, rate) in &process.inflows[phase] {
            let weight = speed * rate * shares[from] * rarity;
            let (earlier, own) = self.system.data.split_at_mut(top * stride);
            for row in 0..solved {
                let entries = &mut own[row * stride..][..stride];
                if rates.acyclic {
                    let source = &earlier[(from * size + row) * stride + self.above..];
                    add_row(simd, weight, source, &mut entries[self.above..]);
                } else {
                    entries[from * size + row] -= weight;
                }
            }
        }
        let falling =
            shares.get(phases + phase).map_or(0.0, |share| self.flows.above * share * rarity);
        for row in 0..solved.min(size) {
            let entries = &mut self.system[top + row][self.above..];
            add_row(simd, falling, &self.falling[top + row], entries);
            entries[self.carried] += point.residuals[state * size + row];
        }
        let below = &rates.arrivals(level.saturating_sub(1)).0.from_channel;
        for channel in 0..equations.rates.channels {
            let weight = self.flows.rising[channel] * below[channel * phases + phase] * rarity;
            if weight > 0.0 {
                let column = self.below + channel * size;
                (0..size).for_each(|row| self.system[top + row][column + row] += weight);
                if level <= rates.servers {
                    let restart = &equations.operators(level).restart;
                    restart.add_matrix(weight / level as f64, self.system.view_mut(top, column));
                }
            }
            if level == equations.window.highest {
                let flow: f64 = (0..phases)
                    .map(|at| {
                        shares[at] * process.to_channel[at * equations.rates.channels + channel]
                    })
                    .sum();
                let weight = speed * flow * process.from_channel[channel * phases + phase] * rarity;
                (0..size).for_each(|row| {
                    self.system[top + row][self.above + channel * size + row] += weight
                });
            }
        }
        // The other rows say that their cumulants do not change.
        let (basis, left) = (equations.basis, if rates.acyclic { 0 } else { top });
        for row in solved..size {
            let (entries, inverse) =
                (&mut self.system[top + row], &point.inverses[state * basis.monomials.len()..]);
            let scale = point.levels.arrivals[index] + point.levels.departures[index];
            entries.fill(0.0);
            basis.factors[row]
                .iter()
                .for_each(|&(term, column)| entries[left + column] = scale * inverse[term]);
        }
    }

    /// Solves for the `α` that leaves the level, and with it for the level's gains.
    #[inline(always)]
    fn close_channels<S: Simd>(
        &mut self,
        simd: S,
        equations: &Equations,
        point: &Point,
        index: usize,
    ) {
        let (rates, size, carried) = (equations.rates, self.size, self.carried);
        let (phases, level) = (rates.arrival_phases, equations.window.lowest + index);
        let (width, right) = (self.below - self.above, padded(carried));
        let pinned = self.weigh(equations, point, index) * size;
        let (rising, falling) = (point.levels.arrivals[index], point.levels.departures[index]);
        for row in 0..carried {
            let (channel, term) = (row / size, row % size);
            self.row.fill(0.0);
            if row == pinned && index == 0 {
                // The equations fix the probabilities only up to a common factor.
                self.row[row] = 1.0;
            } else if row == pinned && rising > falling * equations.window.falls(level) {
                // Where the queue tends to grow, rounding would grow from level to level. This row
                // is then swapped for one that it implies: what comes up into the level goes down.
                let serving = rates.service(level).1 * rates.busy(level) as f64;
                for phase in 0..phases {
                    let share = point.levels.shares[index * phases + phase] / falling;
                    for term in 0..=equations.basis.variables {
                        let leaving = if term == 0 { rates.abandoning(level) } else { 0.0 };
                        let weight =
                            share * (serving * self.completions[phase * size][term] + leaving);
                        add_row(
                            simd,
                            -weight,
                            &self.system[phase * size + term][self.above..],
                            &mut self.row,
                        );
                    }
                }
                let total: f64 = self.flows.rising.iter().sum();
                for (channel, flow) in self.flows.rising.iter().enumerate() {
                    self.row[width + channel * size] += flow / total;
                }
            } else {
                for phase in 0..phases {
                    let weight = self.weights[phase * equations.rates.channels + channel];
                    if weight > 0.0 {
                        add_row(
                            simd,
                            -weight,
                            &self.system[phase * size + term][self.above..],
                            &mut self.row,
                        );
                    }
                }
                self.row[row] += 1.0;
            }
            let entries = &mut self.channels[row];
            entries.fill(0.0);
            add_row(simd, 1.0, &self.row[..right], entries);
            add_row(simd, -1.0, &self.row[width..], &mut entries[right..]);
            entries[right + carried] = -self.row[carried];
        }
        solve(simd, carried, self.channels.view_mut(0, 0));
        let rows = phases * size;
        self.gains.data[index * rows * width..][..rows * width].fill(0.0);
        for row in 0..rows {
            let gains = &mut self.gains[index * rows + row];
            add_row(simd, 1.0, &self.system[row][self.below..], gains);
            gains[carried] = self.system[row][self.above + carried];
        }
        let (left, gains) = (self.system.view(0, self.above), self.gains.view_mut(index * rows, 0));
        multiply_add(simd, [rows, carried, width], left, self.channels.view(0, right), gains);
    }

    #[inline(always)]
    fn pass_down<S: Simd>(&mut self, simd: S, equations: &Equations, index: usize) {
        let (rates, size, width) = (equations.rates, self.size, self.falling.stride);
        let level = equations.window.lowest + index;
        let speed = rates.service(level).1;
        self.falling.data.fill(0.0);
        for phase in 0..rates.arrival_phases {
            let gains = self.gains.view((index * rates.arrival_phases + phase) * size, 0);
            let completions = self.completions.view(phase * size, 0);
            self.ending.data.fill(0.0);
            multiply_add(simd, [size, size, width], completions, gains, self.ending.view_mut(0, 0));
            let sum = &mut self.falling.data[phase * size * width..][..size * width];
            add_row(simd, speed * rates.busy(level) as f64, &self.ending.data, sum);
            if level > rates.servers {
                add_row(simd, rates.abandoning(level), gains.0, sum);
                let restart = &equations.operators(level - 1).restart;
                restart.add_rows(simd, speed, width, self.ending.view(0, 0), (sum, width));
            }
        }
    }
}
