//! The distribution and samples of a general phase-type law.
//!
//! A sample follows the chain from phase to phase until it ends. The distribution comes from
//! uniformisation: the chain is taken to jump at the ticks of one Poisson clock, as fast as its
//! fastest phase, and a slower phase often jumps to itself. Every term of the resulting series is
//! positive, so both tails keep their digits.

use nalgebra::{DMatrix, RowDVector};
use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::hyper_erlang::{Branch, HyperErlang};
use super::{Family, Tails};
use crate::choice::Choice;
use crate::{Law, PhaseType, rates};

/// Up to this mean number of jumps for each phase, the series is summed for the start vector alone.
/// Beyond it, a whole matrix is summed for a short time and then squared.
const MAX_JUMPS_PER_PHASE: f64 = 30.0;

/// Nor beyond this mean in all: the series starts from `exp(−jumps)`, which must not underflow.
const MAX_JUMPS: f64 = 600.0;

/// The series runs past the mean number of jumps by these standard deviations, by one term for each
/// phase, and by these further terms.
const SERIES_DEVIATIONS: f64 = 10.0;
const SERIES_EXTRA_TERMS: usize = 20;

#[derive(Debug)]
struct Absorption {
    law: PhaseType,
    /// The same law as a mixture of Erlang laws, where it is plainly one: that is faster.
    mixture: Option<HyperErlang>,
    first: Choice,
    /// From each phase: the next one, or `phases` for the end.
    moves: Vec<Choice>,
}

impl From<PhaseType> for Law {
    fn from(law: PhaseType) -> Self {
        let moves_from = |phase: usize| {
            let exit = &law.exit_rates()[phase];
            Choice::new(law.matrix().row(phase).iter().chain([exit]).copied())
        };
        let moves = (0..law.phases()).map(moves_from).collect();
        let first = Choice::new(law.start().iter().copied());

        let mixture = branches(&law).map(HyperErlang::new);
        Self::new("phase-type", Absorption { law, mixture, first, moves })
    }
}

/// The branches of a law in which every path runs straight to the end at one rate.
fn branches(law: &PhaseType) -> Option<Vec<Branch>> {
    let entered = (0..law.phases()).filter(|&phase| law.start()[phase] > 0.0);
    entered.map(|phase| branch_from(law, phase)).collect()
}

/// The path from the phase `first`, if it runs straight to the end at one rate.
fn branch_from(law: &PhaseType, first: usize) -> Option<Branch> {
    let generator = law.matrix();
    let rate = -generator[(first, first)];

    let mut phase = first;
    for phases in 1..=law.phases() {
        if law.exit_rates()[phase] == rate {
            return Some(Branch { probability: law.start()[first], phases, rate });
        }

        phase = generator.row(phase).iter().position(|&onward| onward == rate)?;
        if generator[(phase, phase)] != -rate {
            return None;
        }
    }
    None
}

impl Absorption {
    /// Where the chain is at time `x`, the end being one more state.
    fn occupancy(&self, x: f64) -> RowDVector<f64> {
        let size = self.law.phases();
        let start = self.law.start().iter().copied().chain([0.0]);
        let start = DMatrix::from_iterator(1, size + 1, start);

        let clock_rate = -self.law.matrix().diagonal().min();
        let jump = self.jump_chances(clock_rate);
        let jumps = (clock_rate * x).min(f64::MAX);
        if jumps <= f64::min(MAX_JUMPS_PER_PHASE * size as f64, MAX_JUMPS) {
            return self.after_jumps(start, &jump, jumps).row(0).into();
        }

        // Halve the time until it holds at most one jump on average, and square the way back.
        let squarings = jumps.log2().ceil() as i32;
        let identity = DMatrix::identity(size + 1, size + 1);
        let mut step = self.after_jumps(identity, &jump, jumps * 0.5_f64.powi(squarings));
        for _ in 0..squarings {
            rates::normalise_rows(&mut step);
            step = &step * &step;
        }
        (start * step).row(0).into()
    }

    /// Where one tick of the clock takes the chain: `I + S / clock_rate`, and then the end.
    fn jump_chances(&self, clock_rate: f64) -> DMatrix<f64> {
        let size = self.law.phases();
        let mut jump = DMatrix::identity(size + 1, size + 1);
        for from in 0..size {
            for to in 0..size {
                jump[(from, to)] += self.law.matrix()[(from, to)] / clock_rate;
            }
            jump[(from, size)] = self.law.exit_rates()[from] / clock_rate;
        }
        jump
    }

    /// Where each row of `start` is after a Poisson number of jumps with this `mean`.
    fn after_jumps(&self, start: DMatrix<f64>, jump: &DMatrix<f64>, mean: f64) -> DMatrix<f64> {
        let likely = (mean + SERIES_DEVIATIONS * mean.sqrt()) as usize;
        let terms = likely + self.law.phases() + SERIES_EXTRA_TERMS;

        let mut term = start * (-mean).exp();
        let mut sum = term.clone();
        for count in 1..terms {
            term = term * jump * (mean / count as f64);
            sum += &term;
        }
        sum
    }
}

impl Family for Absorption {
    fn moment(&self, order: u8) -> f64 {
        self.law.moment(order)
    }

    fn tails(&self, x: f64) -> Tails {
        if let Some(mixture) = &self.mixture {
            return mixture.tails(x);
        }

        let occupancy = self.occupancy(x);
        let end = self.law.phases();
        Tails { below: occupancy[end], above: occupancy.columns(0, end).sum() }
    }

    fn sample(&self, rng: &mut dyn Rng) -> f64 {
        if let Some(mixture) = &self.mixture {
            return mixture.sample(rng);
        }

        let mut phase = self.first.draw(rng);
        let mut time = 0.0;
        while let Some(moves) = self.moves.get(phase) {
            // The diagonal is minus the rate of leaving.
            time -= rng.sample::<f64, _>(Exp1) / self.law.matrix()[(phase, phase)];
            phase = moves.draw(rng);
        }
        time
    }

    fn phase_type(&self) -> Option<PhaseType> {
        Some(self.law.clone())
    }

    fn branches(&self) -> Option<&[Branch]> {
        self.mixture.as_ref()?.branches()
    }
}
