//! Phase-type laws: the time until a small Markov chain ends.
//!
//! The chain starts in a phase drawn from `σ`. It stays in each phase for an exponential time, and
//! then moves to another or ends, at the rates in `S`. Such laws can come as close as one likes to
//! any law of times, and a queue that is built of them is still a Markov chain.

use nalgebra::DMatrix;

use crate::error::{self, Error, TYPING_SLACK};
use crate::numeric::{Absorbing, brief, dot, normalise, reach};
use crate::rates::{self, Diagonal};

/// The most phases that a phase-type law or an arrival process may have.
pub const MAX_PHASES: usize = 1000;

/// A row that falls short of 0 by less than this share of its diagonal has rounding, not an exit.
const ROW_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The most moves between phases that one draw may take on average.
const MAX_MEAN_MOVES: f64 = 1e5;

/// A phase-type law, with start vector `σ` and sub-generator `S`.
///
/// For its distribution, quantiles and samples, turn it into a [`Law`](crate::Law).
///
/// ```
/// use qt_dist::PhaseType;
///
/// // A phase of mean 1/2, which is followed half of the time by a phase of mean 1.
/// let law = PhaseType::new(&[1.0, 0.0], &[[-2.0, 1.0], [0.0, -1.0]])?;
/// assert_eq!(law.mean(), 0.5 + 0.5 * 1.0);
/// assert_eq!(law, PhaseType::coxian(&[2.0, 1.0], &[0.5])?);
/// # Ok::<(), qt_dist::Error>(())
/// ```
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
        let size = generator.len();
        let mut generator = rates::matrix("generator", generator, size, Diagonal::Leaving)?;
        let start = error::shares("start", start, size)?;

        let exits = settle_exits(&mut generator)?;
        check_ends(&generator, &exits)?;

        Self::assemble(start, generator, exits)
    }

    /// From parts that are known to be consistent.
    pub(crate) fn assemble(
        start: Vec<f64>,
        generator: DMatrix<f64>,
        exits: Vec<f64>,
    ) -> Result<Self, Error> {
        // The sojourns are `σ (−S)⁻¹`.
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

        let mut generator = DMatrix::zeros(size, size);
        let mut exits = rates.to_vec();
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
    pub(crate) fn with_start(self, start: Vec<f64>) -> Result<Self, Error> {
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
        rates::rows(&self.generator)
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
        let chain = self.factored();
        let mut from_phase = vec![1.0; self.phases()];
        for power in 1..=order {
            chain.solve_right(&mut from_phase);
            for moment in &mut from_phase {
                *moment *= f64::from(power);
            }
        }

        // Only overflow, meeting a zero, can leave no number.
        let moment = dot(&self.start, &from_phase);
        if moment.is_nan() { f64::INFINITY } else { moment }
    }

    /// Refuses a law that goes round its phases so often that drawing from it would take too long.
    pub fn check_sampling(&self) -> Result<(), Error> {
        let shares = self.equilibrium();
        let leaving = |phase: usize| -shares[phase] * self.generator[(phase, phase)];
        let move_rate: f64 = (0..self.phases()).map(leaving).sum();

        let moves = move_rate * self.mean();
        if moves > MAX_MEAN_MOVES {
            let expected = format!(
                "at most {MAX_MEAN_MOVES} to draw from the law; merge the phases that swap so fast"
            );
            let parameter = "the mean number of moves between phases";
            return Err(Error::range(parameter, moves.round(), expected));
        }
        Ok(())
    }

    /// The sub-generator `S`.
    pub(crate) fn matrix(&self) -> &DMatrix<f64> {
        &self.generator
    }

    /// `−S`, ready to solve with.
    pub(crate) fn factored(&self) -> Absorbing {
        let mut chain = rates::chain(&self.generator, &self.exits);
        chain.factor();
        chain
    }
}

/// Each phase's rate of ending, which is what its row falls short of 0.
///
/// Moves each diagonal by the row's error of typing or rounding, so that rows and exits agree.
fn settle_exits(generator: &mut DMatrix<f64>) -> Result<Vec<f64>, Error> {
    let mut exits = Vec::with_capacity(generator.nrows());

    for phase in 0..generator.nrows() {
        let leaving = -generator[(phase, phase)];
        let row_sum = generator.row(phase).sum();
        if row_sum > TYPING_SLACK * leaving {
            let problem = format!(
                "has a row {} that adds up to {}; a row must add up to 0 or less, so make its \
                 diagonal {} or lower",
                phase + 1,
                brief(row_sum),
                brief(-leaving - row_sum)
            );
            return Err(Error::malformed("generator", problem));
        }

        let exit = if -row_sum > ROW_ROUNDING * leaving { -row_sum } else { 0.0 };
        generator[(phase, phase)] -= row_sum + exit;
        exits.push(exit);
    }
    Ok(exits)
}

/// Refuses a chain with a phase that has no way to the end.
fn check_ends(generator: &DMatrix<f64>, exits: &[f64]) -> Result<(), Error> {
    let has_exit = exits.iter().map(|&exit| exit > 0.0).collect();
    let ends = reach(has_exit, |from, to| generator[(from, to)] > 0.0);

    if let Some(trapped) = ends.iter().position(|ends| !ends) {
        let problem = format!(
            "never ends once in phase {}; give it a way to a row that adds up to less than 0",
            trapped + 1
        );
        return Err(Error::malformed("generator", problem));
    }
    Ok(())
}
