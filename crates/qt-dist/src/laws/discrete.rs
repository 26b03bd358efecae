//! Laws on finitely many values, a constant among them.

use rand::Rng;

use super::{Family, Tails};
use crate::Law;
use crate::error::{self, Error};
use crate::rates::Choice;

#[derive(Debug)]
struct Discrete {
    /// Values in rising order, each with its probability, which is above 0.
    atoms: Vec<(f64, f64)>,
    choice: Choice,
}

impl Law {
    /// The law that takes each of `values` with the matching probability.
    pub fn discrete(values: &[f64], probabilities: &[f64]) -> Result<Self, Error> {
        let shares = error::shares("probabilities", probabilities, values.len())?;
        let mut atoms = Vec::with_capacity(values.len());
        for (&value, share) in values.iter().zip(shares) {
            error::non_negative("values", value)?;
            atoms.extend((share > 0.0).then_some((value, share)));
        }
        atoms.sort_by(|a, b| a.0.total_cmp(&b.0));
        atoms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += later.1;
            }
            same
        });
        if let [only] = &mut atoms[..] {
            only.1 = 1.0;
        }
        let name = if atoms.len() == 1 { "deterministic" } else { "discrete" };
        let choice = Choice::new(atoms.iter().map(|atom| atom.1));
        Ok(Self::new(name, Discrete { atoms, choice }))
    }

    /// The constant `value`, which may be 0.
    pub fn deterministic(value: f64) -> Result<Self, Error> {
        Self::discrete(&[error::non_negative("mean", value)?], &[1.0])
    }
}

impl Discrete {
    fn average(&self, of: impl Fn(f64) -> f64) -> f64 {
        self.atoms.iter().map(|&(value, share)| share * of(value)).sum()
    }
}

impl Family for Discrete {
    fn atoms(&self) -> Option<&[(f64, f64)]> {
        Some(&self.atoms)
    }
    fn moment(&self, order: u8) -> f64 {
        self.average(|value| value.powi(order.into()))
    }

    fn central(&self) -> (f64, f64) {
        let mean = self.moment(1);
        let about_mean = |power| self.average(|value| (value - mean).powi(power));
        (about_mean(2), about_mean(3))
    }

    fn tails(&self, x: f64) -> Tails {
        Tails {
            below: self.average(|value| f64::from(value <= x)),
            above: self.average(|value| f64::from(value > x)),
        }
    }

    fn support(&self) -> (f64, f64) {
        (self.atoms[0].0, self.atoms[self.atoms.len() - 1].0)
    }

    fn quantile(&self, p: f64) -> Option<f64> {
        let mut below = 0.0;
        let reached = self.atoms.iter().find(|atom| {
            below += atom.1;
            below >= p * (1.0 - 4.0 * f64::EPSILON)
        });
        Some(reached.map_or(self.support().1, |atom| atom.0))
    }

    fn sample(&self, rng: &mut dyn Rng) -> f64 {
        self.atoms[self.choice.draw(rng)].0
    }
}
