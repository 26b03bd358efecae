//! The cheapest cover, as an integer program.
//!
//! Without breaks each shift serves a run of needs, and the best cover with divisible people has
//! whole people anyway. Breaks spoil that. Each part that stands alone then goes through three steps:
//! divisible people give a bound and a first cover, windows improve it, and a search of the whole
//! part tries to close the gap between the two.

mod branch;
mod program;
mod relaxation;
mod roster;

pub(super) use self::program::{Program, Sum};
use self::roster::Roster;

/// The work for each day of a schedule: about half a second.
const WORK_A_DAY: f64 = 5e6;

/// A shorter schedule gets the work of so many days.
const LEAST_DAYS: f64 = 4.0;

/// Beyond so many days, the work grows only with their square root.
const FULL_DAYS: f64 = 7.0;

/// The width of the windows in each sweep, in lengths of a shift: less than a day, and then more.
const WIDTHS: [usize; 7] = [2, 3, 4, 5, 7, 9, 12];

/// A cost within this share of its bound has reached it but for rounding.
const ROUNDING: f64 = 1e-9;

#[derive(Debug)]
pub(super) struct Solution {
    /// The people on each choice. They meet every need, unless the caps were in the way.
    pub counts: Vec<u64>,
    /// No cover costs less.
    pub bound: f64,
    pub is_optimal: bool,
}

/// The best cover that the work for so many days finds.
pub(super) fn solve(program: &Program, days: f64) -> Result<Solution, microlp::Error> {
    let counts = vec![0; program.costs.len()];
    let mut whole = Solution { counts, bound: 0.0, is_optimal: true };

    let mut work_left = WORK_A_DAY * days.min((FULL_DAYS * days).sqrt()).max(LEAST_DAYS);
    let mut choices_left = program.costs.len();

    for part in program.parts() {
        // What an easy part leaves of its share goes to the later ones.
        let share = work_left * part.choices.len() as f64 / choices_left as f64;
        let mut allowance = share as u64;
        let solution = solve_part(&part.program, &mut allowance)?;

        work_left -= share - allowance as f64;
        choices_left -= part.choices.len();

        for (&choice, count) in part.choices.iter().zip(solution.counts) {
            whole.counts[choice] = count;
        }
        whole.bound += solution.bound;
        whole.is_optimal &= solution.is_optimal;
    }
    Ok(whole)
}

/// Takes the work that it does off the allowance.
fn solve_part(program: &Program, allowance: &mut u64) -> Result<Solution, microlp::Error> {
    let price = branch::shortfall_price(program);
    let start = relaxation::start(program, price)?;
    let reaches = |roster: &Roster, bound: f64| roster.cost() <= bound * (1.0 + ROUNDING);

    let mut bound = start.bound;
    let mut roster = Roster::new(program, price, start.counts);
    roster.trim();

    let choices = program.costs.len();
    let reach = reach(program);

    for (sweep, lengths) in WIDTHS.into_iter().enumerate() {
        let left = allowance.saturating_sub(roster.work);
        let is_whole = lengths * reach >= choices && !roster.is_crowded();
        if is_whole || reaches(&roster, bound) || (left == 0 && sweep > 0) {
            break;
        }

        // The search of the whole gets a share like each of the sweeps to come.
        roster.sweep(lengths * reach, left / (WIDTHS.len() - sweep + 1) as u64);
    }

    if !reaches(&roster, bound) && relaxation::stretches(program) == 1 {
        let all: Vec<usize> = (0..choices).collect();

        if let Some(searched) = roster.improve(&all, allowance.saturating_sub(roster.work)) {
            let found = searched.counts.filter(|_| searched.is_optimal);
            bound = found.map_or(bound.max(searched.bound), |counts| program.cost(&counts));
        }
    }

    roster.trim();
    *allowance = allowance.saturating_sub(roster.work);
    Ok(Solution { is_optimal: reaches(&roster, bound), bound, counts: roster.counts })
}

/// How many choices start during one shift: the usual distance from a need's first to its last.
fn reach(program: &Program) -> usize {
    let distance = |need: &Sum| Some(need.choices.last()? - need.choices.first()? + 1);
    let mut distances: Vec<usize> = program.needs.iter().filter_map(distance).collect();

    distances.sort_unstable();
    distances.get(distances.len() / 2).copied().unwrap_or(1)
}
