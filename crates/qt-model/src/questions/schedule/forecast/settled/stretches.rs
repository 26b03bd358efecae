//! The stretches of a forecast in which the queue does not settle: an overload and its aftermath, or a
//! load so near the servers that the line wanders for long.

use std::collections::BTreeMap;
use std::ops::Range;

use super::super::timeline::Setting;
use super::lag::Staffed;
use super::work;
use crate::answer::figures::Figure;
use crate::error::of_forecast::ForecastProblem;
use crate::error::{Error, ErrorKind};
use crate::methods;
use crate::remark::Remarks;
use crate::remark::note::Note;
use crate::remark::of_forecast::{ForecastNote, ForecastWarning, Labels};
use crate::remark::warning::Warning;
use crate::request::Request;
use crate::system::System;
use crate::system::span::Span;
use crate::vocabulary::method::Method;

/// A queue settles within an interval if its memory is no longer than this share of it.
const LONGEST_MEMORY: f64 = 0.25;

/// The updates of a number that all the stretches may take: about 5 s.
const BUDGET: f64 = 1e10;

/// The figures of some intervals, by their places.
type Rows = BTreeMap<usize, Vec<Figure>>;

#[derive(Default)]
pub(super) struct Followed {
    pub rows: Rows,
    pub remarks: Remarks,
}

#[derive(Default)]
struct Stretch {
    /// Among the intervals with arrivals.
    places: Range<usize>,
    work: f64,
    /// The longest of any of them.
    memory: f64,
    /// The longest line that the means alone would make, and the time to serve it.
    backlog: f64,
    wait: f64,
}

/// Follows the stretches through time, as far as the budget goes. An overload comes first, since it has no
/// steady state to fall back on, and then those that are slowest to settle.
pub(super) fn follow(
    setting: Setting,
    intervals: &[Staffed],
    request: &Request,
) -> Result<Followed, Error> {
    let (overloads, mut slow): (Vec<_>, Vec<_>) =
        stretches(setting, intervals).into_iter().partition(|it| it.memory.is_infinite());
    let refusal = || overload(setting, intervals, &overloads);

    check_overloads(setting, intervals)?;
    let mut work: f64 = overloads.iter().map(|stretch| stretch.work).sum();

    let mut followed = Followed::default();
    for stretch in &overloads {
        followed
            .rows
            .extend(through_time(setting, intervals, stretch, request)?.ok_or_else(refusal)?);
    }

    slow.sort_by(|one, other| other.memory.total_cmp(&one.memory));
    for stretch in &slow {
        if work + stretch.work > BUDGET {
            continue;
        }
        work += stretch.work;
        followed
            .rows
            .extend(through_time(setting, intervals, stretch, request)?.into_iter().flatten());
    }

    followed.remarks = remarks(setting, intervals, &followed.rows);
    Ok(followed)
}

/// Refuses overloads that the solver would give up on.
pub(super) fn check_overloads(setting: Setting, intervals: &[Staffed]) -> Result<(), Error> {
    let mut overloads = stretches(setting, intervals);
    overloads.retain(|stretch| stretch.memory.is_infinite());

    let work: f64 = overloads.iter().map(|stretch| stretch.work).sum();
    if work > BUDGET { Err(overload(setting, intervals, &overloads)) } else { Ok(()) }
}

/// Each runs on until the backlog has gone, and then through one interval in which the queue settles.
fn stretches(setting: Setting, intervals: &[Staffed]) -> Vec<Stretch> {
    let length = setting.timeline.length;
    let mut stretches: Vec<Stretch> = Vec::new();
    let mut backlog = 0.0;
    let mut variance = 0.0;
    let mut was_unsettled = false;

    for (place, interval) in intervals.iter().enumerate() {
        let is_unsettled = backlog > 0.0 || !settles(interval, length);
        if is_unsettled && !was_unsettled {
            stretches.push(Stretch { places: place..place, ..Stretch::default() });
            variance = 0.0;
        }

        if let Some(stretch) = stretches.last_mut().filter(|_| is_unsettled || was_unsettled) {
            let Staffed { load, servers, memory, .. } = *interval;
            if backlog > 0.0 || memory.is_infinite() {
                backlog = (backlog - interval.spare_rate() * length).max(0.0);
            }
            variance += 2.0 * load.rate * length;
            if backlog == 0.0 {
                variance = variance.min(2.0 * load.rate * memory);
            }

            stretch.places.end = place + 1;
            stretch.work += work::of_interval(setting, load, length, variance);
            stretch.memory = stretch.memory.max(memory);
            stretch.backlog = stretch.backlog.max(backlog);
            stretch.wait = stretch.wait.max(backlog * load.service_mean / servers.max(1) as f64);
        }
        was_unsettled = is_unsettled;
    }
    stretches
}

fn settles(interval: &Staffed, length: f64) -> bool {
    interval.memory <= LONGEST_MEMORY * length
}

/// The figures of a stretch, after an empty start one interval before it. None if the solver declines.
fn through_time(
    setting: Setting,
    intervals: &[Staffed],
    stretch: &Stretch,
    request: &Request,
) -> Result<Option<Rows>, Error> {
    let Range { start, end } = stretch.places;
    let with_lead = &intervals[start.saturating_sub(1)..end];
    let first = with_lead[0].slot;
    let part = setting.timeline.part(first..intervals[end - 1].slot + 1);

    let mut staff = vec![0.0; part.slots.len()];
    for interval in with_lead {
        staff[interval.slot - first] = interval.servers as f64;
    }
    let queue = part.queue(setting.queue, setting.laws, part.servers(&staff)?)?;

    let own = &intervals[start..end];
    let rows = own.iter().map(|interval| part.slots[interval.slot - first].time.clone()).collect();
    let request = Request {
        settings: request.settings.only(Method::Transient),
        span: Some(Span { rows, at: None, start_with: 0 }),
        ..request.clone()
    };

    match methods::solve(&System::Queue(queue.into()), &request) {
        Ok(solved) => Ok(Some(own.iter().map(|interval| interval.slot).zip(solved.rows).collect())),
        Err(why) if why.kind() == ErrorKind::Uncovered => Ok(None),
        Err(why) => Err(why),
    }
}

fn labels(
    setting: Setting,
    intervals: &[Staffed],
    is_so: impl Fn(&&Staffed) -> bool,
) -> Option<Labels> {
    let slots =
        intervals.iter().filter(is_so).map(|interval| &setting.timeline.slots[interval.slot]);
    Labels::of(slots.map(|slot| slot.row.label.as_str()))
}

fn overload(setting: Setting, intervals: &[Staffed], stretches: &[Stretch]) -> Error {
    let mut overloaded = intervals.iter().filter(|interval| interval.memory.is_infinite());
    let first = overloaded.next().map_or(0, |interval| interval.slot);

    Error::new(ForecastProblem::Overload {
        intervals: 1 + overloaded.count(),
        first: setting.timeline.slots[first].row.label.clone(),
        backlog: stretches.iter().map(|stretch| stretch.backlog).fold(0.0, f64::max),
        wait: stretches.iter().map(|stretch| stretch.wait).fold(0.0, f64::max),
        peak: intervals.iter().map(|interval| interval.load.erlangs()).fold(0.0, f64::max),
    })
}

fn remarks(setting: Setting, intervals: &[Staffed], followed: &Rows) -> Remarks {
    let length = setting.timeline.length;
    let is_left = |it: &&Staffed| !settles(it, length) && !followed.contains_key(&it.slot);
    let unsettled =
        labels(setting, intervals, is_left).map(|slow| ForecastWarning::Unsettled { slow });
    let count =
        (!followed.is_empty()).then_some(ForecastNote::Followed { intervals: followed.len() });

    Remarks {
        notes: Vec::from_iter(count.map(Note::OfSchedule)),
        warnings: Vec::from_iter(unsettled.map(Warning::OfSchedule)),
    }
}
