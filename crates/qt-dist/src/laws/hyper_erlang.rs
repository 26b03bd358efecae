//! Mixtures of Erlang laws: the exponential, Erlang and hyperexponential laws among them.

use nalgebra::DMatrix;
use rand::{Rng, RngExt};
use rand_distr::{Exp1, Gamma};

use super::gamma::{rising_product, tails};
use super::{Family, Tails};
use crate::error::{self, Error};
use crate::rates::Choice;
use crate::{Law, MAX_PHASES, PhaseType};

/// The longest branch. It gives a cv of 0.001.
const MAX_BRANCH: usize = 1_000_001;

/// One Erlang law in a mixture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Branch {
    /// The chance of taking this branch.
    pub probability: f64,
    /// The number of exponential phases in a row.
    pub phases: usize,
    /// The rate of each of them.
    pub rate: f64,
}

#[derive(Debug)]
pub(crate) struct HyperErlang {
    branches: Vec<Branch>,
    choice: Choice,
    /// For branches too long to draw phase by phase.
    long: Vec<Option<Gamma<f64>>>,
}

impl HyperErlang {
    pub(crate) fn new(mut branches: Vec<Branch>) -> Self {
        branches.retain(|branch| branch.probability > 0.0);
        let choice = Choice::new(branches.iter().map(|branch| branch.probability));
        let sampler = |branch: &Branch| {
            Gamma::new(branch.phases as f64, 1.0).ok().filter(|_| branch.phases > 3)
        };
        Self { long: branches.iter().map(sampler).collect(), branches, choice }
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
        Self::mixture("hyperexponential", &rates.iter().zip(shares).map(branch).collect::<Vec<_>>())
    }

    /// A mixture of Erlang laws.
    pub fn hyper_erlang(branches: &[Branch]) -> Result<Self, Error> {
        Self::mixture("hyper-erlang", branches)
    }

    fn mixture(name: &'static str, branches: &[Branch]) -> Result<Self, Error> {
        let mut branches = branches.to_vec();
        for branch in &branches {
            if !(1..=MAX_BRANCH).contains(&branch.phases) {
                return Err(Error::range("phases", branch.phases as f64, "from 1 to a million"));
            }
            error::positive("rates", branch.rate)?;
        }
        let given: Vec<f64> = branches.iter().map(|branch| branch.probability).collect();
        let shares = error::shares("probabilities", &given, given.len())?;
        branches.iter_mut().zip(shares).for_each(|(branch, share)| branch.probability = share);
        Ok(Self::new(name, HyperErlang::new(branches)))
    }
}

impl Family for HyperErlang {
    fn moment(&self, order: u8) -> f64 {
        let part =
            |b: &Branch| b.probability * rising_product(b.phases as f64, order, 1.0 / b.rate);
        self.branches.iter().map(part).sum()
    }

    fn central(&self) -> (f64, f64) {
        let mean = self.moment(1);
        self.branches.iter().fold((0.0, 0.0), |(second, third), branch| {
            let own = branch.phases as f64 / branch.rate;
            let (offset, variance) = (own - mean, own / branch.rate);
            let cube = variance * (2.0 / branch.rate + 3.0 * offset) + offset.powi(3);
            let square = variance + offset * offset;
            (second + branch.probability * square, third + branch.probability * cube)
        })
    }

    fn tails(&self, x: f64) -> Tails {
        self.branches.iter().fold(Tails::default(), |sum, branch| {
            let own = tails(branch.phases as f64, branch.rate * x);
            Tails {
                below: sum.below + branch.probability * own.below,
                above: sum.above + branch.probability * own.above,
            }
        })
    }

    fn sample(&self, rng: &mut dyn Rng) -> f64 {
        let index = self.choice.draw(rng);
        let branch = &self.branches[index];
        let total: f64 = match &self.long[index] {
            Some(gamma) => rng.sample(gamma),
            None => (0..branch.phases).map(|_| rng.sample::<f64, _>(Exp1)).sum(),
        };
        total / branch.rate
    }

    /// Branches of one rate share a row of phases, the shorter ones entering it later.
    fn phase_type(&self) -> Option<PhaseType> {
        let mut rows: Vec<(f64, usize)> = Vec::new();
        for branch in &self.branches {
            match rows.iter_mut().find(|row| row.0 == branch.rate) {
                Some(row) => row.1 = row.1.max(branch.phases),
                None => rows.push((branch.rate, branch.phases)),
            }
        }
        let size = Some(rows.iter().map(|row| row.1).sum()).filter(|&size| size <= MAX_PHASES)?;
        let (mut start, mut exits) = (vec![0.0; size], vec![0.0; size]);
        let (mut generator, mut end) = (DMatrix::zeros(size, size), 0);
        for (rate, length) in rows {
            end += length;
            for phase in end - length..end {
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
