//! The traffic that is tuned on, and the part of a log that is held out.

use std::ops::Range;

use qt_dist::Law;

use crate::error::Error;
use crate::error::of_tuning::TuneProblem;
use crate::log::logged::Logged;
use crate::questions::fleet::occasion::Occasion;
use crate::questions::series::end_of_log;
use crate::scenario::Scenario;
use crate::scenario::fleet::DraftFleet;
use crate::scenario::queue::DraftQueue;
use crate::scenario::traffic::{Arrivals, Service, Traffic};
use crate::scenario::tune::Cut;
use crate::system::batching::Batching;
use crate::system::span::Span;
use crate::tuning::Split;
use crate::units::text::DAY;

/// Enough to see most kinds of day, and leave one in three.
const USUAL_SHARE: f64 = 2.0 / 3.0;

/// If that much of the time leaves either part less than this share of the requests, they are counted instead.
const LEAST_SHARE: f64 = 0.1;

/// A log needs two rows to have a rate.
const LEAST_TUNED: usize = 2;

/// Each has one row, or none for the long run.
pub(super) struct Parts<'a> {
    /// A log ends with its row, so that no later request can touch those in it.
    pub tuned: Occasion<'a>,
    /// The whole log, whose row begins at the split.
    pub held_out: Option<Occasion<'a>>,
    pub split: Option<Split>,
}

impl<'a> Parts<'a> {
    /// `fleet` is to be one that is no plain queue, if any is not.
    pub fn new(
        scenario: &'a Scenario,
        fleet: &DraftFleet,
        cut: Option<Cut>,
    ) -> Result<Self, Error> {
        let queue = scenario.subject.queue()?;
        if queue.traffic.follows_servers() {
            return Err(Error::new(TuneProblem::Load));
        }

        let mut whole = Occasion::new(scenario, queue, fleet)?;
        let Some(log) = queue.traffic.replayable() else {
            if cut.is_some() {
                return Err(Error::new(TuneProblem::SplitWithoutLog));
            }
            if let Some(span) = &mut whole.span {
                span.rows = Vec::from_iter(span.rows.last().map(|last| 0.0..last.end));
            }
            return Ok(Self { tuned: whole, held_out: None, split: None });
        };

        // The span may outlast the arrivals, until their work is done.
        let end = whole.span.as_ref().map_or(end_of_log(log), Span::end);
        let length = end_of_log(log).min(end);
        let at = match cut {
            Some(Cut::Share(1.0)) => end,
            Some(Cut::Share(share)) => share * length,
            Some(Cut::Time(time)) => time,
            None => usual_split(log, length),
        };

        let before = requests_before(log, at.min(end));
        let after = requests_before(log, end) - before;
        let is_whole = at == end && cut.is_some();
        if before < LEAST_TUNED || (after == 0 && !is_whole) {
            return Err(Error::new(TuneProblem::EmptyPart { at, end, before, after }));
        }

        let mut tuned = over(&whole, 0.0..at);
        tuned.queue = with_log(queue, log.before(at));
        if let Some(batching) = &fleet.batching {
            tuned = served_by(&tuned, &batching.of_first(before))?;
        }

        let split = Split { at, end, tuned_requests: before, held_requests: after };
        Ok(Self {
            tuned,
            held_out: (!is_whole).then(|| over(&whole, at..end)),
            split: (!is_whole).then_some(split),
        })
    }
}

/// After whole days if the log has several, so that neither part lacks some hours of the day.
fn usual_split(log: &Logged, length: f64) -> f64 {
    let day = DAY / log.scale;
    let days = (length / day).round();
    let at = if days > 1.0 { (USUAL_SHARE * days).round() * day } else { USUAL_SHARE * length };

    let requests = requests_before(log, length) as f64;
    let share = requests_before(log, at) as f64 / requests;
    if (LEAST_SHARE..=1.0 - LEAST_SHARE).contains(&share) {
        return at;
    }
    log.arrivals().nth((USUAL_SHARE * requests) as usize).unwrap_or(at)
}

fn requests_before(log: &Logged, time: f64) -> usize {
    log.arrivals().take_while(|&arrival| arrival < time).count()
}

fn over<'a>(whole: &Occasion<'a>, row: Range<f64>) -> Occasion<'a> {
    let mut part = whole.clone();

    part.span = Some(Span { rows: vec![row], ..Span::default() });
    part
}

/// The same with the service time that stands for this language-model server.
pub(super) fn served_by<'a>(
    occasion: &Occasion<'a>,
    batching: &Batching,
) -> Result<Occasion<'a>, Error> {
    let mut served = occasion.clone();

    if let Traffic::Single { service, .. } = &mut served.queue.traffic {
        *service = Service::Known(Law::deterministic(batching.nominal_service())?);
    }
    Ok(served)
}

/// The queue with this log in place of its own.
fn with_log(queue: &DraftQueue, log: Logged) -> DraftQueue {
    let mut traffic = queue.traffic.clone();

    if let Traffic::Single { arrivals, service } = &mut traffic {
        if let Service::Logged(own) = service {
            *own = log.clone();
        }
        *arrivals = Arrivals::Logged(log);
    }
    queue.with_traffic(traffic)
}
