//! The error of the solver through time, where the service is not exponential.
//!
//! No higher order is at hand to compare with, so the ± is a sum of three parts:
//!
//! - how far the figure moves with a coarser stand-in, for the fit;
//! - a share of how far it is from that of exponential service, which is all that the closure has to get right;
//! - a share of the figure's own *sway*, since those two may be 0 by chance.
//!
//! The shares were chosen on 200 random days. The study in the manual is of others.

use qt_des::Statistic;
use qt_dist::Law;

use super::survey::{Crowd, Seen, Survey};
use crate::answer::figures::Figure;
use crate::answer::series::ClearingTime;
use crate::methods::fitting::sharpness;
use crate::metric::table::Dimension;

const OF_DEPARTURE: f64 = 0.05;

/// Of the sway: for any law, more for the sharpest, and more for each interruption of a service.
const OF_SWAY: f64 = 0.012;
const OF_SWAY_IF_SHARP: f64 = 0.04;
const OF_SWAY_IF_INTERRUPTED: f64 = 1.0;

/// Beyond this cv, the first of those grows with its cube.
const TRIED_CV: f64 = 2.0;

/// The closure forgets that a long line is likeliest when many servers have long jobs at once. So figures of
/// the line get this much more for each unit of cv above 1. Two branches are the worst case; a law that
/// needed a stand-in passes more gently from short jobs to long.
const OF_LINE: f64 = 0.04;
const OF_LINE_IF_FITTED: f64 = 0.015;

/// A difference may pass through 0 in one row, so each row takes this much of its neighbours'.
const OF_NEIGHBOURS: f64 = 0.5;

/// The number of busy servers sways by this share of its root.
const OF_BUSY: f64 = 0.3;

/// A rarer wait counts as this likely, so that no sway is infinite.
const RAREST_WAIT: f64 = 1e-4;

/// The same span under each stand-in.
pub(super) struct Surveys {
    pub best: Survey,
    pub coarser: Option<Survey>,
    /// None if the service is exponential itself.
    pub exponential: Option<Survey>,
}

/// One row, or the whole, under each stand-in.
struct Views<'a> {
    best: &'a Seen,
    coarser: Option<&'a Seen>,
    exponential: &'a Seen,
}

impl Surveys {
    /// The best one, with all in its errors.
    pub fn with_errors(self, law: &Law) -> Survey {
        let Self { best, coarser, exponential } = self;
        let Some(exponential) = exponential else { return best };
        let mut found = best.clone();

        let of_row = |row: usize| Views {
            best: &best.rows[row],
            coarser: coarser.as_ref().map(|survey| &survey.rows[row]),
            exponential: &exponential.rows[row],
        };
        for (row, seen) in found.rows.iter_mut().enumerate() {
            let beside = row.saturating_sub(1)..(row + 2).min(best.rows.len());
            widen(seen, &of_row(row), &Vec::from_iter(beside.map(of_row)), law);
        }

        let coarser_whole = coarser.as_ref().map(|survey| &survey.whole);
        let whole =
            Views { best: &best.whole, coarser: coarser_whole, exponential: &exponential.whole };
        widen(&mut found.whole, &whole, &[], law);

        let of_sway = share_of_sway(law, best.whole.interruptions);
        widen_levels(&mut found, coarser.as_ref(), &exponential, of_sway);
        widen_clearing(&mut found, coarser.as_ref(), &exponential, of_sway);
        found
    }
}

fn share_of_sway(law: &Law, interruptions: f64) -> f64 {
    let unlike_exponential = (law.cv().powi(2) - 1.0).abs().max(sharpness(law)).min(1.0);

    OF_SWAY * (law.cv() / TRIED_CV).max(1.0).powi(3)
        + OF_SWAY_IF_SHARP * sharpness(law)
        + OF_SWAY_IF_INTERRUPTED * unlike_exponential * interruptions
}

/// The first two parts of the error.
fn of_differences(best: f64, coarser: Option<f64>, exponential: f64) -> f64 {
    coarser.map_or(0.0, |coarser| (best - coarser).abs())
        + OF_DEPARTURE * (best - exponential).abs()
}

impl Views<'_> {
    fn differences(&self, statistic: Statistic) -> Option<f64> {
        let value = |seen: &Seen| Some(seen.find(statistic)?.value);

        Some(of_differences(
            value(self.best)?,
            self.coarser.and_then(value),
            value(self.exponential)?,
        ))
    }

    /// The same as a share of the sway, which can be carried to another row.
    fn relative_differences(&self, statistic: Statistic) -> Option<f64> {
        let sway = sway(self.best.find(statistic)?, &self.best.crowd);

        (sway > 0.0).then_some((self.differences(statistic)? / sway).min(1.0))
    }
}

fn widen(seen: &mut Seen, own: &Views, beside: &[Views], law: &Law) {
    let interruptions = beside.iter().map(|views| views.best.interruptions);
    let of_sway = share_of_sway(law, interruptions.fold(seen.interruptions, f64::max));

    let of_line = if own.coarser.is_some() { OF_LINE_IF_FITTED } else { OF_LINE };
    let of_line = of_line * (law.cv() - 1.0).max(0.0);

    for figure in &mut seen.figures {
        let statistic = figure.metric.statistic;
        let is_of_line = matches!(figure.metric.dimension(), Dimension::Time | Dimension::Number);
        let of_sway = if is_of_line { of_sway + of_line } else { of_sway };
        let sway = sway(figure, &seen.crowd);

        let nearby = beside.iter().filter_map(|views| views.relative_differences(statistic));
        let nearby = OF_NEIGHBOURS * nearby.fold(0.0, f64::max) * sway;
        let differences = own.differences(statistic).unwrap_or(0.0).max(nearby);

        figure.error = figure.error.map(|numerical| numerical + differences + of_sway * sway);
    }
}

/// How far a figure moves when the number present is off by about its own standard deviation.
fn sway(figure: &Figure, crowd: &Crowd) -> f64 {
    use Statistic::*;

    let value = figure.value;
    let waiters = crowd.p_wait.max(RAREST_WAIT);
    let of_line = crowd.in_queue / waiters.sqrt();
    let of_busy = OF_BUSY * crowd.in_system.sqrt();
    let of_wait = crowd.wait / waiters.sqrt();

    match figure.metric.statistic {
        InQueue => of_line,
        InSystem => of_line + of_busy,
        InSystemSd => value + of_line,
        Throughput | Utilization => value * OF_BUSY / crowd.in_system.max(OF_BUSY).sqrt(),

        Wait | Response => of_wait,
        Slowdown => (value - 1.0).abs() / waiters.sqrt(),
        WaitQuantile(_) if value == 0.0 && crowd.p_wait < RAREST_WAIT => 0.0,
        WaitQuantile(_) => value + crowd.wait / waiters,
        ResponseQuantile(_) | ResponseSd => value * waiters.sqrt(),

        _ => of_share(value),
    }
}

fn of_share(share: f64) -> f64 {
    (share * (1.0 - share)).max(0.0).sqrt()
}

fn widen_levels(found: &mut Survey, coarser: Option<&Survey>, exponential: &Survey, of_sway: f64) {
    for level in &mut found.levels {
        let chance = |survey: &Survey| {
            let place = survey.levels.binary_search_by_key(&level.present, |other| other.present);
            place.map_or(0.0, |place| survey.levels[place].probability)
        };

        let differences =
            of_differences(level.probability, coarser.map(chance), chance(exponential));
        let sway = of_share(level.probability);
        level.error = level.error.map(|numerical| numerical + differences + of_sway * sway);
    }
}

/// A time that another stand-in does not reach has no known error.
fn widen_clearing(
    found: &mut Survey,
    coarser: Option<&Survey>,
    exponential: &Survey,
    of_sway: f64,
) {
    let times = |survey: &Survey| survey.clearing.map_or([None; 2], |it| [it.median, it.p95]);
    let Some(clearing) = &mut found.clearing else { return };

    for (index, time) in [&mut clearing.median, &mut clearing.p95].into_iter().enumerate() {
        let Some(ClearingTime { value, error }) = time else { continue };
        let other = |survey: &Survey| times(survey)[index].map(|time| time.value);

        let coarser = coarser.map_or(Some(*value), other);
        let exponential = other(exponential).unwrap_or(2.0 * *value);
        let differences = coarser.map(|coarser| of_differences(*value, Some(coarser), exponential));
        *error = error.zip(differences).map(|(own, more)| own + more + 2.0 * of_sway * *value);
    }
}
