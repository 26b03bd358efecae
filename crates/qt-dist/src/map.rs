//! Markovian arrival processes: arrivals whose gaps may be correlated.

use nalgebra::{DMatrix, DVector};
use rand::{Rng, RngExt};
use rand_distr::Exp1;

use crate::error::{self, Error, TYPING_SLACK};
use crate::numeric::{brief, dot, largest, normalise};
use crate::phase_type::{PhaseType, rows};
use crate::rates::{self, Choice};

/// A Markovian arrival process: `D0` holds the moves without an arrival, `D1` those with one.
#[derive(Debug, Clone, PartialEq)]
pub struct Map {
    /// One gap in the steady state. Its sub-generator is `D0`.
    gap: PhaseType,
    arriving: DMatrix<f64>,
    /// From each phase: a silent move to phase `j`, or as outcome `phases + j` an arrival.
    moves: Vec<Choice>,
}

impl Map {
    /// The process with these matrices. Each row of `d0 + d1` must add up to 0.
    pub fn new(d0: &[impl AsRef<[f64]>], d1: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let size = d0.len();
        let mut silent = rates::matrix("d0", d0, size, true)?;
        let arriving = rates::matrix("d1", d1, size, false)?;
        for phase in 0..size {
            let excess = silent.row(phase).sum() + arriving.row(phase).sum();
            let diagonal = &mut silent[(phase, phase)];
            if excess.abs() > -TYPING_SLACK * *diagonal {
                let problem = format!(
                    "and d1 together add up to {} in row {}, but must add up to 0: make the \
                     diagonal of d0 {} there",
                    brief(excess),
                    phase + 1,
                    brief(*diagonal - excess)
                );
                return Err(Error::malformed("d0", problem));
            }
            *diagonal -= excess;
        }
        let whole = &silent + &arriving;
        let exits: Vec<f64> = arriving.row_iter().map(|row| row.sum()).collect();
        let mut shares = vec![0.0; size];
        rates::chain(&whole, &exits).stationary(&mut shares);
        let home = largest(shares.iter().copied());
        let marked = (0..size).map(|phase| phase == home).collect();
        let returns = rates::reach(marked, |later, earlier| whole[(earlier, later)] > 0.0);
        if let Some(apart) = returns.iter().position(|returns| !returns) {
            let problem = format!(
                "and d1 never lead from phase {} to phase {} or back, so the arrival rate depends \
                 on the start; give them a rate of switching",
                apart + 1,
                home + 1
            );
            return Err(Error::malformed("d0", problem));
        }
        if dot(&shares, &exits) <= 0.0 {
            let problem = "gives no arrivals in the long run; put a rate above 0 in it";
            return Err(Error::malformed("d1", problem));
        }
        let mut start: Vec<f64> = arriving.tr_mul(&DVector::from_vec(shares)).data.into();
        normalise(&mut start);
        Ok(Self::assemble(PhaseType::assemble(start, silent, exits)?, arriving))
    }

    fn assemble(gap: PhaseType, arriving: DMatrix<f64>) -> Self {
        let moves = (0..gap.phases())
            .map(|phase| {
                Choice::new(gap.matrix().row(phase).iter().chain(&arriving.row(phase)).copied())
            })
            .collect();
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
        rows(&self.arriving)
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
        self.arriving.row_iter().zip(self.gap.exit_rates()).all(|(row, exit)| {
            row.iter()
                .zip(self.gap.start())
                .all(|(rate, p)| (rate - exit * p).abs() <= 1e-14 * rate)
        })
    }

    /// The correlation between gaps that lie `lag` apart.
    pub fn autocorrelation(&self, lag: usize) -> f64 {
        if lag == 0 {
            return 1.0;
        }
        let mut chain = rates::chain(self.gap.matrix(), self.gap.exit_rates());
        chain.factor();
        let mut ahead = DVector::repeat(self.phases(), 1.0);
        chain.solve_right(ahead.as_mut_slice());
        // The law of the phase after the next arrival, and then after 2, 4, 8, … of them.
        let mut step = self.arriving.clone();
        step.as_mut_slice().chunks_mut(self.phases()).for_each(|column| chain.solve_right(column));
        for bit in 0..=lag.ilog2() {
            if lag >> bit & 1 == 1 {
                ahead = &step * ahead;
            }
            if bit < lag.ilog2() {
                step = &step * &step;
                step.row_iter_mut().for_each(|mut row| row /= row.sum());
            }
        }
        chain.solve_right(ahead.as_mut_slice());
        let square = self.gap.mean().powi(2);
        (dot(self.gap.start(), ahead.as_slice()) - square) / (self.gap.moment(2) - square)
    }

    /// An endless stream of gaps, starting just after an arrival in the steady state.
    pub fn into_gaps<R: Rng>(self, mut rng: R) -> impl Iterator<Item = f64> {
        let mut phase = Choice::new(self.gap.start().iter().copied()).draw(&mut rng);
        std::iter::repeat_with(move || {
            let mut gap = 0.0;
            loop {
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
        let arriving = DMatrix::from_fn(size, size, |i, j| gap.exit_rates()[i] * gap.start()[j]);
        Self::assemble(gap, arriving)
    }
}
