//! The formulas of Erlang and Engset, and their inverses.
//!
//! `offered` is the load in erlangs: the arrival rate times the mean service time. Other times are
//! in mean service times. Each formula is a figure of a [`Markov`] queue, and is computed as one.
//!
//! ```
//! use qt_analytic::erlang;
//!
//! // One erlang on two lines: B = (1/2) / (1 + 1 + 1/2), and C = 1/3.
//! assert!((erlang::b(2, 1.0)? - 0.2).abs() < 1e-15);
//! assert!((erlang::c(2, 1.0)? - 1.0 / 3.0).abs() < 1e-15);
//! # Ok::<(), qt_analytic::Error>(())
//! ```

use qt_dist::numeric::{crossing, try_first_where};

use crate::error::{self, Error};
use crate::{Figures, Markov};

/// No target needs more servers than the offered load `a`, this many times `√a`, and this many
/// more.
const AMPLE_DEVIATIONS: f64 = 50.0;
const AMPLE_SERVERS: f64 = 300.0;

/// Where the search for servers starts at most. It fits in 32 bits, and is refused as too many.
const TOO_MANY_SERVERS: f64 = 2e9;

/// A share below this part of its bound counts as this much, so that its logarithm is finite.
const FAR_BELOW_BOUND: f64 = 1e-3;

/// The relative error of a load that is found by search.
const LOAD_TOLERANCE: f64 = 1e-13;

/// Erlang B: the share of arrivals turned away where there is no waiting room.
///
/// ```text
/// B(c, a) = (a^c / c!) / Σ a^k / k!,   k = 0 … c
/// ```
pub fn b(servers: usize, offered: f64) -> Result<f64, Error> {
    Ok(Markov::new(offered, 1.0, servers)?.with_capacity(servers)?.figures()?.p_block)
}

/// Erlang C: the share of arrivals who wait in an unlimited queue.
///
/// ```text
/// C(c, a) = c B / (c − a (1 − B)),   and the mean wait is C / (c − a)
/// ```
pub fn c(servers: usize, offered: f64) -> Result<f64, Error> {
    Ok(Markov::new(offered, 1.0, servers)?.figures()?.p_wait)
}

/// Erlang A: the same queue where customers leave after an exponential `patience` of this mean.
///
/// Each of those who wait gives up at the rate `θ = 1 / patience`, so the share who do is `θ W`.
pub fn a(servers: usize, offered: f64, patience: f64) -> Result<Figures, Error> {
    Markov::new(offered, 1.0, servers)?.with_patience(patience)?.figures()
}

/// Engset: the share of calls lost, where each idle one of `sources` offers `offered` erlangs.
///
/// A caller sees only the other `K − 1` sources:
///
/// ```text
/// E = binomial(K − 1, c) a^c / Σ binomial(K − 1, k) a^k,   k = 0 … c
/// ```
pub fn engset(servers: usize, sources: usize, offered: f64) -> Result<f64, Error> {
    let lines = Markov::new(offered, 1.0, servers)?.with_capacity(servers)?;
    Ok(lines.with_population(sources)?.figures()?.p_block)
}

/// The share of arrivals whose service starts `within` a time: by Erlang A if there is a mean
/// `patience`, and else by Erlang C.
///
/// ```text
/// P(wait ≤ t) = 1 − C(c, a) exp(−(c − a) t)   by Erlang C
/// ```
pub fn service_level(
    servers: usize,
    offered: f64,
    within: f64,
    patience: Option<f64>,
) -> Result<f64, Error> {
    let mut queue = Markov::new(offered, 1.0, servers)?;
    if let Some(patience) = patience {
        queue = queue.with_patience(patience)?;
    }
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

/// A target, which can be neither 0 nor 1.
fn share(value: f64) -> Result<f64, Error> {
    if value > 0.0 && value < 1.0 {
        Ok(value)
    } else {
        Err(Error::range("the share", value, "above 0 and below 1"))
    }
}

/// A queue that grows without end fails everyone.
fn all_if_overloaded(failing: Result<f64, Error>) -> Result<f64, Error> {
    match failing {
        Err(Error::Unstable { .. } | Error::TooManyLevels) => Ok(1.0),
        other => other,
    }
}

/// The least servers at which the share `failing` is at most `bound`.
fn least_servers(
    offered: f64,
    bound: f64,
    failing: impl Fn(usize) -> Result<f64, Error>,
) -> Result<usize, Error> {
    share(bound)?;
    error::positive("the offered load", offered)?;

    // What is refused even with ample servers is bad input, and not overload.
    let ample = offered + AMPLE_DEVIATIONS * offered.sqrt() + AMPLE_SERVERS;
    let ample = ample.min(TOO_MANY_SERVERS) as usize;
    failing(ample)?;

    try_first_where(1..ample, |servers| Ok(all_if_overloaded(failing(servers))? <= bound))
}

/// The offered load at which the share `failing` reaches `bound`.
fn greatest_load(
    servers: usize,
    bound: f64,
    failing: impl Fn(f64) -> Result<f64, Error>,
) -> Result<f64, Error> {
    share(bound)?;

    // What is refused even at half load is bad input, and not overload.
    let half_load = servers as f64 / 2.0;
    failing(half_load)?;

    let log_over_bound = |offered: f64| {
        // Only the load can be out of range here: so great that all fail, or so small that none
        // does.
        let out_of_range = if offered > 1.0 { 1.0 } else { 0.0 };
        let share = all_if_overloaded(failing(offered)).unwrap_or(out_of_range);
        (share.max(FAR_BELOW_BOUND * bound) / bound).ln()
    };
    Ok(crossing(log_over_bound, half_load, LOAD_TOLERANCE))
}
