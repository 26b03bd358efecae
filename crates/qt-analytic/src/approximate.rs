//! Rules of thumb for the mean wait in GI/G/c, from the two coefficients of variation alone.
//!
//! They can be off by a factor of several with many servers, or with bursty arrivals.

use crate::Markov;
use crate::error::{self, Error};

/// `(cv_arrivals² + cv_service²) / 2`, which is 1 for Poisson arrivals and exponential service.
fn variability(arrival_cv: f64, service_cv: f64) -> Result<f64, Error> {
    error::non_negative("the arrivals' cv", arrival_cv)?;
    error::non_negative("the service's cv", service_cv)?;
    Ok(arrival_cv.hypot(service_cv).powi(2) / 2.0)
}

/// Allen and Cunneen: the wait of M/M/c, times the mean of the squared cvs.
///
/// ```text
/// W ≈ C(c, a) / (c μ − λ) · (cv_arrivals² + cv_service²) / 2
/// ```
pub fn allen_cunneen(
    arrival_rate: f64,
    service_mean: f64,
    servers: usize,
    arrival_cv: f64,
    service_cv: f64,
) -> Result<f64, Error> {
    let markov_wait = Markov::new(arrival_rate, service_mean, servers)?.figures()?.wait;
    Ok(markov_wait * variability(arrival_cv, service_cv)?)
}

/// Kingman's heavy-traffic formula. Several servers count as one that is as many times faster.
///
/// ```text
/// W ≈ ρ / (1 − ρ) · 1 / (c μ) · (cv_arrivals² + cv_service²) / 2
/// ```
pub fn kingman(
    arrival_rate: f64,
    service_mean: f64,
    servers: usize,
    arrival_cv: f64,
    service_cv: f64,
) -> Result<f64, Error> {
    let offered = error::positive("the offered load", arrival_rate * service_mean)?;
    Error::check_stable(offered, error::count("servers", servers)?)?;

    allen_cunneen(arrival_rate, service_mean / servers as f64, 1, arrival_cv, service_cv)
}
