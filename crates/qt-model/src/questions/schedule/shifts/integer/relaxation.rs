//! A first cover and a bound on the cost, from people who may be divided.
//!
//! The simplex method slows down faster than a program grows, so a long one is cut into stretches.
//! A choice that serves two of them has its cost shared out between them. Any cover then pays each
//! stretch at least that stretch's least cost, so their sum is still a bound.

use microlp::Error;

use super::branch;
use super::program::{Program, Sum, by_choice, union};

/// A stretch has about this many needs at most, and this many terms in their sums: a week of
/// quarter-hours is one stretch, which takes from a tenth of a second to a few.
const MOST_NEEDS: usize = 800;
const MOST_TERMS: usize = 500_000;

/// A count this near to a whole number is that number.
const ROUNDING: f64 = 1e-6;

pub(super) struct Start {
    /// They keep to the caps, and meet every need unless the caps are in the way.
    pub counts: Vec<u64>,
    /// No cover costs less.
    pub bound: f64,
}

pub(super) fn stretches(program: &Program) -> usize {
    let terms: usize = program.needs.iter().map(|need| need.choices.len()).sum();
    program.needs.len().div_ceil(MOST_NEEDS).max(terms.div_ceil(MOST_TERMS)).max(1)
}

pub(super) fn start(program: &Program, price: Option<f64>) -> Result<Start, Error> {
    let needs_of = by_choice(&program.needs, program.costs.len());
    let caps_of = by_choice(&program.caps, program.costs.len());
    let mut start = Start { counts: vec![0; program.costs.len()], bound: 0.0 };

    for needs in program.needs.chunks(program.needs.len().div_ceil(stretches(program)).max(1)) {
        let choices = union(needs.iter().map(|need| &need.choices));
        let caps = union(choices.iter().map(|&choice| &caps_of[choice]));
        let within = |sum: &Sum| sum.among(&choices, sum.people);

        let needs: Vec<Sum> = needs.iter().map(within).collect();
        let share = |(&choice, here): (&usize, Vec<usize>)| {
            program.costs[choice] * (here.len() as f64 / needs_of[choice].len() as f64)
        };
        let costs = choices.iter().zip(by_choice(&needs, choices.len())).map(share).collect();
        let caps = caps.iter().map(|&cap| within(&program.caps[cap])).collect();

        let relaxed = branch::relax(&Program { costs, needs, caps }, price)?;
        start.bound += relaxed.cost;

        for (&choice, people) in choices.iter().zip(relaxed.people) {
            start.counts[choice] = start.counts[choice].max((people - ROUNDING).ceil() as u64);
        }
    }

    for cap in &program.caps {
        keep_to(cap, &mut start.counts);
    }
    Ok(start)
}

fn keep_to(cap: &Sum, counts: &mut [u64]) {
    let mut left = cap.people;

    for &choice in &cap.choices {
        counts[choice] = counts[choice].min(left);
        left -= counts[choice];
    }
}
