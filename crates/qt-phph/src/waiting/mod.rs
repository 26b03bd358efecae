//! The law of the wait, first come first served.
//!
//! One who finds `m` waiting is still waiting at `t` if the servers have completed at most `m` jobs
//! by then. That count is recovered from its generating function at a few points on a circle.

mod busy;

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;
use qt_analytic::{BirthDeath, Top};

use crate::rates::Rates;
pub(crate) use busy::Busy;

/// Minus the logarithm of a chance that is ignored.
const NEGLIGIBLE: f64 = 30.0;

pub(crate) struct Departures {
    rates: Arc<Rates>,
    busy: Arc<Busy>,
    /// The share of admitted customers who find `fewest`, `fewest + 1`, … waiting.
    weights: Vec<f64>,
    fewest: f64,
    /// `η / (1 − η)` of the geometric tail, whose weight is in the last of `weights`.
    excess: f64,
}

impl Departures {
    pub fn new(rates: &Arc<Rates>, levels: &BirthDeath, admitted: f64, busy: Arc<Busy>) -> Self {
        let (first, highest) =
            (rates.servers.max(*levels.levels().start()), *levels.levels().end());
        let mut weights: Vec<f64> =
            (first..=highest).map(|level| levels.found(level) / admitted).collect();
        let excess = if let Top::Geometric(excess) = levels.top() { excess } else { 0.0 };
        if levels.top() == Top::Full {
            weights.pop();
        } else if let Some(last) = weights.last_mut() {
            *last *= 1.0 + excess;
        }
        Self { rates: rates.clone(), busy, weights, fewest: (first - rates.servers) as f64, excess }
    }

    /// The share of admitted customers who wait longer than `time`.
    pub fn outlast(&self, time: f64) -> f64 {
        if time == 0.0 || self.weights.is_empty() {
            return self.weights.iter().sum();
        }
        let (servers, last) = (self.rates.servers, self.weights.len() - 1);
        let log_decay = -self.excess.recip().ln_1p();
        let most = (self.fewest + last as f64 - NEGLIGIBLE / log_decay).ceil();
        let (mut low, mut high) = self.range(time);
        if low > most {
            return 0.0;
        }
        // Either the circle has a point for each likely count, or it is shrunk so that the large
        // counts, which no customer outlasts, fade.
        let (mut points, mut log_radius) = (high - low + 1.0, 0.0);
        if points > 4.0 * (most + 1.0) {
            (low, high, points) = (0.0, most, 4.0 * (most + 1.0));
            log_radius = -NEGLIGIBLE / points;
        }
        let index = |count: f64| ((count - self.fewest).max(0.0) as usize).min(last + 1);
        let doubtful = index(low).min(last)..index(high + 1.0);
        let mut sum: f64 = self.weights[doubtful.end..].iter().sum();
        let faint = 1e-14 * self.weights.iter().sum::<f64>();
        for point in 0..=(points / 2.0) as u64 {
            let step = Complex64::new(-log_radius, -TAU * point as f64 / points);
            let monomials = self.busy.monomials(&self.completions(time, (-step).exp()));
            let (mut part, mut greatest) = (Complex64::ZERO, 0.0_f64);
            let ahead = self.fewest + doubtful.start as f64;
            // The sum of `z^(−d)` over the counts `d` that a customer outlasts.
            let mut kernel = series(step * low, step, ahead - low);
            let (mut power, turn) = ((step * ahead).exp(), step.exp());
            for at in doubtful.clone() {
                let ahead = self.fewest + at as f64;
                if ahead >= low {
                    kernel += power;
                }
                power *= turn;
                if at == last && self.excess > 0.0 {
                    let from = low.max(ahead + 1.0);
                    kernel += series(
                        step * from + log_decay * (from - ahead),
                        step + log_decay,
                        high - from + 1.0,
                    );
                }
                if self.weights[at] < faint {
                    continue;
                }
                let transform = self.busy.product(at, servers, &monomials) * self.weights[at];
                greatest = greatest
                    .max((transform * kernel).norm_sqr().max((transform * power).norm_sqr()));
                part += transform * kernel;
            }
            let mirrored = point > 0 && 2.0 * (point as f64) < points;
            sum += part.re / points * if mirrored { 2.0 } else { 1.0 };
            if greatest.sqrt() <= 1e-12 * sum.abs().max(1e-3 * self.weights[0]) {
                break;
            }
        }
        sum
    }

    /// Bounds on the completions by `time`, from any phases (Chernoff).
    fn range(&self, time: f64) -> (f64, f64) {
        let ((service, speed), servers) = (self.rates.service(0), self.rates.servers as f64);
        let fastest =
            service.exits.iter().fold(0.0, |most: f64, exit| most.max(exit * speed * time));
        let (mut low, mut high) = (0.0_f64, 3.0 * servers * fastest + NEGLIGIBLE);
        let mut tilt = (400.0 / (speed * time / service.mean)).min(8.0);
        for _ in 0..14 {
            for sign in [-1.0, 1.0] {
                let each = self.completions(time, Complex64::new((sign * tilt).exp(), 0.0));
                let greatest = each.iter().fold(0.0, |most: f64, value| most.max(value.re));
                let bound = (servers * greatest.ln() + NEGLIGIBLE) / (sign * tilt);
                if greatest.is_normal() && each.iter().all(|value| value.is_finite()) {
                    (low, high) =
                        if sign < 0.0 { (low.max(bound), high) } else { (low, high.min(bound)) };
                }
            }
            tilt /= 2.5;
        }
        // Far beyond any wait, every tilt underflows.
        if speed * time > 1e15 * service.mean {
            (f64::INFINITY, high)
        } else {
            (low.floor(), high.ceil())
        }
    }

    /// `exp((S + z s σ) t) 1`: the generating function of one server's completions, by first phase.
    fn completions(&self, time: f64, z: Complex64) -> Vec<Complex64> {
        let ((service, speed), size) = (self.rates.service(0), self.rates.service_phases);
        let entry = |at: usize| {
            z * service.exits[at / size] * service.start[at % size]
                + service.generator(at / size, at % size)
        };
        let mut matrix: Vec<Complex64> =
            (0..size * size).map(|at| entry(at) * speed * time).collect();
        let norm = matrix
            .chunks(size)
            .map(|row| row.iter().map(|entry| entry.l1_norm()).sum())
            .fold(0.0, f64::max);
        let squarings = (4.0 * norm).log2().ceil().clamp(0.0, 1000.0) as i32;
        matrix.iter_mut().for_each(|entry| *entry *= 0.5_f64.powi(squarings));
        let multiply = |left: &[Complex64], right: &[Complex64], scale: f64| -> Vec<Complex64> {
            let entry = |at: usize| {
                (0..size)
                    .map(|via| left[at / size * size + via] * right[via * size + at % size])
                    .sum::<Complex64>()
            };
            (0..size * size).map(|at| entry(at) * scale).collect()
        };
        let mut result = vec![Complex64::ZERO; size * size];
        for term in (1..=12).rev() {
            result = multiply(&matrix, &result, 1.0 / f64::from(term));
            result.iter_mut().step_by(size + 1).for_each(|entry| *entry += 1.0);
        }
        for _ in 0..squarings {
            result = multiply(&result, &result, 1.0);
        }
        result.chunks(size).map(|row| row.iter().sum()).collect()
    }
}

/// The sum of `exp(first + i · step)` for `i` from 0 to below `count`.
fn series(first: Complex64, step: Complex64, count: f64) -> Complex64 {
    let less_one = |x: Complex64| {
        let (half, grown) = ((x.im / 2.0).sin(), x.re.exp_m1());
        Complex64::new(grown * x.im.cos() - 2.0 * half * half, (grown + 1.0) * x.im.sin())
    };
    if count <= 0.0 {
        Complex64::ZERO
    } else if step.l1_norm() < 1e-100 {
        first.exp() * count
    } else {
        first.exp() * less_one(step * count) / less_one(step)
    }
}
