//! Markovian arrival processes: arrivals whose gaps may be correlated.
//!
//! A Markov chain moves among phases for ever, and some of its moves bring an arrival. Each gap is
//! a phase-type time. The phase in which one gap ends bears on where the next starts, and that is
//! the process's only memory.

use nalgebra::{DMatrix, DVector};
use rand::{Rng, RngExt};
use rand_distr::Exp1;

use crate::choice::Choice;
use crate::error::{self, Error, TYPING_SLACK};
use crate::numeric::{brief, dot, largest, normalise, reach};
use crate::phase_type::PhaseType;
use crate::rates::{self, Diagonal};

/// Two rates that differ by at most this share are the same but for rounding.
const ROUNDING: f64 = 1e-14;

/// A Markovian arrival process, or MAP: `D0` holds the moves without an arrival, `D1` those with one.
///
/// ```
/// use qt_dist::Map;
///
/// // Poisson arrivals whose rate is 10 for two thirds of the time, and else 1.
/// let map = Map::new(&[[-10.1, 0.1], [0.2, -1.2]], &[[10.0, 0.0], [0.0, 1.0]])?;
/// assert!((map.rate() - 7.0).abs() < 1e-12);
/// assert!(map.autocorrelation(1) > 0.0); // a short gap tends to follow a short one
/// # Ok::<(), qt_dist::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Map {
    /// One gap in the steady state. Its sub-generator is `D0`.
    gap: PhaseType,
    /// `D1`.
    arriving: DMatrix<f64>,
    /// From each phase: a silent move to phase `j`, or as outcome `phases + j` an arrival.
    moves: Vec<Choice>,
}

impl Map {
    /// The process with these matrices. Each row of `d0 + d1` must add up to 0.
    pub fn new(d0: &[impl AsRef<[f64]>], d1: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let size = d0.len();
        let mut silent = rates::matrix("d0", d0, size, Diagonal::Leaving)?;
        let arriving = rates::matrix("d1", d1, size, Diagonal::Rates)?;
        balance_rows(&mut silent, &arriving)?;

        let time_shares = steady_state(&(&silent + &arriving))?;
        let arrival_rates: Vec<f64> = arriving.row_iter().map(|row| row.sum()).collect();
        if dot(&time_shares, &arrival_rates) <= 0.0 {
            let problem = "gives no arrivals in the long run; put a rate above 0 in it";
            return Err(Error::malformed("d1", problem));
        }

        // A gap starts in the phase that an arrival leads to: in proportion to `π D1`.
        let mut start: Vec<f64> = arriving.tr_mul(&DVector::from_vec(time_shares)).data.into();
        normalise(&mut start);

        let gap = PhaseType::assemble(start, silent, arrival_rates)?;
        Ok(Self::assemble(gap, arriving))
    }

    fn assemble(gap: PhaseType, arriving: DMatrix<f64>) -> Self {
        let moves_from = |phase: usize| {
            Choice::new(gap.matrix().row(phase).iter().chain(&arriving.row(phase)).copied())
        };
        let moves = (0..gap.phases()).map(moves_from).collect();
        Self { gap, arriving, moves }
    }

    /// The process whose gaps are `factor` times as long.
    pub fn scaled(&self, factor: f64) -> Result<Self, Error> {
        let arriving = &self.arriving / error::positive("factor", factor)?;
        Ok(Self::assemble(self.gap.scaled(factor)?, arriving))
    }

    /// The number of phases.
    pub fn phases(&self) -> usize {
        self.gap.phases()
    }

    /// The rows of `D0`.
    pub fn d0(&self) -> Vec<Vec<f64>> {
        self.gap.generator()
    }

    /// The rows of `D1`.
    pub fn d1(&self) -> Vec<Vec<f64>> {
        rates::rows(&self.arriving)
    }

    /// Arrivals per unit of time, in the long run.
    pub fn rate(&self) -> f64 {
        1.0 / self.gap.mean()
    }

    /// The law of one gap in the steady state.
    pub fn gap(&self) -> &PhaseType {
        &self.gap
    }

    /// Whether every arrival starts the next gap in the same way, so that gaps are independent.
    pub fn is_renewal(&self) -> bool {
        let restarts_afresh = |from: usize, to: usize| {
            let rate = self.arriving[(from, to)];
            let if_renewal = self.gap.exit_rates()[from] * self.gap.start()[to];
            (rate - if_renewal).abs() <= ROUNDING * rate
        };
        (0..self.phases()).all(|from| (0..self.phases()).all(|to| restarts_afresh(from, to)))
    }

    /// The correlation between gaps that lie `lag` apart.
    ///
    /// The mean of their product is `σ M P^lag M 1`, where `M = (−D0)⁻¹`, and `P = M D1` takes the
    /// phase after one arrival to the phase after the next.
    pub fn autocorrelation(&self, lag: usize) -> f64 {
        if lag == 0 {
            return 1.0;
        }

        let chain = self.gap.factored();
        let mut next_phase = self.arriving.clone();
        for column in next_phase.as_mut_slice().chunks_mut(self.phases()) {
            chain.solve_right(column);
        }

        let mut mean_gaps = DVector::repeat(self.phases(), 1.0);
        chain.solve_right(mean_gaps.as_mut_slice());
        let mut products = apply_power(next_phase, lag, mean_gaps);
        chain.solve_right(products.as_mut_slice());

        let mean_squared = self.gap.mean().powi(2);
        let covariance = dot(self.gap.start(), products.as_slice()) - mean_squared;
        covariance / (self.gap.moment(2) - mean_squared)
    }

    /// An endless stream of gaps, starting just after an arrival in the steady state.
    pub fn into_gaps<R: Rng>(self, mut rng: R) -> impl Iterator<Item = f64> {
        let mut phase = Choice::new(self.gap.start().iter().copied()).draw(&mut rng);

        std::iter::repeat_with(move || {
            let mut gap = 0.0;
            loop {
                // The diagonal is minus the rate of leaving.
                gap -= rng.sample::<f64, _>(Exp1) / self.gap.matrix()[(phase, phase)];
                phase = self.moves[phase].draw(&mut rng);
                if phase >= self.phases() {
                    phase -= self.phases();
                    return gap;
                }
            }
        })
    }
}

/// The renewal process whose gaps are independent draws of the law.
impl From<PhaseType> for Map {
    fn from(gap: PhaseType) -> Self {
        let size = gap.phases();
        let arriving =
            DMatrix::from_fn(size, size, |from, to| gap.exit_rates()[from] * gap.start()[to]);
        Self::assemble(gap, arriving)
    }
}

/// Moves each diagonal of `D0` by its row's error of typing, so that `D0 + D1` is a generator.
fn balance_rows(silent: &mut DMatrix<f64>, arriving: &DMatrix<f64>) -> Result<(), Error> {
    for phase in 0..silent.nrows() {
        let row_sum = silent.row(phase).sum() + arriving.row(phase).sum();
        let diagonal = &mut silent[(phase, phase)];

        if row_sum.abs() > -TYPING_SLACK * *diagonal {
            let problem = format!(
                "and d1 together add up to {} in row {}, but must add up to 0: make the \
                 diagonal of d0 {} there",
                brief(row_sum),
                phase + 1,
                brief(*diagonal - row_sum)
            );
            return Err(Error::malformed("d0", problem));
        }
        *diagonal -= row_sum;
    }
    Ok(())
}

/// The share of time in each phase, `π`, if it does not depend on where the chain starts.
fn steady_state(generator: &DMatrix<f64>) -> Result<Vec<f64>, Error> {
    let size = generator.nrows();
    let mut shares = vec![0.0; size];
    rates::chain(generator, &vec![0.0; size]).stationary(&mut shares);

    // There is just one steady state if every phase leads to the likeliest.
    let home = largest(shares.iter().copied());
    let is_home = (0..size).map(|phase| phase == home).collect();
    let returns = reach(is_home, |from, to| generator[(from, to)] > 0.0);

    if let Some(apart) = returns.iter().position(|returns| !returns) {
        let problem = format!(
            "and d1 never lead from phase {} to phase {} or back, so the arrival rate depends \
             on the start; give them a rate of switching",
            apart + 1,
            home + 1
        );
        return Err(Error::malformed("d0", problem));
    }
    Ok(shares)
}

/// `chances^power · vector` by repeated squaring, for a `power` of 1 or more.
fn apply_power(mut chances: DMatrix<f64>, power: usize, mut vector: DVector<f64>) -> DVector<f64> {
    let highest_bit = power.ilog2();
    for bit in 0..=highest_bit {
        if (power >> bit) & 1 == 1 {
            vector = &chances * vector;
        }
        if bit < highest_bit {
            chances = &chances * &chances;
            rates::normalise_rows(&mut chances);
        }
    }
    vector
}
