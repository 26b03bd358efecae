//! A program handed to microlp: its simplex method, and its branch and bound.
//!
//! The search is stopped by a count of its steps and never by a clock, so every machine finds the
//! same roster.

use microlp::{
    ComparisonOp, Error, LinearExpr, OptimizationDirection, Problem, SolveOptions, Stats,
    TerminationReason, Variable,
};

use super::program::{Program, Sum};

/// The work is counted after so many nodes of the search.
const NODES_AT_A_TIME: u64 = 25;

/// A node takes about as long as this many pivots, beside its own.
const PIVOTS_IN_A_NODE: u64 = 2;

/// Where caps may leave a need unmet, a missing person costs this many of the dearest choice: more
/// than any rearranging of the others would.
const SHORTFALL_PRICE: f64 = 1000.0;

/// The best of a program if people could be divided.
pub(super) struct Relaxed {
    pub people: Vec<f64>,
    pub cost: f64,
}

/// How far a search came.
pub(super) struct Searched {
    /// The best that it found.
    pub counts: Option<Vec<u64>>,
    /// No cover costs less.
    pub bound: f64,
    pub is_optimal: bool,
    /// Pivots times the size of the program. A unit takes about 0.1 µs.
    pub work: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum People {
    Whole,
    Divisible,
}

/// A program in microlp's terms.
struct Posed {
    problem: Problem,
    counts: Vec<Variable>,
}

/// What one missing person adds to the cost; None if no need can go unmet.
pub(super) fn shortfall_price(program: &Program) -> Option<f64> {
    let dearest = program.costs.iter().copied().fold(1.0, f64::max);
    (!program.caps.is_empty()).then_some(SHORTFALL_PRICE * dearest)
}

pub(super) fn relax(program: &Program, price: Option<f64>) -> Result<Relaxed, Error> {
    let Posed { problem, counts } = pose(program, price, People::Divisible);

    // Only a limit interrupts it, and none is set.
    let solution = problem.solve()?.into_solution().map_err(|_| Error::Infeasible)?;
    let people = counts.iter().map(|&count| solution.var_value(count)).collect();

    Ok(Relaxed { people, cost: solution.objective() })
}

/// Looks for a cover that is cheaper than `known`, until it has the best or has done the work.
pub(super) fn search(
    program: &Program,
    price: Option<f64>,
    known: &[u64],
    most_work: u64,
) -> Result<Searched, Error> {
    let Posed { problem, counts } = pose(program, price, People::Whole);
    let size = (program.costs.len() + program.needs.len()) as u64;
    let work = |stats: Stats| size * (stats.lp_iterations + PIVOTS_IN_A_NODE * stats.nodes_solved);

    let hint = |(&count, &people): (&Variable, &u64)| (count, people as f64);
    let mut options = SolveOptions::default();
    options.node_limit = Some(NODES_AT_A_TIME);
    options.warm_start = Some(counts.iter().zip(known).map(hint).collect());

    let mut outcome = problem.solve_with(options)?;
    while outcome.termination_reason() == TerminationReason::NodeLimit
        && work(outcome.stats()) < most_work
    {
        outcome = outcome.resume()?;
    }

    let whole = |solution: &microlp::Solution| {
        counts.iter().map(|&count| solution.var_value(count).round() as u64).collect()
    };
    Ok(Searched {
        counts: outcome.solution().map(whole),
        bound: outcome.stats().best_bound.unwrap_or(0.0),
        is_optimal: outcome.is_optimal(),
        work: work(outcome.stats()),
    })
}

fn pose(program: &Program, price: Option<f64>, people: People) -> Posed {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let add = |problem: &mut Problem, cost: f64, most: u64| match people {
        People::Whole => problem.add_integer_var(cost, (0.0, most as f64)),
        People::Divisible => problem.add_var(cost, (0.0, most as f64)),
    };

    let choices = program.costs.iter().zip(most_of_use(program));
    let counts: Vec<Variable> =
        choices.map(|(&cost, most)| add(&mut problem, cost, most)).collect();
    let terms = |sum: &Sum| -> LinearExpr {
        sum.choices.iter().map(|&choice| (counts[choice], 1.0)).collect()
    };

    for need in &program.needs {
        let mut present = terms(need);
        if let Some(price) = price {
            present.add(add(&mut problem, price, need.people), 1.0);
        }
        problem.add_constraint(present, ComparisonOp::Ge, need.people as f64);
    }
    for cap in &program.caps {
        problem.add_constraint(terms(cap), ComparisonOp::Le, cap.people as f64);
    }
    Posed { problem, counts }
}

/// No choice has a use for more people than the greatest of its needs.
pub(super) fn most_of_use(program: &Program) -> Vec<u64> {
    let mut most = vec![0; program.costs.len()];

    for need in &program.needs {
        for &choice in &need.choices {
            most[choice] = need.people.max(most[choice]);
        }
    }
    most
}
