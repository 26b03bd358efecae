//! Integrals over any law of times.

use qt_dist::Law;
use qt_dist::numeric::{Absorbing, dot, integrate};

use crate::curve::Curve;

/// A law, with its survival function as polynomials on pieces that end at its jumps and corners.
#[derive(Debug, Clone)]
pub(crate) struct Measure {
    pub law: Law,
    atoms: Option<Vec<(f64, f64)>>,
    survival: Curve,
    /// The integral of the survival function up to the start of each piece.
    areas: Vec<f64>,
}

impl Measure {
    pub fn new(law: &Law) -> Self {
        let (atoms, (least, most), survival) =
            (law.atoms(), law.support(), |time: f64| law.survival(time));
        let survival = match &atoms {
            Some(atoms) => Curve::steps(atoms),
            None => {
                let doublings = std::iter::successors(Some(law.mean()), |&end| {
                    (end < most && survival(end) * end > 1e-15 * law.mean()).then_some(2.0 * end)
                });
                let ends: Vec<f64> = [0.0, least]
                    .into_iter()
                    .chain(doublings.take(200).map(|end| end.min(most)))
                    .collect();
                Curve::between(&survival, &ends, 1e-13)
            }
        };
        let mut measure = Self { law: law.clone(), atoms, survival, areas: vec![0.0] };
        for piece in measure.survival.pieces() {
            let area = measure.weighted(piece.from, piece.to, |_| 1.0, 1e-14 * law.mean());
            measure.areas.push(measure.areas[measure.areas.len() - 1] + area);
        }
        measure
    }

    /// `∫ weight(x) P(X > x) dx`.
    pub fn weighted(&self, from: f64, to: f64, weight: impl Fn(f64) -> f64, tolerance: f64) -> f64 {
        let pieces = self.survival.pieces();
        let inside = pieces[pieces.partition_point(|piece| piece.to <= from)..]
            .iter()
            .take_while(|piece| piece.from < to);
        inside
            .map(|piece| {
                integrate(
                    |x| weight(x) * piece.at(x),
                    piece.from.max(from),
                    piece.to.min(to),
                    tolerance,
                )
            })
            .sum()
    }

    /// `E[min(X, limit)]`.
    pub fn limited_mean(&self, limit: f64) -> f64 {
        let at = self.survival.pieces().partition_point(|piece| piece.to <= limit);
        self.areas[at]
            + self
                .survival
                .pieces()
                .get(at)
                .map_or(0.0, |piece| self.weighted(piece.from, limit, |_| 1.0, f64::MAX))
    }

    /// `E[X; X < x]` and `E[X; X ≤ x]`.
    pub fn partial_means(&self, x: f64) -> (f64, f64) {
        let (up_to, tie) =
            (self.limited_mean(x), if self.atoms.is_some() { self.law.between(x, x) } else { 0.0 });
        let through = up_to
            - x * if self.atoms.is_some() { self.law.survival(x) } else { self.survival.at(x) };
        (through - x * tie, through)
    }

    /// `E[of(X)]`.
    pub fn expect(&self, of: impl Fn(f64) -> f64, tolerance: f64) -> f64 {
        if let Some(atoms) = &self.atoms {
            return atoms.iter().map(|&(value, share)| share * of(value)).sum();
        }
        let part = |piece: &crate::curve::Piece| {
            let density = piece.density();
            integrate(|x| of(x) * density.at(x), piece.from, piece.to, tolerance)
        };
        self.survival.pieces().iter().map(part).sum()
    }
}

/// `E[exp(−s X)]` for `s` from 0 to some most.
pub(crate) enum Transform {
    Atoms(Vec<(f64, f64)>),
    Phases(qt_dist::PhaseType),
    /// `∫ exp(−s x) P(X > x) dx`, which is right to about 1e-13 of the mean.
    Copied(Curve),
}

impl Transform {
    /// `uses` is about how often it will be evaluated.
    pub fn new(law: &Law, most: f64, uses: usize) -> Self {
        let direct = match (law.atoms(), law.phase_type()) {
            (Some(atoms), _) => Some((atoms.len(), Self::Atoms(atoms))),
            (_, Some(phases)) => Some((30 + phases.phases().pow(2), Self::Phases(phases))),
            _ => None,
        };
        let copy = |area: &dyn Fn(f64) -> f64| {
            Self::Copied(Curve::between(area, &[0.0, most], 1e-13 * law.mean()))
        };
        match direct {
            Some((cost, direct)) if cost * uses < 10_000_000 || uses < 1000 => direct,
            Some((_, direct)) => copy(&|s| if s > 0.0 { direct.at(s).1 / s } else { law.mean() }),
            None => {
                let measure = Measure::new(law);
                copy(&|s| measure.weighted(0.0, 45.0 / s, |x| (-s * x).exp(), 1e-15 * law.mean()))
            }
        }
    }

    /// The transform and 1 less it, each computed directly where that can be done.
    pub fn at(&self, s: f64) -> (f64, f64) {
        match self {
            Self::Atoms(atoms) => atoms.iter().fold((0.0, 0.0), |(kept, lost), (value, share)| {
                let gone = -(-s * value).exp_m1();
                (
                    kept + share * if gone < 0.9 { 1.0 - gone } else { (-s * value).exp() },
                    lost + share * gone,
                )
            }),
            Self::Phases(law) => {
                let (mut chain, mut times) = (Absorbing::new(law.phases()), law.start().to_vec());
                (chain.rates, chain.exits) = (
                    law.generator().concat(),
                    law.exit_rates().iter().map(|exit| exit + s).collect(),
                );
                chain.factor();
                chain.solve_left(&mut times);
                (dot(&times, law.exit_rates()), s * times.iter().sum::<f64>())
            }
            Self::Copied(area) => ((1.0 - s * area.at(s)).max(0.0), (s * area.at(s)).min(1.0)),
        }
    }
}
