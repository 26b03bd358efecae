//! Why a size may not be what the user wanted.

use qt_des::Statistic;
use qt_des::fleet::FleetStatistic;

use crate::methods::solved::Solved;
use crate::questions::sizer::{Least, Sizer};
use crate::remark::note::Note;
use crate::remark::of_size::SizeWarning;
use crate::remark::warning::{Loss, Warning};
use crate::scenario::Goal;
use crate::scenario::queue::DraftQueue;
use crate::target::Target;
use crate::vocabulary::method::Method;
use crate::vocabulary::vary::{Size, Vary};

/// A loss above this share of arrivals is worth a warning, unless a target bounds it.
const NOTABLE_LOSS: f64 = 0.01;

/// A rate that may be too high by more than this share is wrong in its third digit.
const NOTABLE_DOUBT: f64 = 0.005;

/// Warnings of targets that hold at any size, since the model cannot do what they bound.
pub(super) fn idle_targets(queue: &DraftQueue, goal: &Goal) -> Vec<Warning> {
    let has_room_for_all = queue.room.is_unlimited() && goal.vary != Vary::Capacity;

    let warning = |target: &Target| match target.metric.statistic {
        Statistic::Abandon if !queue.rules.abandons() => {
            Some(Warning::NobodyAbandons { target: target.clone() })
        }
        Statistic::Block if has_room_for_all => {
            Some(Warning::NobodyIsBlocked { target: target.clone() })
        }
        _ => None,
    };
    goal.targets.iter().filter_map(warning).collect()
}

/// Warns of losses that no target bounds. A bound on failures holds them all.
pub(in crate::questions) fn add_losses(solved: &mut Solved, goal: &Goal) {
    let failures = Statistic::Fleet(FleetStatistic::Fail);
    let losses: &[_] = match solved.find(failures) {
        Some(_) => &[(failures, Loss::Failed)],
        None => &[(Statistic::Block, Loss::Blocked), (Statistic::Abandon, Loss::Abandoned)],
    };

    for &(statistic, fate) in losses {
        let bounds = [statistic, failures];
        let is_bounded = goal.targets.iter().any(|it| bounds.contains(&it.metric.statistic));

        if let Some(figure) = solved.find(statistic).cloned()
            && figure.value > NOTABLE_LOSS
            && !is_bounded
        {
            let share = figure.value;
            solved.remarks.warn(Warning::FlatteringLoss { share, fate, metric: figure.metric });
        }
    }
}

/// Adds the doubts that the figures at the size raise.
pub(super) fn add(solved: &mut Solved, sizer: &Sizer, least: &Least, goal: &Goal) {
    add_losses(solved, goal);

    let is_lost = |target: &&Target| {
        solved
            .find(target.metric.statistic)
            .is_some_and(|figure| target.is_lost_in_the_error(figure))
    };
    let lost = goal.targets.iter().find(is_lost).cloned();

    // A simulation has allowed for its noise, and a rate has no "one more" to take.
    if solved.method == Method::Simulation {
        solved.remarks.note(Note::SizedWithNoise);
    } else if let Some(target) = lost {
        solved.remarks.warn(Warning::OfSize(SizeWarning::Undetermined { target }));
    } else if goal.vary == Vary::ArrivalRate {
        let share = sizer.doubt_of_rate(least).filter(|&share| share > NOTABLE_DOUBT);
        let warning = share.map(|share| Warning::OfSize(SizeWarning::RateInDoubt { share }));
        solved.remarks.warnings.extend(warning);
    } else {
        for target in &goal.targets {
            if is_within_the_error(solved, target) {
                solved.remarks.warn(Warning::NarrowMargin { target: target.clone() });
            }
        }
        solved.remarks.warnings.extend(narrow_miss(least, goal));
    }
}

/// A warning if the size below might meet every target after all.
fn narrow_miss(least: &Least, goal: &Goal) -> Option<Warning> {
    let below = least.below.as_ref()?;
    let is_missed = |target: &&Target| {
        below.value(target.metric.statistic).is_none_or(|value| target.margin(value) < 0.0)
    };

    let missed: Vec<&Target> = goal.targets.iter().filter(is_missed).collect();
    if !missed.iter().all(|target| is_within_the_error(below, target)) {
        return None;
    }

    let size = Size { value: least.size.value - 1.0, ..least.size };
    Some(Warning::OfSize(SizeWarning::NarrowMiss { size, target: (*missed.first()?).clone() }))
}

fn is_within_the_error(solved: &Solved, target: &Target) -> bool {
    solved.find(target.metric.statistic).is_some_and(|figure| target.is_within_the_error(figure))
}
