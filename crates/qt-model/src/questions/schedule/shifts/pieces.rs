//! The intervals, cut wherever a shift or a break starts or ends.
//!
//! Within a piece the same people are at work throughout. So a need that is met in each piece is met
//! at every instant, whether or not the shifts line up with the intervals.

use std::collections::BTreeMap;
use std::ops::Range;

use super::calendar::{Calendar, Placement, Time, time_of_day};
use super::integer::{Program, Sum};
use crate::answer::sizing::Interval;
use crate::error::Error;
use crate::error::of_shifts::ShiftProblem;
use crate::limits;

pub(super) struct Pieces<'a> {
    intervals: &'a [Interval],
    /// In order of time.
    pieces: Vec<Piece>,
}

struct Piece {
    interval: usize,
    start: Time,
    /// The placements that are at work in it, rising.
    at_work: Vec<usize>,
}

/// The placements that meet some need, and the program over them.
pub(super) struct Posed {
    pub program: Program,
    /// For each of its choices, the placement.
    pub placements: Vec<usize>,
}

impl<'a> Pieces<'a> {
    pub fn new(
        calendar: &Calendar,
        intervals: &'a [Interval],
        placements: &[Placement],
    ) -> Result<Self, Error> {
        let stints: Vec<Vec<Range<Time>>> =
            placements.iter().map(|placement| stints(placement, calendar.period)).collect();
        let mut pieces = cut(calendar, intervals, stints.iter().flatten());
        let mut terms = 0;

        for (placement, stints) in stints.iter().enumerate() {
            for stint in stints {
                let first = pieces.partition_point(|piece| piece.start < stint.start);
                let end = pieces.partition_point(|piece| piece.start < stint.end);

                terms += end - first;
                for piece in &mut pieces[first..end] {
                    piece.at_work.push(placement);
                }
            }

            if terms > limits::SHIFT_TERMS {
                return Err(Error::new(ShiftProblem::TooManyInAll));
            }
        }
        Ok(Self { intervals, pieces })
    }

    /// The program that gives each interval these people.
    pub fn pose(&self, needed: &[u64], placements: &[Placement]) -> Result<Posed, Error> {
        let mut needs: Vec<Sum> = Vec::new();
        let mut is_of_use = vec![false; placements.len()];

        for piece in self.pieces.iter().filter(|piece| needed[piece.interval] > 0) {
            if piece.at_work.is_empty() {
                let interval = self.intervals[piece.interval].label.clone();
                let time = time_of_day(piece.start);
                return Err(Error::new(ShiftProblem::Uncovered { interval, time }));
            }
            for &placement in &piece.at_work {
                is_of_use[placement] = true;
            }

            let people = needed[piece.interval];
            match needs.last_mut().filter(|last| last.choices == piece.at_work) {
                Some(last) => last.people = last.people.max(people),
                None => needs.push(Sum { choices: piece.at_work.clone(), people }),
            }
        }

        let used: Vec<usize> = (0..placements.len()).filter(|&index| is_of_use[index]).collect();
        let program = Program {
            costs: used.iter().map(|&index| placements[index].shift.cost).collect(),
            needs: needs.iter().map(|need| need.among(&used, need.people)).collect(),
            caps: caps(used.iter().map(|&index| &placements[index])),
        };
        Ok(Posed { program, placements: used })
    }

    /// For each interval, the fewest at work at any instant of it, with so many on each placement.
    pub fn on_duty(&self, counts: &[u64]) -> Vec<u64> {
        let mut fewest: Vec<Option<u64>> = vec![None; self.intervals.len()];

        for piece in &self.pieces {
            let present: u64 = piece.at_work.iter().map(|&placement| counts[placement]).sum();
            let fewest = &mut fewest[piece.interval];
            *fewest = Some(fewest.map_or(present, |fewest| fewest.min(present)));
        }
        fewest.into_iter().map(Option::unwrap_or_default).collect()
    }
}

/// When a placement is at work; in a schedule that repeats, also a period earlier and later.
fn stints(placement: &Placement, period: Option<Time>) -> Vec<Range<Time>> {
    let mut stints = placement.stints();

    if let Some(period) = period {
        for offset in [-period, period] {
            let moved = |stint: Range<Time>| stint.start + offset..stint.end + offset;
            stints.extend(placement.stints().into_iter().map(moved));
        }
    }
    stints
}

fn cut<'a>(
    calendar: &Calendar,
    intervals: &[Interval],
    stints: impl Iterator<Item = &'a Range<Time>>,
) -> Vec<Piece> {
    let mut edges: Vec<Time> = stints.flat_map(|stint| [stint.start, stint.end]).collect();
    edges.sort_unstable();
    edges.dedup();

    let mut pieces = Vec::new();
    for (interval, span) in intervals.iter().map(|each| calendar.span_of(each)).enumerate() {
        let later = edges[edges.partition_point(|&edge| edge <= span.start)..].iter().copied();
        let starts = [span.start].into_iter().chain(later.take_while(|&edge| edge < span.end));

        pieces.extend(starts.map(|start| Piece { interval, start, at_work: Vec::new() }));
    }

    pieces.sort_by_key(|piece| piece.start);
    pieces
}

/// For each day, and each shift that has a most: all its starts on that day.
fn caps<'a>(choices: impl Iterator<Item = &'a Placement<'a>>) -> Vec<Sum> {
    let mut caps = BTreeMap::new();

    for (choice, placement) in choices.enumerate() {
        let Some(people) = placement.shift.most else { continue };

        let key = (placement.day, placement.kind);
        let cap = caps.entry(key).or_insert(Sum { choices: Vec::new(), people });
        cap.choices.push(choice);
    }
    caps.into_values().collect()
}
