//! The damped Newton iteration that brings the drifts, equation (17) of the derivation, to 0.

use std::ops::RangeInclusive;

use super::cumulants::Cumulants;
use super::equations::{Equations, Guess};
use super::step::Stepper;
use crate::levels::Levels;
use crate::rates::Rates;

/// The longest step in any scaled unknown. A longer one is cut to this, and keeps its direction.
const LONGEST_STEP: f64 = 0.3;

/// A full step this short ends the iteration: what is left after it is about its square.
const SETTLED: f64 = 5e-4;

/// The same where the closure is exact, so that the iteration's is the only error.
const SETTLED_IF_EXACT: f64 = 1e-6;

/// The same for a solution that is only the guess for the next stride.
const SETTLED_ROUGHLY: f64 = 0.02;

/// The steps after which the iteration has failed.
const MOST_STEPS: usize = 30;
const MOST_ROUGH_STEPS: usize = 10;

/// The norm of the drifts may rise to this many times the greatest of the last few. To insist on
/// descent stalls the iteration.
const ALLOWED_RISE: f64 = 100.0;
const REMEMBERED_NORMS: usize = 3;

/// A smaller norm counts as this one, so that rounding alone cannot refuse a step.
const LEAST_NORM: f64 = 1e-9;

/// How many lengths of one step are tried, each half of the last.
const MOST_TRIALS: i32 = 12;

/// How closely the equations are to be met.
#[derive(Clone, Copy)]
pub(super) enum Precision {
    /// Well enough to start the next stride from.
    Rough,
    Full,
}

impl Precision {
    fn settled(self, is_exact: bool) -> f64 {
        match self {
            Self::Rough => SETTLED_ROUGHLY,
            Self::Full if is_exact => SETTLED_IF_EXACT,
            Self::Full => SETTLED,
        }
    }

    fn most_steps(self) -> usize {
        match self {
            Self::Rough => MOST_ROUGH_STEPS,
            Self::Full => MOST_STEPS,
        }
    }
}

/// Where an iteration ended well.
struct Root {
    values: Vec<f64>,
    levels: Levels,
}

impl Cumulants {
    /// Iterates from the present values, and replaces them if it finds a solution.
    pub(super) fn newton(
        &mut self,
        rates: &Rates,
        linked: &RangeInclusive<usize>,
        precision: Precision,
    ) -> Option<Levels> {
        let equations = Equations::new(rates, self, linked);
        let mut start = self.values.clone();
        equations.clear_unsolved(&mut start);

        let settled = precision.settled(self.basis.order >= rates.servers);
        let allowed = self.last_step.saturating_sub(self.steps).min(precision.most_steps());
        let mut taken = 0;
        let root = iterate(&equations, start, settled, allowed, &mut taken);
        self.steps += taken;

        let Root { values, levels } = root?;
        self.values = values;
        Some(levels)
    }
}

/// Takes up to `allowed` steps, and counts them in `taken` whether or not they lead to a root.
fn iterate(
    equations: &Equations,
    start: Vec<f64>,
    settled: f64,
    allowed: usize,
    taken: &mut usize,
) -> Option<Root> {
    let mut guess = equations.evaluate(start)?;
    let mut stepper = Stepper::new(equations);
    let mut norms = [0.0; REMEMBERED_NORMS];

    for step in 0..allowed {
        *taken += 1;
        norms[step % REMEMBERED_NORMS] = guess.norm;
        let changes = stepper.step(equations, &guess);
        let length = StepLength::measure(equations, &guess.cumulants, &changes)?;

        if length.in_unknowns.max(length.in_rates) < settled {
            let values = moved(&guess, 1.0, &changes);
            let levels = equations.levels(&values)?;
            return Some(Root { values, levels });
        }

        let part = (LONGEST_STEP / length.in_unknowns).min(1.0);
        let ceiling = ALLOWED_RISE * norms.into_iter().fold(LEAST_NORM, f64::max);
        guess = (0..MOST_TRIALS)
            .map(|halvings| moved(&guess, part / 2.0_f64.powi(halvings), &changes))
            .filter_map(|values| equations.evaluate(values))
            .find(|trial| trial.norm < ceiling)?;
    }
    None
}

/// The cumulants after this part of a step.
fn moved(guess: &Guess, part: f64, changes: &[f64]) -> Vec<f64> {
    guess.cumulants.iter().zip(changes).map(|(value, change)| value + part * change).collect()
}

struct StepLength {
    /// The largest scaled change of an unknown.
    in_unknowns: f64,
    /// The largest relative change of a completion rate.
    in_rates: f64,
}

impl StepLength {
    /// None if a change is not finite.
    fn measure(equations: &Equations, values: &[f64], changes: &[f64]) -> Option<Self> {
        let size = equations.basis.size();
        let mut states = values.chunks_exact(size).zip(changes.chunks_exact(size));
        let mut scales = vec![0.0; size];
        let mut in_unknowns = 0.0_f64;
        let mut in_rates = 0.0_f64;

        for level in equations.window.levels() {
            equations.scales(level, &mut scales);
            let operators = equations.operators(level);
            // The rate is affine in the cumulants, so that at 0 is no part of a change.
            let base_rate = operators.completion_rate(&[0.0]);

            for (values, changes) in states.by_ref().take(equations.rates.arrival_phases) {
                for (change, scale) in changes.iter().zip(&scales) {
                    in_unknowns = in_unknowns.max((change * scale).abs());
                }
                let rate_change = operators.completion_rate(changes) - base_rate;
                in_rates = in_rates.max((rate_change / operators.completion_rate(values)).abs());
            }
        }

        let finite = changes.iter().all(|change| change.is_finite());
        finite.then_some(Self { in_unknowns, in_rates })
    }
}
