//! The servers to plan for a day that the log does not have.
//!
//! The least schedule that met the targets on a log has learnt that log's luck: it is thin wherever
//! the day happened to be quiet. A plan for tomorrow must tell the pattern from the chance, and then
//! allow for new chance:
//!
//! 1. [`diary`] counts the crowd in each window, as if nobody had to wait.
//! 2. [`shape`] smooths that through the day, and [`weekdays`] says which days share a shape.
//! 3. [`volume`] says how much a whole day may differ from the mean.
//! 4. [`gauge`] sizes each window for all that it may bring, once [`outlook`] has held its formula
//!    to a replay.
//! 5. [`left_out`] tries all this on days that it has not seen.

mod closed;
mod diary;
mod gauge;
mod kernel;
mod left_out;
mod levels;
mod means;
mod outlook;
mod room;
mod shape;
mod stage;
mod volume;
mod weekdays;
mod work;

use self::diary::Diary;
use self::outlook::Outlook;
use self::stage::Stage;
use self::volume::Volume;
use self::weekdays::{Pair, Weekdays};
use super::trial::Trial;
use super::windows::{Fold, Windows};
use crate::answer::ahead::Ahead;
use crate::answer::sizing::Plan;
use crate::log::calendar::{WEEK, first_weekday};
use crate::remark::Remarks;
use crate::remark::note::Note;
use crate::remark::of_ahead::{AheadNote, AheadWarning, Difference, NoPlan, Source};
use crate::remark::warning::Warning;
use crate::units::text::HOUR;

/// Fewer rows than this show no pattern.
const FEWEST_ROWS: usize = 10;

/// Adds the plan ahead to the hindsight schedule that `trial` found; or else says why there is none.
pub(super) fn add_to(plan: &mut Plan, trial: &Trial, windows: &Windows) -> Remarks {
    let mut remarks = Remarks::default();

    if let Err(why) = try_to_add(plan, trial, windows, &mut remarks) {
        remarks.note(Note::OfAhead(AheadNote::NoPlan(why)));
    }
    remarks
}

fn try_to_add(
    plan: &mut Plan,
    trial: &Trial,
    windows: &Windows,
    remarks: &mut Remarks,
) -> Result<(), NoPlan> {
    let service = trial.queue.traffic.service().ok_or(NoPlan::TooLittle)?;
    let diary = Diary::of(windows, service).map_err(NoPlan::failed)?;
    remarks.warnings.extend(unlike_weekdays(&diary, windows).map(Warning::OfAhead));
    check(trial, windows)?;

    let stage = Stage::new(&diary, trial, windows.log.data.log.classes());
    let outlook = Outlook::of(&stage, &Vec::from_iter(&diary.days))?;

    let date = date_ahead(&diary);
    let of_kind = |kind| outlook.servers(kind, date).unwrap_or_else(|| vec![0; diary.windows]);
    let servers = Vec::from_iter((0..diary.fold.days()).flat_map(of_kind));

    for (interval, &servers) in plan.intervals.iter_mut().zip(&servers) {
        interval.ahead = Some(servers);
        interval.ahead_roster = trial.scenario.goal.roster(servers as f64);
    }

    let hindsight = Vec::from_iter(plan.intervals.iter().map(|interval| interval.servers));
    plan.ahead = Some(Ahead {
        server_hours: servers.iter().sum::<usize>() as f64 * diary.window / HOUR,
        volume_cv: trial.scenario.volume_cv.unwrap_or(outlook.volume.cv()),
        left_out: left_out::check(&stage, windows.log, &hindsight),
    });

    remarks.notes.extend(assumptions(&outlook.volume, &stage).into_iter().map(Note::OfAhead));
    Ok(())
}

/// Refuses traffic whose crowd does not follow from its rows.
fn check(trial: &Trial, windows: &Windows) -> Result<(), NoPlan> {
    let rules = &trial.queue.rules;
    let has_work = windows.log.span() > 0.0 && trial.workload.service_mean > 0.0;

    if windows.log.rows() < FEWEST_ROWS || !has_work {
        Err(NoPlan::TooLittle)
    } else if rules.has_speeds() || rules.population.is_some() || rules.batch.is_some() {
        Err(NoPlan::Rules)
    } else {
        Ok(())
    }
}

/// The middle of the week after the log, or of as many days as it has.
fn date_ahead(diary: &Diary) -> f64 {
    let last = diary.days.last().map_or(0, |day| day.number);
    last as f64 + (1 + diary.days.len().min(WEEK)) as f64 / 2.0
}

fn assumptions(volume: &Volume, stage: &Stage) -> Vec<AheadNote> {
    let Diary { days, .. } = stage.diary;

    let (cv, source) = match stage.scenario.volume_cv {
        Some(cv) => (cv, Source::Given),
        None if volume.freedom < 0.5 => (volume.cv(), Source::Assumed),
        None => (volume.cv(), Source::Measured),
    };
    let is_cut = days[0].jobs.start > 0;

    let notes = [
        Some(AheadNote::Volume { cv, source }),
        volume.growth().map(|growth| AheadNote::Trend { growth }),
        is_cut.then_some(AheadNote::LatestDays { days: days.len() }),
    ];
    notes.into_iter().flatten().collect()
}

/// A warning that one plan stands for weekdays that differ.
fn unlike_weekdays(diary: &Diary, windows: &Windows) -> Option<AheadWarning> {
    let first = first_weekday(windows.log).filter(|_| diary.fold == Fold::Day)?;
    let weekdays = Weekdays::of(&Vec::from_iter(&diary.days));
    let has_week = diary.days.last()?.number + 1 >= WEEK;
    if !weekdays.can_tell() {
        return None;
    }

    let difference = match weekdays.unlike_volumes() {
        Some(Pair { busier, quieter, ratio }) => {
            Difference::Volume { busier: first.later(busier), quieter: first.later(quieter), ratio }
        }
        None => {
            let [usual, other] = weekdays.unlike_patterns()?.map(|weekday| first.later(weekday));
            Difference::Pattern { usual, other }
        }
    };
    Some(AheadWarning::UnlikeWeekdays { difference, has_week })
}
