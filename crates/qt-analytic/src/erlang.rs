//! The formulas of Erlang and Engset, and their inverses.
//!
//! `offered` is the load in erlangs: the arrival rate times the mean service time. Other times are
//! in mean service times.

use qt_dist::numeric::crossing;

use crate::error::{self, Error};
use crate::{Figures, Markov};

/// Erlang B: the share of arrivals turned away where there is no waiting room.
pub fn b(servers: usize, offered: f64) -> Result<f64, Error> {
    Ok(Markov::new(offered, 1.0, servers)?.with_capacity(servers)?.figures()?.p_block)
}

/// Erlang C: the share of arrivals who wait in an unlimited queue.
pub fn c(servers: usize, offered: f64) -> Result<f64, Error> {
    Ok(Markov::new(offered, 1.0, servers)?.figures()?.p_wait)
}

/// Erlang A: the same queue where customers leave after an exponential `patience` of this mean.
pub fn a(servers: usize, offered: f64, patience: f64) -> Result<Figures, Error> {
    Markov::new(offered, 1.0, servers)?.with_patience(patience)?.figures()
}

/// Engset: the share of calls lost, where each idle one of `sources` offers `offered` erlangs.
pub fn engset(servers: usize, sources: usize, offered: f64) -> Result<f64, Error> {
    Ok(Markov::new(offered, 1.0, servers)?
        .with_capacity(servers)?
        .with_population(sources)?
        .figures()?
        .p_block)
}

/// The share of arrivals whose service starts `within` a time: by Erlang A if there is a mean
/// `patience`, and else by Erlang C.
pub fn service_level(
    servers: usize,
    offered: f64,
    within: f64,
    patience: Option<f64>,
) -> Result<f64, Error> {
    let queue = Markov::new(offered, 1.0, servers)?;
    let queue = patience.map_or(Ok(queue), |patience| queue.with_patience(patience))?;
    Ok(queue.waiting_time()?.served_within(error::non_negative("the time", within)?))
}

/// The least servers that turn away at most `p_block`.
pub fn b_servers(offered: f64, p_block: f64) -> Result<usize, Error> {
    least_servers(offered, p_block, |servers| b(servers, offered))
}

/// The least servers at which at most `p_wait` wait.
pub fn c_servers(offered: f64, p_wait: f64) -> Result<usize, Error> {
    least_servers(offered, p_wait, |servers| c(servers, offered))
}

/// The least servers at which at most `p_abandon` give up.
pub fn a_servers(offered: f64, patience: f64, p_abandon: f64) -> Result<usize, Error> {
    least_servers(offered, p_abandon, |servers| Ok(a(servers, offered, patience)?.p_abandon))
}

/// The least servers whose [`service_level`] is at least `level`.
pub fn service_level_servers(
    offered: f64,
    within: f64,
    patience: Option<f64>,
    level: f64,
) -> Result<usize, Error> {
    least_servers(offered, 1.0 - share(level)?, |servers| {
        Ok(1.0 - service_level(servers, offered, within, patience)?)
    })
}

/// The greatest load of which at most `p_block` is turned away.
pub fn b_load(servers: usize, p_block: f64) -> Result<f64, Error> {
    greatest_load(servers, p_block, |offered| b(servers, offered))
}

/// The greatest load at which at most `p_wait` wait.
pub fn c_load(servers: usize, p_wait: f64) -> Result<f64, Error> {
    greatest_load(servers, p_wait, |offered| c(servers, offered))
}

/// The greatest load at which at most `p_abandon` give up.
pub fn a_load(servers: usize, patience: f64, p_abandon: f64) -> Result<f64, Error> {
    greatest_load(servers, p_abandon, |offered| Ok(a(servers, offered, patience)?.p_abandon))
}

fn share(value: f64) -> Result<f64, Error> {
    if value > 0.0 && value < 1.0 {
        Ok(value)
    } else {
        Err(Error::range("the share", value, "above 0 and below 1"))
    }
}

/// A queue that grows without end fails everyone.
fn or_all(failing: Result<f64, Error>) -> Result<f64, Error> {
    match failing {
        Err(Error::Unstable { .. } | Error::TooManyLevels) => Ok(1.0),
        other => other,
    }
}

fn least_servers(
    offered: f64,
    bound: f64,
    failing: impl Fn(usize) -> Result<f64, Error>,
) -> Result<usize, Error> {
    let bound = share(bound)?;
    let (mut low, mut high) = (
        1,
        (error::positive("the offered load", offered)? + 50.0 * offered.sqrt() + 300.0).min(2e9)
            as usize,
    );
    failing(high)?;
    while low < high {
        let middle = low.midpoint(high);
        (low, high) =
            if or_all(failing(middle))? <= bound { (low, middle) } else { (middle + 1, high) };
    }
    Ok(low)
}

fn greatest_load(
    servers: usize,
    bound: f64,
    failing: impl Fn(f64) -> Result<f64, Error>,
) -> Result<f64, Error> {
    let bound = share(bound)?;
    failing(servers as f64 / 2.0)?;
    let excess = |offered: f64| {
        (or_all(failing(offered)).unwrap_or(f64::from(offered > 1.0)).max(1e-3 * bound) / bound)
            .ln()
    };
    Ok(crossing(excess, servers as f64 / 2.0, 1e-13))
}
