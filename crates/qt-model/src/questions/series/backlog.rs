//! How long to follow a backlog, where the user gives no end.
//!
//! The line is taken for a fluid that drains at the servers' spare rate, with a margin for chance.
//! That guess is then tried, and mended if the backlog clears much sooner or later.

use super::rows::rounded_up;
use crate::error::Error;
use crate::error::of_series::SeriesProblem;
use crate::questions::finding::Finding;
use crate::system::queue::Queue;

/// The span goes on for this many mean services after the line has gone, to show the queue settle.
const SERVICES_TO_SETTLE: f64 = 3.0;

/// The margin for chance, in standard deviations.
const DEVIATIONS: f64 = 2.5;

/// A span that proves too short is lengthened by this factor.
const LONGER: f64 = 3.0;

/// One is shortened if this share of it would do.
const WORTH_SHORTENING: f64 = 0.7;

/// A span that is shortened ends this many times as late as the backlog nearly always clears.
const BEYOND: f64 = 1.1;

/// After this many spans the last is given as it is. It is then 80 times the guess.
const MOST_TRIES: usize = 5;

/// What `until` finds for an end by which the backlog has nearly always cleared.
pub(super) fn follow(
    queue: &Queue,
    present: usize,
    timed: bool,
    until: impl Fn(f64) -> Result<Finding, Error>,
) -> Result<Finding, Error> {
    let settling = SERVICES_TO_SETTLE * queue.service_mean();
    let mut end = rounded_up(guess(queue, present)? + settling, timed);
    let mut finding = until(end)?;

    for _ in 1..MOST_TRIES {
        let Some(clearing) = finding.solved.clearing else { break };
        let better = match clearing.p95 {
            Some(time) => BEYOND * time.value + settling,
            // A few simulated runs cannot show the 95th percentile, however long they are.
            None if clearing.median.is_some_and(|time| LONGER * time.value < end) => break,
            None => LONGER * end,
        };
        if clearing.p95.is_some() && better > WORTH_SHORTENING * end {
            break;
        }

        end = rounded_up(better, timed);
        finding = until(end)?;
    }
    Ok(finding)
}

fn guess(queue: &Queue, present: usize) -> Result<f64, Error> {
    let Some(servers) = queue.servers.mean() else { return Ok(0.0) };
    let waiting = present as f64 - servers;
    if waiting <= 0.0 {
        return Ok(0.0);
    }

    let rules = &queue.rules;
    let served = servers / queue.service_mean();
    let joining = queue.offered() / queue.service_mean() * (1.0 - rules.balk);
    let spare = served - joining;

    let by_service = (spare > 0.0).then(|| {
        let mean = waiting / spare;
        mean + DEVIATIONS * (mean * (served + joining)).sqrt() / spare
    });
    let by_patience = rules.patience.as_ref().map(|it| it.mean() * (waiting.ln() + DEVIATIONS));
    if let Some(least) = by_service.into_iter().chain(by_patience).reduce(f64::min) {
        return Ok(least);
    }

    // With a limit on the line, or speeds that follow it, even an overloaded queue may empty.
    if queue.capacity.is_some() || rules.population.is_some() || rules.has_speeds() {
        return Ok(waiting / served);
    }
    Err(Error::new(SeriesProblem::NeverClears { load: joining / served }))
}
