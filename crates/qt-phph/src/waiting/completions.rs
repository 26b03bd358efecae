//! The number of jobs that servers complete in a given time, while there is always one waiting.

use num_complex::Complex64;

use super::NEGLIGIBLE_EXPONENT;
use crate::rates::Rates;

/// Chernoff's bound is tried at this many tilts, each smaller than the last by this factor.
const TILTS: usize = 14;
const TILT_FACTOR: f64 = 2.5;

/// The first tilt is at most this, and its product with one server's mean count at most that.
const GREATEST_TILT: f64 = 8.0;
const GREATEST_EXPONENT: f64 = 400.0;

/// A time of this many mean services is far beyond any wait. Every tilt underflows there.
const ENDLESS_SERVICES: f64 = 1e15;

/// A matrix is halved until its norm is at most 1 over this.
const INVERSE_NORM: f64 = 4.0;

/// The terms of the exponential's series. At that norm the next is below 1e-17.
const TAYLOR_TERMS: i32 = 12;

/// The most halvings, which keeps their product a normal number.
const MOST_SQUARINGS: f64 = 1000.0;

/// Whole numbers between which a count lies, but for a negligible chance.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub low: f64,
    pub high: f64,
}

/// Chernoff's bounds on the completions of all servers by `time`, from any phases.
pub(super) fn bounds(rates: &Rates, time: f64) -> Bounds {
    let service = rates.service(0);
    let speed = rates.service_speed(0);
    let servers = rates.servers as f64;

    // No count is larger than a Poisson one at the fastest rate of completion. Chernoff's bound on
    // that, at a tilt of 1, has `e − 1` where this has 3.
    let fastest = service.exits.iter().map(|exit| exit * speed * time).fold(0.0, f64::max);
    let mut low = 0.0_f64;
    let mut high = 3.0 * servers * fastest + NEGLIGIBLE_EXPONENT;

    let mut tilt = (GREATEST_EXPONENT / (speed * time / service.mean)).min(GREATEST_TILT);
    for _ in 0..TILTS {
        if let Some(bound) = chernoff(rates, time, -tilt) {
            low = low.max(bound);
        }
        if let Some(bound) = chernoff(rates, time, tilt) {
            high = high.min(bound);
        }
        tilt /= TILT_FACTOR;
    }

    if speed * time > ENDLESS_SERVICES * service.mean {
        return Bounds { low: f64::INFINITY, high };
    }
    Bounds { low: low.floor(), high: high.ceil() }
}

/// An upper bound for a positive tilt, and a lower one for a negative. None if it is out of range.
fn chernoff(rates: &Rates, time: f64, tilt: f64) -> Option<f64> {
    let by_phase = generating_function(rates, time, Complex64::new(tilt.exp(), 0.0));
    let greatest = by_phase.iter().map(|value| value.re).fold(0.0, f64::max);

    let in_range = greatest.is_normal() && by_phase.iter().all(|value| value.is_finite());
    in_range.then(|| (rates.servers as f64 * greatest.ln() + NEGLIGIBLE_EXPONENT) / tilt)
}

/// `exp((S + z s σ) t) 1`: the generating function of one server's completions, by first phase.
pub(super) fn generating_function(rates: &Rates, time: f64, z: Complex64) -> Vec<Complex64> {
    let service = rates.service(0);
    let speed = rates.service_speed(0);
    let size = rates.service_phases;

    let mut matrix = Vec::with_capacity(size * size);
    for from in 0..size {
        for to in 0..size {
            let rate = z * service.exits[from] * service.start[to] + service.generator(from, to);
            matrix.push(rate * speed * time);
        }
    }
    exponential(matrix, size).chunks(size).map(|row| row.iter().sum()).collect()
}

/// The exponential of a square matrix, by scaling and squaring.
fn exponential(mut matrix: Vec<Complex64>, size: usize) -> Vec<Complex64> {
    let row_norm = |row: &[Complex64]| row.iter().map(|entry| entry.l1_norm()).sum();
    let norm = matrix.chunks(size).map(row_norm).fold(0.0, f64::max);
    let squarings = (INVERSE_NORM * norm).log2().ceil().clamp(0.0, MOST_SQUARINGS) as i32;
    for entry in &mut matrix {
        *entry *= 0.5_f64.powi(squarings);
    }

    // Taylor's series, by Horner's rule.
    let mut result = vec![Complex64::ZERO; size * size];
    for term in (1..=TAYLOR_TERMS).rev() {
        result = product(&matrix, &result, size, 1.0 / f64::from(term));
        for diagonal in result.iter_mut().step_by(size + 1) {
            *diagonal += 1.0;
        }
    }

    for _ in 0..squarings {
        result = product(&result, &result, size, 1.0);
    }
    result
}

/// `scale · left · right`, for square matrices by rows.
fn product(left: &[Complex64], right: &[Complex64], size: usize, scale: f64) -> Vec<Complex64> {
    let mut entries = Vec::with_capacity(size * size);
    for row in left.chunks_exact(size) {
        for column in 0..size {
            let terms =
                row.iter().enumerate().map(|(via, entry)| entry * right[via * size + column]);
            entries.push(terms.sum::<Complex64>() * scale);
        }
    }
    entries
}
