//! How the plan does on days that it has not seen: cross-validation by replay.
//!
//! The days are cut into a few spells. Each spell in turn is set aside, and both schedules are made
//! afresh from the rest. Then the spells are replayed, each on the servers that never saw it.

use super::diary::Day;
use super::outlook::Outlook;
use super::stage::{self, Stage};
use crate::answer::ahead::{LeftOut, WorstDay};
use crate::answer::figures::{Figure, find};
use crate::log::calendar::name_of_day;
use crate::log::logged::Logged;
use crate::methods::solved::Solved;
use crate::request::{Purpose, Request};
use crate::target::Target;

/// So each plan has four fifths of the days.
const SPELLS: usize = 5;

/// Each spell takes some thirty replays of the log. So only the latest spells are set aside, until
/// their number times the rows comes to this; but always one.
const ROWS_IN_ALL: usize = 200_000;

/// Hindsight takes most of those replays, and is not tried on a log of more rows than this.
const MOST_ROWS_OF_HINDSIGHT: usize = 500_000;

/// Days that were set aside, with the servers for each of their windows.
#[derive(Default)]
struct Spell<'a> {
    days: Vec<&'a Day>,
    ahead: Vec<usize>,
    /// Shorter than `ahead` if it was not found for them all.
    hindsight: Vec<usize>,
}

/// `hindsight` is the schedule of the whole log. None if no day can be spared.
pub(super) fn check(stage: &Stage, log: &Logged, hindsight: &[usize]) -> Option<LeftOut> {
    let whole = Vec::from_iter(stage.diary.days.iter().filter(|day| day.is_whole));
    if whole.len() < 2 {
        return None;
    }

    let count = SPELLS.min(whole.len());
    let tried = (ROWS_IN_ALL / stage.diary.jobs.len()).clamp(1, count);
    let spell =
        |index: usize| &whole[index * whole.len() / count..(index + 1) * whole.len() / count];

    let mut all = Spell::default();
    let plan = |days| plan_without(stage, days, hindsight);
    for spell in qt_dist::parallel::map((count - tried..count).map(spell), plan) {
        let Spell { days, ahead, hindsight } = spell?;
        all.days.extend(days);
        all.ahead.extend(ahead);
        all.hindsight.extend(hindsight);
    }

    if all.days.is_empty() { None } else { judge(stage, log, &all) }
}

/// It leaves out a day whose weekday the rest do not have.
fn plan_without<'a>(stage: &Stage, aside: &[&'a Day], guess: &[usize]) -> Option<Spell<'a>> {
    let diary = stage.diary;
    let is_kept = |day: &&Day| aside.iter().all(|other| other.number != day.number);
    let kept = Vec::from_iter(diary.days.iter().filter(is_kept));

    let has_like = |day: &&Day| {
        kept.iter().any(|other| other.is_whole && diary.kind(other) == diary.kind(day))
    };
    let mut spell =
        Spell { days: aside.iter().copied().filter(has_like).collect(), ..Spell::default() };
    if spell.days.is_empty() {
        return Some(spell);
    }

    let outlook = Outlook::of(stage, &kept).ok()?;
    let is_affordable = diary.jobs.len() <= MOST_ROWS_OF_HINDSIGHT;
    let hindsight = is_affordable.then(|| stage.folded(&kept, guess).least().ok()).flatten();

    let date = aside.iter().map(|day| day.number as f64).sum::<f64>() / aside.len() as f64;
    let mut plans = vec![None; diary.fold.days()];

    for day in &spell.days {
        let kind = diary.kind(day);
        let ahead = plans[kind].get_or_insert_with(|| outlook.servers(kind, date));

        spell.ahead.extend(ahead.as_ref()?);
        if let Some(hindsight) = &hindsight {
            spell.hindsight.extend(&hindsight[kind * diary.windows..][..diary.windows]);
        }
    }
    Some(spell)
}

fn judge(stage: &Stage, log: &Logged, all: &Spell) -> Option<LeftOut> {
    let targets = &stage.scenario.goal.targets;
    let verdict = Request::verdict(stage.settings(), targets);
    let mut trial = stage.in_turn(&all.days);

    let has_hindsight = all.hindsight.len() == all.ahead.len();
    let hindsight = has_hindsight.then(|| trial.replay(&all.hindsight, verdict.clone()));
    let hindsight = hindsight.and_then(Result::ok).map(|solved| solved.figures).unwrap_or_default();

    let by_day = all.days.len() > 1 && stage::tell_days_apart(&mut trial, &all.days);
    let request = Request { purpose: Purpose::Figures, ..verdict };
    let solved = trial.replay(&all.ahead, request).ok()?;

    Some(LeftOut {
        days: all.days.len(),
        metrics: of_targets(&solved.figures, targets),
        hindsight: of_targets(&hindsight, targets),
        worst: by_day.then(|| worst_day(&solved, targets, log, &all.days)).flatten(),
    })
}

/// By the first target that is of customers. A day has no averages over time of its own.
fn worst_day(solved: &Solved, targets: &[Target], log: &Logged, days: &[&Day]) -> Option<WorstDay> {
    let targets = Vec::from_iter(targets.iter().filter(|target| target.is_of_customers()).cloned());
    let first = targets.first()?;

    let margin = |figures: &[Figure]| {
        find(figures, first.metric.statistic).map_or(f64::MAX, |figure| first.margin(figure.value))
    };
    let by_day = days.iter().zip(&solved.classes);
    let (day, part) = by_day
        .min_by(|(_, one), (_, other)| margin(&one.metrics).total_cmp(&margin(&other.metrics)))?;

    Some(WorstDay {
        day: name_of_day(log, day.number),
        metrics: of_targets(&part.metrics, &targets),
    })
}

/// They come from one sample of days, whose error is not measured.
fn of_targets(figures: &[Figure], targets: &[Target]) -> Vec<Figure> {
    let is_wanted = |figure: &&Figure| targets.iter().any(|target| target.metric == figure.metric);
    figures
        .iter()
        .filter(is_wanted)
        .map(|figure| Figure { error: None, ..figure.clone() })
        .collect()
}
