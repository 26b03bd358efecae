//! Rules of thumb for the mean wait in GI/G/c, from the two coefficients of variation alone.
//!
//! They can be off by a factor of several with many servers, or with bursty arrivals.

use crate::Markov;
use crate::error::{self, Error};

fn variability(arrival_cv: f64, service_cv: f64) -> Result<f64, Error> {
    Ok(error::non_negative("the arrivals' cv", arrival_cv)?
        .hypot(error::non_negative("the service's cv", service_cv)?)
        .powi(2)
        / 2.0)
}

/// Allen and Cunneen: the wait of M/M/c, times the mean of the squared cvs.
pub fn allen_cunneen(
    arrival_rate: f64,
    service_mean: f64,
    servers: usize,
    arrival_cv: f64,
    service_cv: f64,
) -> Result<f64, Error> {
    Ok(Markov::new(arrival_rate, service_mean, servers)?.figures()?.wait
        * variability(arrival_cv, service_cv)?)
}

/// Kingman's heavy-traffic formula. Several servers count as one that is as many times faster.
pub fn kingman(
    arrival_rate: f64,
    service_mean: f64,
    servers: usize,
    arrival_cv: f64,
    service_cv: f64,
) -> Result<f64, Error> {
    Error::check_stable(
        error::positive("the offered load", arrival_rate * service_mean)?,
        error::count("servers", servers)?,
    )?;
    allen_cunneen(arrival_rate, service_mean / servers as f64, 1, arrival_cv, service_cv)
}
