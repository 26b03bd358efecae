//! The distribution and samples of a general phase-type law.

use nalgebra::{DMatrix, RowDVector};
use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::hyper_erlang::{Branch, HyperErlang};
use super::{Family, Tails};
use crate::rates::Choice;
use crate::{Law, PhaseType};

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
        let moves = (law.matrix().row_iter().zip(law.exit_rates()))
            .map(|(row, exit)| Choice::new(row.iter().chain([exit]).copied()))
            .collect();
        let first = Choice::new(law.start().iter().copied());
        let mixture = branches(&law).map(HyperErlang::new);
        Self::new("phase-type", Absorption { law, mixture, first, moves })
    }
}

/// The branches of a law in which every path runs straight to the end at one rate.
fn branches(law: &PhaseType) -> Option<Vec<Branch>> {
    let generator = law.matrix();
    let follow = |(mut phase, &probability): (usize, &f64)| {
        let rate = -generator[(phase, phase)];
        for phases in 1..=law.phases() {
            if law.exit_rates()[phase] == rate {
                return Some(Branch { probability, phases, rate });
            }
            phase = generator.row(phase).iter().position(|&onward| onward == rate)?;
            if generator[(phase, phase)] != -rate {
                return None;
            }
        }
        None
    };
    law.start().iter().enumerate().filter(|entry| *entry.1 > 0.0).map(follow).collect()
}

impl Absorption {
    /// Where the chain is at time `x`, the end being one more state.
    ///
    /// Uniformisation keeps every term positive, so both tails keep their digits. A long time is
    /// reached by squaring.
    fn occupancy(&self, x: f64) -> RowDVector<f64> {
        let size = self.law.phases();
        let fastest = -self.law.matrix().diagonal().min();
        let mut jump = DMatrix::identity(size + 1, size + 1);
        for from in 0..size {
            for to in 0..size {
                jump[(from, to)] += self.law.matrix()[(from, to)] / fastest;
            }
            jump[(from, size)] = self.law.exit_rates()[from] / fastest;
        }
        let start = self.law.start().iter().copied().chain([0.0]);
        let start = DMatrix::from_iterator(1, size + 1, start);
        let series = |mut term: DMatrix<f64>, jumps: f64| {
            term *= (-jumps).exp();
            let mut sum = term.clone();
            for count in 1..(jumps + 10.0 * jumps.sqrt()) as usize + size + 20 {
                term = term * &jump * (jumps / count as f64);
                sum += &term;
            }
            sum
        };
        let jumps = (fastest * x).min(f64::MAX);
        if jumps <= f64::min(30.0 * size as f64, 600.0) {
            return series(start, jumps).row(0).into();
        }
        let squarings = jumps.log2().ceil() as i32;
        let mut step =
            series(DMatrix::identity(size + 1, size + 1), jumps * 0.5_f64.powi(squarings));
        for _ in 0..squarings {
            // Rows sum to 1; left alone, their rounding error would double each time.
            step.row_iter_mut().for_each(|mut row| row /= row.sum());
            step = &step * &step;
        }
        (start * step).row(0).into()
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
        let (occupancy, size) = (self.occupancy(x), self.law.phases());
        Tails { below: occupancy[size], above: occupancy.columns(0, size).sum() }
    }

    fn sample(&self, rng: &mut dyn Rng) -> f64 {
        if let Some(mixture) = &self.mixture {
            return mixture.sample(rng);
        }
        let (mut phase, mut time) = (self.first.draw(rng), 0.0);
        while let Some(moves) = self.moves.get(phase) {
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
