//! From the servers that a schedule needs to the people on each shift.
//!
//! Each shift is placed at each of its starts ([`calendar`]), the intervals are cut where those start
//! and end ([`pieces`]), and an integer program finds the cheapest cover ([`integer`]). The roster has
//! spare people here and there, so its figures are then worked out anew ([`check`]).

mod calendar;
pub(super) mod check;
mod integer;
mod pieces;

use self::calendar::{Calendar, Placement, time, time_of_day};
pub(super) use self::calendar::{Occasion, span};
use self::pieces::Pieces;
use crate::answer::shifts::{Cover, Crew};
use crate::answer::sizing::{Interval, Plan};
use crate::error::Error;
use crate::error::of_shifts::ShiftProblem;
use crate::remark::note::Note;
use crate::remark::of_shifts::{CoverSentence, ShiftNote};
use crate::scenario::Goal;
use crate::units::text::as_typed;

/// Gives a plan its cover, and each interval its people on duty. What that assumed comes back.
pub(super) fn cover(plan: &mut Plan, goal: &Goal, occasion: Occasion) -> Result<Vec<Note>, Error> {
    let calendar = Calendar::new(plan, occasion)?;
    let placements = calendar.placements(&goal.shifts)?;
    let pieces = Pieces::new(&calendar, &plan.intervals, &placements)?;

    let needed: Vec<u64> = plan.intervals.iter().map(|each| people_needed(each, goal)).collect();
    let posed = pieces.pose(&needed, &placements)?;
    let solution = integer::solve(&posed.program, calendar.days())
        .map_err(|why| Error::new(ShiftProblem::SolverFailed { why: why.to_string() }))?;

    let mut counts = vec![0; placements.len()];
    for (&placement, &count) in posed.placements.iter().zip(&solution.counts) {
        counts[placement] = count;
    }

    let on_duty = pieces.on_duty(&counts);
    for ((interval, on_duty), needed) in plan.intervals.iter_mut().zip(on_duty).zip(needed) {
        if on_duty < needed {
            let interval = interval.label.clone();
            return Err(Error::new(ShiftProblem::TooFewPeople { interval, on_duty, needed }));
        }
        interval.on_duty = Some(on_duty as usize);
    }

    let staffed = placements.iter().zip(counts).filter(|&(_, count)| count > 0);
    let crews: Vec<Crew> = staffed.map(|(each, count)| crew(each, count, &calendar)).collect();
    let notes = notes(plan, &calendar, &crews);

    plan.cover = Some(summary(crews, &solution, plan));
    Ok(notes)
}

/// Those who must be on duty, so that enough are left after shrinkage.
fn people_needed(interval: &Interval, goal: &Goal) -> u64 {
    let servers = interval.ahead.unwrap_or(interval.servers);
    goal.roster(servers as f64).unwrap_or(servers as u64)
}

fn crew(placement: &Placement, count: u64, calendar: &Calendar) -> Crew {
    let pauses = placement.breaks.iter();

    Crew {
        name: placement.shift.name.clone(),
        start: calendar.label(placement.start),
        end: time_of_day(placement.end()),
        breaks: pauses.map(|pause| time_of_day(placement.start + time(pause.start))).collect(),
        from: calendar.elapsed(placement.start),
        to: calendar.elapsed(placement.end()),
        count,
        cost: tidy(count as f64 * placement.shift.cost),
    }
}

fn summary(shifts: Vec<Crew>, solution: &integer::Solution, plan: &Plan) -> Cover {
    let cost = tidy(shifts.iter().fold(0.0, |cost, crew| cost + crew.cost));
    let is_optimal = solution.is_optimal;
    let bound = if is_optimal { cost } else { solution.bound.min(cost) };

    let people = shifts.iter().map(|crew| crew.count).sum();
    let is_ahead = plan.intervals.iter().any(|interval| interval.ahead.is_some());
    let gap = (!is_optimal).then_some(bound);
    let sentence = CoverSentence { people, cost, bound: gap, is_ahead }.to_string();

    Cover { shifts, cost, bound, is_optimal, sentence }
}

/// A sum of prices without the rounding of its terms.
fn tidy(cost: f64) -> f64 {
    const DECIMALS: usize = 12;

    as_typed(cost, DECIMALS)
}

fn notes(plan: &Plan, calendar: &Calendar, crews: &[Crew]) -> Vec<Note> {
    let mut notes = Vec::new();
    if plan.clock.is_none() {
        notes.push(ShiftNote::FromMidnight);
    }

    match calendar.period.map(calendar::seconds) {
        Some(period) if crews.iter().any(|crew| calendar.wraps(crew.from..crew.to)) => {
            notes.push(ShiftNote::WrapsRound { period });
        }
        None if crews.iter().any(|crew| calendar.is_of_the_eve(crew.from)) => {
            notes.push(ShiftNote::EveningBefore);
        }
        _ => (),
    }
    notes.into_iter().map(Note::OfShifts).collect()
}
