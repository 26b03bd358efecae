//! The steady state of the random walk `Q′ = max(Q + A − c, 0)`, where `A` is Poisson with mean
//! `a`.
//!
//! One step has the generating function `φ(z) = z^(−c) exp(a (z − 1))`. By Spitzer's identity,
//! which is the walk's Wiener-Hopf factorisation:
//!
//! ```text
//! ln E[z^Q] = Σ l_k (z^k − 1),   k = 1, 2, …
//! l_k       = the coefficient of z^k in −ln(1 − φ(z))
//! ```
//!
//! Fourier transforms go between a series' coefficients and its values on a circle. The circle is
//! `|z| = 1/ρ`, through the saddle point of `φ`, where even a minute chance of waiting keeps its
//! digits.

use std::f64::consts::TAU;

use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use crate::Error;
use crate::complex::exp_m1;

/// The transforms must have room for every power that matters. So the circle has points for each
/// `√c`, the spread of one step; for each `1 / −ln ρ`, over which `ρ^k` falls by a factor of `e`;
/// and some in any case.
const POINTS_PER_DEVIATION: f64 = 24.0;
const POINTS_PER_DECAY: f64 = 160.0;
const LEAST_POINTS: f64 = 128.0;

/// The most points, which bounds the memory.
const MAX_POINTS: f64 = 4e6;

/// Below this `|φ|²`, four terms of the series of `−ln(1 − φ)` give all its digits.
const SMALL_SQUARE: f64 = 1e-8;

/// The law of the number waiting.
pub(super) struct Queue {
    pub mean: f64,
    /// `P(Q = n)`, from 0 up.
    pub chances: Vec<f64>,
}

pub(super) fn steady_state(offered: f64, servers: usize) -> Result<Queue, Error> {
    let circle = Circle::new(offered, servers)?;
    let points = circle.points;
    let mut planner = FftPlanner::new();
    let to_coefficients = planner.plan_fft_forward(points);
    let to_values = planner.plan_fft_inverse(points);

    // The series of `−ln(1 − φ)`, of which only the positive powers are kept.
    let mut series: Vec<Complex64> = (0..points).map(|point| circle.log_factor(point)).collect();
    to_coefficients.process(&mut series);
    for (power, term) in series.iter_mut().enumerate() {
        let is_positive = (1..points / 2).contains(&power);
        *term = Complex64::from(if is_positive { term.re / points as f64 } else { 0.0 });
    }

    // `P(Q = 0) = exp(−Σ l_k)`, and `E[Q] = Σ k l_k`.
    let log_coefficients = circle.coefficients(&series, 1.0);
    let p_empty = (-log_coefficients.iter().sum::<f64>()).exp();
    let mean = log_coefficients.iter().zip(0..).map(|(term, power)| term * f64::from(power)).sum();

    // The other chances are the coefficients of `P(Q = 0) (exp(Σ l_k z^k) − 1)`.
    to_values.process(&mut series);
    for value in &mut series {
        *value = exp_m1(*value);
    }
    to_coefficients.process(&mut series);

    let mut chances = circle.coefficients(&series, p_empty / points as f64);
    chances[0] = p_empty;
    Ok(Queue { mean, chances })
}

/// Evenly spaced points on `|z| = 1/ρ`.
struct Circle {
    points: usize,
    servers: f64,
    /// `ln ρ`.
    log_load: f64,
    /// `ln φ(1/ρ)`.
    log_at_saddle: f64,
}

impl Circle {
    fn new(offered: f64, servers: usize) -> Result<Self, Error> {
        let servers = servers as f64;
        let log_load = (offered / servers).ln();

        let needed =
            POINTS_PER_DEVIATION * servers.sqrt() + POINTS_PER_DECAY / -log_load + LEAST_POINTS;
        if needed > MAX_POINTS {
            return Err(Error::Unsupported("the load is too near 1 for the formula of M/D/c"));
        }

        Ok(Self {
            points: (needed as usize).next_power_of_two(),
            servers,
            log_load,
            log_at_saddle: servers * (log_load - log_load.exp_m1()),
        })
    }

    /// `−ln(1 − φ(z))` at one of the points.
    fn log_factor(&self, point: usize) -> Complex64 {
        // The angle runs from −π to π, so that it is small on both sides of the saddle point.
        let points = self.points as f64;
        let place = if 2 * point > self.points { point as f64 - points } else { point as f64 };
        let angle = TAU * place / points;

        let log_step = Complex64::new(
            self.log_at_saddle - 2.0 * self.servers * (angle / 2.0).sin().powi(2),
            self.servers * (angle.sin() - angle),
        );
        let step = log_step.exp();

        if step.norm_sqr() < SMALL_SQUARE {
            step * (1.0 + step * (0.5 + step * (1.0 / 3.0 + step / 4.0)))
        } else {
            -(-exp_m1(log_step)).ln()
        }
    }

    /// `scale` times the coefficients of `z^0, z^1, …`, from a transform that holds each over
    /// `ρ^k`.
    fn coefficients(&self, transform: &[Complex64], scale: f64) -> Vec<f64> {
        let coefficient = |(term, power): (&Complex64, i32)| {
            (scale * term.re * (self.log_load * f64::from(power)).exp()).max(0.0)
        };
        transform[..self.points / 2].iter().zip(0..).map(coefficient).collect()
    }
}
