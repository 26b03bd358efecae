//! A phase-type service law `(σ, S)`, held as rates that are all positive.

use qt_dist::PhaseType;
use qt_dist::numeric::dot;

use super::pick;
use crate::vector::scale;

#[derive(Debug, Clone)]
pub(crate) struct Service {
    /// `σ`: the law of the first phase.
    pub start: Vec<f64>,
    /// Rates between phases, by rows, with a zero diagonal.
    pub moves: Vec<f64>,
    /// `s`: each phase's rate of completion.
    pub exits: Vec<f64>,
    /// The phase law of a server that has long been busy.
    pub equilibrium: Vec<f64>,
    pub mean: f64,
}

impl Service {
    /// The law on these of its phases.
    pub(super) fn new(law: &PhaseType, phases: &[usize]) -> Self {
        let picked = |all: &[f64]| phases.iter().map(|&phase| all[phase]).collect::<Vec<f64>>();
        let exits = picked(law.exit_rates());
        let equilibrium = picked(&law.equilibrium());
        let mean = 1.0 / dot(&equilibrium, &exits);

        let mut moves = pick(&law.generator(), phases);
        for diagonal in moves.iter_mut().step_by(phases.len() + 1) {
            *diagonal = 0.0;
        }

        Self { start: picked(law.start()), moves, exits, equilibrium, mean }
    }

    /// The rates from one phase to each of the others.
    #[inline]
    pub fn moves_from(&self, phase: usize) -> &[f64] {
        &self.moves[phase * self.exits.len()..][..self.exits.len()]
    }

    /// `S[from][to]`, diagonal included.
    pub fn generator(&self, from: usize, to: usize) -> f64 {
        let moves = self.moves_from(from);
        if from == to { -self.exits[from] - moves.iter().sum::<f64>() } else { moves[to] }
    }

    /// Keeps this share of the law. The rest is exponential: it starts in equilibrium, stays in its
    /// phase, and completes at one rate from all. The mean and the equilibrium stay as they are.
    pub(super) fn blend(&mut self, real: f64) {
        scale(real, &mut self.moves);
        for phase in 0..self.exits.len() {
            self.start[phase] += (1.0 - real) * (self.equilibrium[phase] - self.start[phase]);
            self.exits[phase] += (1.0 - real) * (1.0 / self.mean - self.exits[phase]);
        }
    }
}

/// The phases that are entered, the most common last: the closure leaves that one implied.
pub(super) fn phase_order(laws: &[PhaseType]) -> Vec<usize> {
    let size = laws[0].phases();
    let mut shares = vec![0.0; size];
    for law in laws {
        for (sum, share) in shares.iter_mut().zip(law.equilibrium()) {
            *sum += share;
        }
    }

    // A phase entered under one level's law may lead on under another's.
    let may_be_entered = |phase: &usize| shares[*phase] > 0.0 || laws.len() > 1;
    let mut order: Vec<usize> = (0..size).filter(may_be_entered).collect();
    order.sort_by(|&one, &other| shares[one].total_cmp(&shares[other]));
    order
}
