//! What plots need beyond the figures that were asked for.

use qt_des::Statistic;

use crate::answer::details::Picture;
use crate::methods::{self, solved::Solved};
use crate::metric::Metric;
use crate::request::{Effort, Purpose, Request, Settings, Watcher};
use crate::system::System;
use crate::system::span::Span;

/// The tail of the wait is found at this many steps, each this share of the mean wait of those who
/// wait. An exponential tail has fallen 400-fold by the last.
const STEPS: i32 = 20;
const STEP: f64 = 0.3;

/// Solves again, so that the answer's own figures stay as they are.
pub(super) fn of(system: &System, solved: &Solved, settings: &Settings) -> Picture {
    over(None, system, solved, settings)
}

/// The same for a span, or else for the long run.
pub(super) fn over(
    span: Option<Span>,
    system: &System,
    solved: &Solved,
    settings: &Settings,
) -> Picture {
    let times = times(solved);
    let metrics = Metric::of(times.iter().map(|&time| Statistic::WaitOver(time)));
    let tail_alone = Request::new(again(solved, settings), Purpose::WhatItCan, metrics);
    let tail_alone = Request { span, ..tail_alone };

    let needs_levels = solved.levels.is_empty();
    let with_levels = Request { levels: needs_levels, ..tail_alone.clone() };
    let more =
        methods::solve(system, &with_levels).or_else(|_| methods::solve(system, &tail_alone));
    let Ok(more) = more else { return Picture { levels: solved.levels.clone(), tail: Vec::new() } };

    let point = |&time: &f64| Some((time, more.find(Statistic::WaitOver(time))?.value));
    let tail = times.iter().filter_map(point).collect();

    Picture { tail, levels: if needs_levels { more.levels } else { solved.levels.clone() } }
}

/// The same method at the same order. A simulation is kept short, and out of the watcher's sight.
fn again(solved: &Solved, settings: &Settings) -> Settings {
    let effort = if solved.run.is_some() { Effort::Aside } else { settings.effort };
    let same = settings.only(solved.method).at_order(solved.order).with_effort(effort);

    Settings { watcher: Watcher::default(), ..same }
}

fn times(solved: &Solved) -> Vec<f64> {
    let Some(wait) = solved.value(Statistic::Wait) else { return Vec::new() };
    let Some(share_who_wait) = solved.value(Statistic::Waits) else { return Vec::new() };
    if wait <= 0.0 {
        return Vec::new();
    }

    let time = |step| STEP * f64::from(step) * wait / share_who_wait;
    (0..=STEPS).map(time).filter(|time| time.is_finite()).collect()
}
