//! A roster put through time, as the schedule that it covers was.

use crate::answer::figures::{Figure, find};
use crate::answer::sizing::{Interval, Plan};
use crate::methods::solved::Solved;
use crate::remark::of_shifts::ShiftWarning;
use crate::remark::warning::Warning;
use crate::scenario::Goal;
use crate::target::Target;

/// So that 70% of 10 people are 7, and not just short of it.
const ROUNDING: f64 = 1e-9;

/// For each interval, those who are left after shrinkage. No more can serve than there is room for.
pub(crate) fn at_work(plan: &Plan, goal: &Goal, room: Option<usize>) -> Vec<f64> {
    let at_work = |interval: &Interval| {
        let left = interval.on_duty.unwrap_or(0) as f64 * (1.0 - goal.shrinkage.unwrap_or(0.0));
        let is_whole = (left - left.round()).abs() <= ROUNDING * left;

        let left = if is_whole { left.round() } else { left };
        room.map_or(left, |room| left.min(room as f64))
    };
    plan.intervals.iter().map(at_work).collect()
}

/// Puts the roster's figures in place of those that each interval has.
pub(crate) fn show(plan: &mut Plan, rows: &[Vec<Figure>]) {
    for (interval, figures) in plan.intervals.iter_mut().zip(rows) {
        let anew = |old: &Figure| figures.iter().find(|new| new.metric == old.metric).cloned();
        interval.metrics = interval.metrics.iter().filter_map(anew).collect();
    }
}

/// The same for the whole. What was said of the schedule stays, and nothing is said twice.
pub(crate) fn replace(schedule: &mut Solved, roster: Solved, misses: Vec<Warning>) {
    let mut remarks = std::mem::take(&mut schedule.remarks);
    let notes = remarks.note_texts();
    let warnings = remarks.warning_texts();

    let new_notes = roster.remarks.notes.iter().cloned();
    remarks.notes.extend(new_notes.filter(|note| !notes.contains(&note.to_string())));

    let new_warnings = roster.remarks.warnings.iter().cloned().chain(misses);
    remarks.warnings.extend(new_warnings.filter(|it| !warnings.contains(&it.to_string())));

    *schedule = Solved { remarks, rows: Vec::new(), ..roster };
}

/// A warning for each target that some intervals of a log miss.
pub(crate) fn misses_in_log(plan: &Plan, targets: &[Target]) -> Vec<Warning> {
    let of_target = |target: &Target| {
        let misses = |interval: &&Interval| {
            let figure = find(&interval.metrics, target.metric.statistic);
            figure.is_some_and(|figure| target.margin(figure.value) < 0.0)
        };
        let mut missed = plan.intervals.iter().filter(misses);

        Some(Warning::OfShifts(ShiftWarning::MissedInLog {
            target: target.to_string(),
            first: missed.next()?.label.clone(),
            others: missed.count(),
            is_ahead: plan.ahead.is_some(),
        }))
    };
    targets.iter().filter_map(of_target).collect()
}
