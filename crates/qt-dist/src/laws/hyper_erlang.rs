//! Mixtures of Erlang laws: the exponential, Erlang and hyperexponential laws among them.
//!
//! An Erlang time is a row of equal exponential phases, and is steadier the longer the row. A
//! mixture draws one of several rows, which makes it more variable. Between them they reach any cv.

use nalgebra::DMatrix;
use rand::{Rng, RngExt};
use rand_distr::{Exp1, Gamma};

use super::{CentralMoments, Family, Tails, gamma};
use crate::choice::Choice;
use crate::error::{self, Error};
use crate::{Law, MAX_PHASES, PhaseType};

/// The longest branch. It gives a cv of 0.001.
const MAX_BRANCH: usize = 1_000_001;

/// A branch of up to this many phases is drawn phase by phase, and a longer one as a gamma time.
const MAX_SHORT_BRANCH: usize = 3;

/// One Erlang law in a mixture.
///
/// ```
/// use qt_dist::{Branch, Law};
///
/// let short = Branch { probability: 0.75, phases: 2, rate: 1.0 }; // mean 2
/// let long = Branch { probability: 0.25, phases: 5, rate: 0.5 }; // mean 10
/// assert_eq!(Law::hyper_erlang(&[short, long])?.mean(), 0.75 * 2.0 + 0.25 * 10.0);
/// # Ok::<(), qt_dist::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Branch {
    /// The chance of taking this branch.
    pub probability: f64,
    /// The number of exponential phases in a row.
    pub phases: usize,
    /// The rate of each of them.
    pub rate: f64,
}

impl Branch {
    /// The mean time, given that this branch is taken.
    pub(crate) fn mean(&self) -> f64 {
        self.phases as f64 / self.rate
    }
}

#[derive(Debug)]
pub(crate) struct HyperErlang {
    branches: Vec<Branch>,
    choice: Choice,
    /// For branches too long to draw phase by phase.
    samplers: Vec<Option<Gamma<f64>>>,
}

/// Phases in a row, all of one rate. Branches of that rate share it, the shorter entering it later.
struct Row {
    rate: f64,
    phases: usize,
}

impl HyperErlang {
    pub(crate) fn new(mut branches: Vec<Branch>) -> Self {
        branches.retain(|branch| branch.probability > 0.0);
        let choice = Choice::new(branches.iter().map(|branch| branch.probability));

        let sampler = |branch: &Branch| match branch.phases {
            ..=MAX_SHORT_BRANCH => None,
            phases => Gamma::new(phases as f64, 1.0).ok(),
        };
        let samplers = branches.iter().map(sampler).collect();

        Self { branches, choice, samplers }
    }

    /// One row for each rate, as long as the longest branch that has it.
    fn rows(&self) -> Vec<Row> {
        let mut rows: Vec<Row> = Vec::new();
        for &Branch { rate, phases, .. } in &self.branches {
            match rows.iter_mut().find(|row| row.rate == rate) {
                Some(row) => row.phases = row.phases.max(phases),
                None => rows.push(Row { rate, phases }),
            }
        }
        rows
    }
}

impl Law {
    /// The exponential law: `P(X > x) = exp(−x / mean)`.
    pub fn exponential(mean: f64) -> Result<Self, Error> {
        Self::erlang(1, mean)
    }

    /// The Erlang law: the sum of `phases` equal exponential times.
    pub fn erlang(phases: usize, mean: f64) -> Result<Self, Error> {
        let rate = phases as f64 / error::positive("mean", mean)?;
        let name = if phases == 1 { "exponential" } else { "erlang" };
        Self::mixture(name, &[Branch { probability: 1.0, phases, rate }])
    }

    /// A mixture of exponential laws.
    pub fn hyperexponential(rates: &[f64], probabilities: &[f64]) -> Result<Self, Error> {
        let shares = error::shares("probabilities", probabilities, rates.len())?;
        let branch = |(&rate, probability)| Branch { probability, phases: 1, rate };
        let branches: Vec<Branch> = rates.iter().zip(shares).map(branch).collect();
        Self::mixture("hyperexponential", &branches)
    }

    /// A mixture of Erlang laws.
    pub fn hyper_erlang(branches: &[Branch]) -> Result<Self, Error> {
        Self::mixture("hyper-erlang", branches)
    }

    fn mixture(name: &'static str, branches: &[Branch]) -> Result<Self, Error> {
        for branch in branches {
            if !(1..=MAX_BRANCH).contains(&branch.phases) {
                return Err(Error::range("phases", branch.phases as f64, "from 1 to a million"));
            }
            error::positive("rates", branch.rate)?;
        }

        let given: Vec<f64> = branches.iter().map(|branch| branch.probability).collect();
        let shares = error::shares("probabilities", &given, given.len())?;
        let rescaled = |(&branch, probability)| Branch { probability, ..branch };
        let branches = branches.iter().zip(shares).map(rescaled).collect();

        Ok(Self::new(name, HyperErlang::new(branches)))
    }
}

impl Family for HyperErlang {
    fn moment(&self, order: u8) -> f64 {
        let part = |branch: &Branch| {
            branch.probability * gamma::moment(branch.phases as f64, 1.0 / branch.rate, order)
        };
        self.branches.iter().map(part).sum()
    }

    fn central_moments(&self) -> CentralMoments {
        let mean = self.moment(1);
        let mut moments = CentralMoments::default();

        // Each branch's moments about the mean of the mixture, from those about its own.
        for branch in &self.branches {
            let offset = branch.mean() - mean;
            let variance = branch.mean() / branch.rate;
            let second = variance + offset * offset;
            let third = variance * (2.0 / branch.rate + 3.0 * offset) + offset.powi(3);

            moments.second += branch.probability * second;
            moments.third += branch.probability * third;
        }
        moments
    }

    fn tails(&self, x: f64) -> Tails {
        let mut tails = Tails::default();
        for branch in &self.branches {
            let own = gamma::tails(branch.phases as f64, branch.rate * x);
            tails.below += branch.probability * own.below;
            tails.above += branch.probability * own.above;
        }
        tails
    }

    fn sample(&self, rng: &mut dyn Rng) -> f64 {
        let index = self.choice.draw(rng);
        let branch = &self.branches[index];

        let at_unit_rate: f64 = match &self.samplers[index] {
            Some(gamma) => rng.sample(gamma),
            None => (0..branch.phases).map(|_| rng.sample::<f64, _>(Exp1)).sum(),
        };
        at_unit_rate / branch.rate
    }

    fn phase_type(&self) -> Option<PhaseType> {
        let rows = self.rows();
        let size = rows.iter().map(|row| row.phases).fold(0, usize::saturating_add);
        if size > MAX_PHASES {
            return None;
        }

        let mut start = vec![0.0; size];
        let mut exits = vec![0.0; size];
        let mut generator = DMatrix::zeros(size, size);
        let mut end = 0;

        for Row { rate, phases } in rows {
            end += phases;
            for phase in end - phases..end {
                generator[(phase, phase)] = -rate;
                if phase + 1 < end {
                    generator[(phase, phase + 1)] = rate;
                }
            }
            exits[end - 1] = rate;

            for branch in self.branches.iter().filter(|branch| branch.rate == rate) {
                start[end - branch.phases] += branch.probability;
            }
        }

        PhaseType::assemble(start, generator, exits).ok()
    }

    fn branches(&self) -> Option<&[Branch]> {
        Some(&self.branches)
    }
}
