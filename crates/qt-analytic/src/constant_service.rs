//! M/D/c: Poisson arrivals, and the same service time for everyone.

use std::f64::consts::TAU;
use std::sync::Arc;

use qt_dist::Law;
use qt_dist::numeric::log_poisson;
use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use crate::error::{self, Error};
use crate::{BirthDeath, Figures, Top, WaitingTime};

/// The M/D/c queue.
///
/// Seen once a service time, the number waiting is a random walk held at 0 (Crommelin). Its law comes
/// from a Wiener-Hopf factorisation on the circle through the saddle point, where even a minute
/// chance of waiting keeps its digits. The wait follows by the formula of Franx (2001).
#[derive(Debug, Clone)]
pub struct ConstantService {
    offered: f64,
    service: Law,
    servers: usize,
    in_queue: f64,
    /// The chance of each number waiting, and of that many or more.
    queue: Arc<[f64]>,
    tails: Arc<[f64]>,
}

impl ConstantService {
    /// Each customer takes exactly `service`.
    pub fn new(arrival_rate: f64, service: f64, servers: usize) -> Result<Self, Error> {
        let offered = error::positive("the arrival rate", arrival_rate)?
            * error::positive("the service time", service)?;
        Error::check_stable(offered, error::count("servers", servers)?)?;
        let (count, log_load) = (servers as f64, (offered / servers as f64).ln());
        let size = 24.0 * count.sqrt() + 160.0 / -log_load + 128.0;
        if size > 4e6 {
            return Err(Error::Unsupported("the load is too near 1 for the formula of M/D/c"));
        }
        let size = (size as usize).next_power_of_two();
        // `−ln(1 − φ)`, where `φ(z) = z^(−c) exp(a (z − 1))` generates one step of the walk.
        let least = count * (log_load - log_load.exp_m1());
        let on_circle = |point: usize| {
            let angle = TAU * (point as f64 - if 2 * point > size { size as f64 } else { 0.0 })
                / size as f64;
            let exponent = Complex64::new(
                least - 2.0 * count * (angle / 2.0).sin().powi(2),
                count * (angle.sin() - angle),
            );
            let step = exponent.exp();
            if step.norm_sqr() < 1e-8 {
                step * (1.0 + step * (0.5 + step * (1.0 / 3.0 + step / 4.0)))
            } else {
                -(-exp_m1(exponent)).ln()
            }
        };
        let (mut values, mut planner): (Vec<Complex64>, _) =
            ((0..size).map(on_circle).collect(), FftPlanner::new());
        let forward = planner.plan_fft_forward(size);
        forward.process(&mut values);
        // The positive powers are the logarithm of the queue's generating function (Spitzer).
        for (power, value) in values.iter_mut().enumerate() {
            *value = Complex64::from(if (1..size / 2).contains(&power) {
                value.re / size as f64
            } else {
                0.0
            });
        }
        let untilted = |values: &[Complex64], scale: f64| -> Vec<f64> {
            values[..size / 2]
                .iter()
                .zip(0..)
                .map(|(value, power)| {
                    (scale * value.re * (log_load * f64::from(power)).exp()).max(0.0)
                })
                .collect()
        };
        let ladder = untilted(&values, 1.0);
        let (empty, in_queue) = (
            (-ladder.iter().sum::<f64>()).exp(),
            ladder.iter().zip(0..).map(|(weight, power)| weight * f64::from(power)).sum(),
        );
        planner.plan_fft_inverse(size).process(&mut values);
        values.iter_mut().for_each(|value| *value = exp_m1(*value));
        forward.process(&mut values);
        let mut queue = untilted(&values, empty / size as f64);
        queue[0] = empty;
        let mut tails = queue.clone();
        (1..tails.len()).rev().for_each(|at| tails[at - 1] += tails[at]);
        Ok(Self {
            offered,
            service: Law::deterministic(service)?,
            servers,
            in_queue,
            queue: queue.into(),
            tails: tails.into(),
        })
    }

    /// The means and shares.
    pub fn figures(&self) -> Figures {
        let rate = self.offered / self.service.mean();
        Figures::lossless(
            rate,
            self.service.mean(),
            self.servers,
            self.in_queue / rate,
            self.over(0.0),
        )
    }

    /// The law of the number present: those who waited a service time ago, and those who came since.
    pub fn levels(&self) -> Result<BirthDeath, Error> {
        let (first, arrivals) = poisson(self.offered);
        let queue = &self.queue[..self.tails.partition_point(|&tail| tail > 1e-30).max(2)];
        let below = |level: usize| {
            queue
                .iter()
                .zip(arrivals[..=level - first].iter().rev())
                .map(|(a, b)| a * b)
                .sum::<f64>()
        };
        let mut shares: Vec<f64> =
            (first..(self.servers + 1).min(first + arrivals.len())).map(below).collect();
        shares.extend(queue[1..].iter().filter(|_| first + arrivals.len() > self.servers));
        BirthDeath::from_shares(first, &shares, self.offered / self.service.mean(), Top::Cut)
    }

    fn over(&self, time: f64) -> f64 {
        let rounds = (time / self.service.mean()).floor() + 1.0;
        let (first, arrivals) = poisson(self.offered * (rounds - time / self.service.mean()));
        let at_least = |waiting: f64| {
            if waiting <= 0.0 {
                1.0
            } else {
                self.tails.get(waiting as usize).copied().unwrap_or(0.0)
            }
        };
        arrivals
            .iter()
            .zip(first..)
            .map(|(chance, count)| chance * at_least(rounds * self.servers as f64 - count as f64))
            .sum::<f64>()
            .min(1.0)
    }

    /// The laws of the wait and of the response time, first come first served.
    pub fn waiting_time(&self) -> WaitingTime {
        let (queue, scale) =
            (self.clone(), self.service.mean() / (self.servers as f64 - self.offered));
        WaitingTime::new(move |time| queue.over(time), scale, 1e-10, self.service.clone())
    }
}

fn exp_m1(x: Complex64) -> Complex64 {
    let (half, grown) = ((x.im / 2.0).sin(), x.re.exp_m1());
    Complex64::new(grown * x.im.cos() - 2.0 * half * half, (grown + 1.0) * x.im.sin())
}

/// The first count that matters, and the Poisson probabilities from there to the last that does.
fn poisson(mean: f64) -> (usize, Vec<f64>) {
    let first = (mean - 12.0 * mean.sqrt()).max(0.0) as usize;
    let chances = (first + 1..).scan(log_poisson(first as f64, mean).exp(), |chance, count| {
        Some(std::mem::replace(chance, *chance * mean / count as f64))
    });
    (first, chances.take_while(|&chance| chance > 1e-300).collect())
}
