//! Elimination within one dense front, in the manner of Grassmann, Taksar and Heyman.
//!
//! To eliminate states is to watch the chain only while it is elsewhere: each path through them
//! becomes a direct rate. That only adds positive numbers, so even minute probabilities keep their
//! digits. States go a *panel* at a time, so that nearly all of the work is one matrix product.

use std::ops::Range;

use fearless_simd::Simd;
use qt_dist::numeric::Absorbing;

use crate::matrix::{Matrix, Shape, View, ViewMut, multiply_add};

/// States eliminated by one matrix product.
const PANEL_STATES: usize = 40;

/// Smaller entries become 0, so that no product of two is subnormal, and slow.
const TINY: f64 = 1e-150;

/// Added to each state's rate of leaving its panel, so that no pivot is 0 if that rate became 0.
const LEAST_EXIT: f64 = 1e-200;

/// Some states of a front that have been eliminated.
pub(super) struct Panel {
    /// Their places in the front.
    states: Range<usize>,
    /// The time spent in each of them, for each unit of time in an earlier state of the front.
    times: Matrix,
}

/// Eliminates these states, which are the last of the front. The last panel goes first.
#[inline(always)]
pub(super) fn eliminate<S: Simd>(simd: S, rates: &mut Matrix, states: Range<usize>) -> Vec<Panel> {
    let mut panels = Vec::new();

    let mut end = states.end;
    while end > states.start {
        let start = end.saturating_sub(PANEL_STATES).max(states.start);
        panels.push(Panel::eliminate(simd, rates, start..end));
        end = start;
    }
    panels
}

impl Panel {
    #[inline(always)]
    fn eliminate<S: Simd>(simd: S, rates: &mut Matrix, states: Range<usize>) -> Self {
        let earlier = states.start;
        let size = states.len();
        let stays = stays(rates, states.clone());

        let mut times = Matrix::new(earlier, size);
        if earlier == 0 {
            return Self { states, times };
        }

        // The rates into the panel, times the stay that follows.
        for row in 0..earlier {
            flush_all(&mut rates[row][states.clone()]);
        }
        let shape = Shape { rows: earlier, inner: size, width: size };
        multiply_add(simd, shape, rates.view(0, earlier), stays.view(0, 0), times.view_mut(0, 0));
        flush_all(&mut times.data);

        // Those times, times the rates out of the panel, are new rates among the earlier states.
        let stride = rates.stride;
        let (earlier_rows, own_rows) = rates.data.split_at_mut(earlier * stride);
        let leaving = View { data: own_rows, stride };
        let shape = Shape { rows: earlier, inner: size, width: earlier };
        multiply_add(
            simd,
            shape,
            times.view(0, 0),
            leaving,
            ViewMut { data: earlier_rows, stride },
        );

        Self { states, times }
    }

    /// Finds the probabilities of the panel's states from those of the earlier ones. `states` gives
    /// the place in `chances` of each state of the front.
    pub fn substitute(&self, states: &[usize], chances: &mut [f64]) {
        let mut sums = vec![0.0; self.states.len()];
        for (row, &state) in states[..self.states.start].iter().enumerate() {
            let chance = chances[state];
            for (sum, time) in sums.iter_mut().zip(&self.times[row]) {
                *sum += chance * time;
            }
        }

        for (&state, sum) in states[self.states.start..].iter().zip(sums) {
            chances[state] = flush(sum);
        }
    }
}

/// The mean time in each of these states before an earlier one is reached, by the state of entry.
#[inline(always)]
fn stays(rates: &mut Matrix, states: Range<usize>) -> Matrix {
    let Range { start, end } = states;
    let size = end - start;

    let mut chain = Absorbing::new(size);
    for row in 0..size {
        let entries = &mut rates[start + row];
        flush_all(&mut entries[..end]);
        chain.rates[row * size..][..size].copy_from_slice(&entries[start..end]);
        chain.exits[row] = entries[..start].iter().sum::<f64>() + LEAST_EXIT;
    }
    chain.factor();

    let mut stays = Matrix::new(size, size);
    for row in 0..size {
        stays[row][row] = 1.0;
        chain.solve_left(&mut stays[row][..size]);
    }
    flush_all(&mut stays.data);
    stays
}

#[inline(always)]
fn flush(value: f64) -> f64 {
    if value < TINY { 0.0 } else { value }
}

#[inline(always)]
fn flush_all(values: &mut [f64]) {
    for value in values {
        *value = flush(*value);
    }
}
