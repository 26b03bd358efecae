//! A large forecast of short services, each interval of which is all but a steady queue.
//!
//! Following a week of monitoring through time would take hours, nearly all of them spent on the first
//! moments of each interval, in which the queue forgets the one before. So each interval gets the figures
//! of its own steady state, and what that leaves out goes into their errors.
//!
//! | module | its job |
//! |---|---|
//! | `work` | what following a forecast through time would cost, and so whether to come here |
//! | `sizes` | the servers of each interval |
//! | `curves` | the steady figures of many loads, from those of a few |
//! | `lag` | how long the queue takes to settle, and the error from that |
//! | `stretches` | the times around an overload, which are followed through time after all |
//! | `whole` | the figures of the whole, from those of the intervals |

mod curves;
mod lag;
mod sizes;
mod stretches;
mod whole;
mod work;

use self::curves::Steadies;
use self::lag::Staffed;
pub(super) use self::sizes::sizes;
pub(super) use self::work::{applies, check_work};
use super::timeline::Setting;
use crate::error::Error;
use crate::methods::solved::Solved;
use crate::metric::Metric;
use crate::remark::basis::Basis;
use crate::remark::note::Note;
use crate::remark::of_forecast::ForecastNote;
use crate::request::Request;
use crate::vocabulary::method::Choice;

/// With more requests than this, a simulation through time takes minutes.
const MOST_SIMULATED: f64 = 5e6;

/// Refuses an overload in traffic from monitoring that is too long both to solve and to simulate.
pub(super) fn check_overload(setting: Setting, staff: &[f64], choice: Choice) -> Result<(), Error> {
    let timeline = setting.timeline;
    let volume: f64 = timeline.slots.iter().map(|slot| slot.row.volume).sum();

    if choice != Choice::Auto || !timeline.forecast.is_measured || volume <= MOST_SIMULATED {
        return Ok(());
    }
    stretches::check_overloads(setting, &Staffed::all(setting, staff)?)
}

/// The figures with so many at work in each interval. None if no formula or solver gives them.
pub(super) fn figures(
    setting: Setting,
    staff: &[f64],
    request: &Request,
) -> Result<Option<Solved>, Error> {
    if request.levels || staff.iter().any(|count| count.fract() > 0.0) {
        return Ok(None);
    }
    let request = without_idle_percentiles(request);
    let intervals = Staffed::all(setting, staff)?;

    let followed = stretches::follow(setting, &intervals, &request)?;
    let is_steady = |interval: &&Staffed| !followed.rows.contains_key(&interval.slot);
    let steady: Vec<Staffed> = intervals.iter().filter(is_steady).copied().collect();
    let Some(Steadies { mut rows, method }) = Steadies::of(setting, &steady, &request)? else {
        return Ok(None);
    };

    lag::widen(&mut rows, &steady, setting.timeline.length);
    for (slot, figures) in followed.rows {
        rows[slot] = figures;
    }

    let figures = whole::figures(setting.timeline, staff, &rows, &request.metrics);
    let mut solved = Solved::new(method, Basis::ByIntervals, figures);
    solved.rows = rows;
    solved.remarks = followed.remarks;

    if let Some(metric) = request.metrics.iter().find(|metric| !whole::adds_up(metric)) {
        let metric = metric.to_string();
        solved.remarks.note(Note::OfSchedule(ForecastNote::OnlyByInterval { metric }));
    }
    Ok(Some(solved))
}

/// A percentile of the whole cannot be had, so one that nobody asked for is of no use.
fn without_idle_percentiles(request: &Request) -> Request {
    let targeted = request.targets.iter().map(|target| &target.metric);
    let asked: Vec<&Metric> = targeted.chain(&request.named).chain(&request.by_step).collect();

    let mut metrics = request.metrics.clone();
    metrics.retain(|metric| whole::adds_up(metric) || asked.contains(&metric));
    Request { metrics, extras: false, by_step: Vec::new(), ..request.clone() }
}
