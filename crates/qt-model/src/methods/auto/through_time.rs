//! The short ladder for a queue that changes with time: the solver through time, and then simulation.

use qt_des::Statistic;

use super::solvers::{Rung, climb};
use crate::answer::figures::Figure;
use crate::error::Error;
use crate::error::obstacle::Obstacle;
use crate::methods::solved::Solved;
use crate::methods::{precision, transient};
use crate::metric::table::Dimension;
use crate::request::Request;
use crate::system::queue::Queue;

/// The widest ± of a share that will do. It is about three times the true error, which is then what
/// seconds of simulation leave in an interval.
const FAIR_FOR_SHARE: f64 = 0.04;

/// The same for a time of the whole, as a share of it, where more than the second share wait. In the long
/// run a simulation has one figure to find and not many, and so does better.
const FAIR_FOR_TIME: f64 = 0.25;
const FAIR_FOR_TIME_IN_THE_LONG_RUN: f64 = 0.15;
const COMMON_WAIT: f64 = 0.05;

/// The solver's figures if they suffice; else the reason to simulate.
pub(super) fn by_solver(queue: &Queue, request: &Request) -> Result<Rung<Solved>, Error> {
    Ok(match climb(transient::solve(queue, request))? {
        Rung::Reached(solved) if !suffices(&solved, request) => {
            Rung::Declined(Error::new(Obstacle::TransientImprecise))
        }
        rung => rung,
    })
}

fn suffices(solved: &Solved, request: &Request) -> bool {
    if solved.exact {
        return true;
    }
    if request.settings.has_tolerance {
        return precision::is_met(&solved.figures, request);
    }

    let is_fair_share = |figure: &Figure| {
        let is_share = figure.metric.dimension() == Dimension::Share;
        figure.error.is_some_and(|error| !is_share || error <= FAIR_FOR_SHARE)
    };

    let fair = if request.span.is_some() { FAIR_FOR_TIME } else { FAIR_FOR_TIME_IN_THE_LONG_RUN };
    let p_wait = solved.value(Statistic::Waits).unwrap_or(1.0);
    let wait_of_waiters = solved.value(Statistic::Wait).unwrap_or(0.0) / p_wait;
    let is_fair_time = |figure: &Figure| {
        let is_percentile = matches!(figure.metric.statistic, Statistic::WaitQuantile(_));
        let scale = if is_percentile { figure.value + wait_of_waiters } else { figure.value };

        let is_time = figure.metric.dimension() == Dimension::Time;
        !is_time || p_wait < COMMON_WAIT || figure.error.is_some_and(|error| error <= fair * scale)
    };

    solved.rows.iter().flatten().chain(&solved.figures).all(is_fair_share)
        && solved.figures.iter().all(is_fair_time)
}
