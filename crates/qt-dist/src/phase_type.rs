//! Phase-type laws: the time until a small Markov chain ends.

use nalgebra::DMatrix;

use crate::error::{self, Error, TYPING_SLACK};
use crate::numeric::{Absorbing, brief, dot, normalise};
use crate::rates;

/// The most phases that a phase-type law or an arrival process may have.
pub const MAX_PHASES: usize = 1000;

/// A phase-type law, with start vector `σ` and sub-generator `S`.
///
/// For its distribution, quantiles and samples, turn it into a [`Law`](crate::Law).
#[derive(Debug, Clone, PartialEq)]
pub struct PhaseType {
    start: Vec<f64>,
    generator: DMatrix<f64>,
    exits: Vec<f64>,
    /// The mean time spent in each phase.
    sojourns: Vec<f64>,
}

impl PhaseType {
    /// The law that starts in each phase with the chances `start` and moves by `generator`.
    ///
    /// Phases that are never entered are allowed. Every phase must have a way to the end.
    pub fn new(start: &[f64], generator: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let mut generator = rates::matrix("generator", generator, generator.len(), true)?;
        let size = generator.nrows();
        let start = error::shares("start", start, size)?;
        let mut exits = Vec::with_capacity(size);
        for phase in 0..size {
            let (leaving, excess) = (-generator[(phase, phase)], generator.row(phase).sum());
            if excess > TYPING_SLACK * leaving {
                let problem = format!(
                    "has a row {} that adds up to {}; a row must add up to 0 or less, so make its \
                     diagonal {} or lower",
                    phase + 1,
                    brief(excess),
                    brief(-leaving - excess)
                );
                return Err(Error::malformed("generator", problem));
            }
            let exit = if -excess > 8.0 * f64::EPSILON * leaving { -excess } else { 0.0 };
            generator[(phase, phase)] -= excess + exit;
            exits.push(exit);
        }
        let ending = exits.iter().map(|&exit| exit > 0.0).collect();
        let ends = rates::reach(ending, |later, earlier| generator[(earlier, later)] > 0.0);
        if let Some(trapped) = ends.iter().position(|ends| !ends) {
            let problem = format!(
                "never ends once in phase {}; give it a way to a row that adds up to less than 0",
                trapped + 1
            );
            return Err(Error::malformed("generator", problem));
        }
        Self::assemble(start, generator, exits)
    }

    /// From parts that are known to be consistent.
    pub(crate) fn assemble(
        start: Vec<f64>,
        generator: DMatrix<f64>,
        exits: Vec<f64>,
    ) -> Result<Self, Error> {
        let mut law = Self { sojourns: start.clone(), start, generator, exits };
        law.factored().solve_left(&mut law.sojourns);
        error::positive("mean", law.mean())?;
        Ok(law)
    }

    /// The exponential law.
    pub fn exponential(mean: f64) -> Result<Self, Error> {
        Self::coxian(&[1.0 / error::positive("mean", mean)?], &[])
    }

    /// Phases in a row with the given `rates`, and for each but the last the chance to go on.
    pub fn coxian(rates: &[f64], go_on: &[f64]) -> Result<Self, Error> {
        let size = rates.len();
        if !(1..=MAX_PHASES).contains(&size) {
            let problem = format!("has {size} entries, but must have from 1 to {MAX_PHASES}");
            return Err(Error::malformed("rates", problem));
        }
        if go_on.len() + 1 != size {
            let problem =
                format!("has {} entries, but {size} rates need {}", go_on.len(), size - 1);
            return Err(Error::malformed("continue", problem));
        }
        let (mut generator, mut exits) = (DMatrix::zeros(size, size), rates.to_vec());
        for (phase, &rate) in rates.iter().enumerate() {
            generator[(phase, phase)] = -error::positive("rates", rate)?;
            if let Some(&chance) = go_on.get(phase) {
                generator[(phase, phase + 1)] = rate * error::probability("continue", chance)?;
                exits[phase] = rate * (1.0 - chance);
            }
        }
        let start = (0..size).map(|phase| f64::from(phase == 0)).collect();
        Self::assemble(start, generator, exits)
    }

    /// The same moves, entered with other chances.
    pub(crate) fn started(self, start: Vec<f64>) -> Result<Self, Error> {
        Self::assemble(start, self.generator, self.exits)
    }

    /// The law of `factor` times this one.
    pub fn scaled(&self, factor: f64) -> Result<Self, Error> {
        let exits = self.exits.iter().map(|exit| exit / factor).collect();
        let generator = &self.generator / error::positive("factor", factor)?;
        Self::assemble(self.start.clone(), generator, exits)
    }

    /// The number of phases.
    pub fn phases(&self) -> usize {
        self.start.len()
    }

    /// The chance of starting in each phase, `σ`.
    pub fn start(&self) -> &[f64] {
        &self.start
    }

    /// The rows of the sub-generator `S`.
    pub fn generator(&self) -> Vec<Vec<f64>> {
        rows(&self.generator)
    }

    /// The rate of ending from each phase, `s = −S·1`.
    pub fn exit_rates(&self) -> &[f64] {
        &self.exits
    }

    /// The share of the time spent in each phase: the phase law of a server that is always busy.
    pub fn equilibrium(&self) -> Vec<f64> {
        let mut shares = self.sojourns.clone();
        normalise(&mut shares);
        shares
    }

    /// The mean.
    pub fn mean(&self) -> f64 {
        self.sojourns.iter().sum()
    }

    /// The raw moment `E[X^order] = order! σ (−S)^(−order) 1`.
    pub fn moment(&self, order: u8) -> f64 {
        let (chain, mut vector) = (self.factored(), vec![1.0; self.phases()]);
        for power in 1..=order {
            chain.solve_right(&mut vector);
            vector.iter_mut().for_each(|entry| *entry *= f64::from(power));
        }
        // Only overflow, meeting a zero, can leave no number.
        let moment = dot(&self.start, &vector);
        if moment.is_nan() { f64::INFINITY } else { moment }
    }

    /// Refuses a law that goes round its phases so often that drawing from it would take too long.
    pub fn check_sampling(&self) -> Result<(), Error> {
        let shares = self.equilibrium().into_iter().enumerate();
        let rate: f64 = shares.map(|(phase, share)| -share * self.matrix()[(phase, phase)]).sum();
        let moves = rate * self.mean();
        if moves > 1e5 {
            let expected =
                "at most 100000 to draw from the law; merge the phases that swap so fast";
            return Err(Error::range(
                "the mean number of moves between phases",
                moves.round(),
                expected,
            ));
        }
        Ok(())
    }

    pub(crate) fn matrix(&self) -> &DMatrix<f64> {
        &self.generator
    }

    fn factored(&self) -> Absorbing {
        let mut chain = rates::chain(&self.generator, &self.exits);
        chain.factor();
        chain
    }
}

pub(crate) fn rows(matrix: &DMatrix<f64>) -> Vec<Vec<f64>> {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}
