//! The equations at one order, and how far a guess is from meeting them.
//!
//! A *state* is a level and an arrival phase. A guess gives the cumulants `K` of every state. From
//! those follow the departure rates, equation (2) of the derivation; then the probabilities of the
//! states, exactly; then the residuals of the balance, equation (11); and last the drifts, equation
//! (17), which are 0 at a solution.

use std::ops::RangeInclusive;

use qt_dist::numeric::normalise;

use super::balance::{Moments, residuals};
use super::basis::Basis;
use super::cumulants::{Cumulants, Rule};
use super::dirichlet::Dirichlet;
use super::operators::Operators;
use crate::levels::Levels;
use crate::rates::{Rates, by_level};
use crate::vector::{mix, scale};
use crate::window::Window;

/// A state rarer than this, given its level, keeps its guess: its equation is divided by its share.
const LEAST_SHARE: f64 = 1e-100;

/// The equations at one order. A level's `index` is its place in the window.
pub(super) struct Equations<'a> {
    pub rates: &'a Rates,
    pub basis: &'a Basis,
    pub window: Window,
    /// The operators of each service law, by level.
    operators: Vec<Operators>,
    rule: Rule,
    frame: &'a [f64],
    /// For each level, the highest degree that is solved for. The cumulants above it stay as they are.
    degrees: Vec<usize>,
}

/// Cumulants, and all that follows from them. Each list is by state, and then by monomial.
pub(super) struct Guess {
    pub cumulants: Vec<f64>,
    pub levels: Levels,
    /// `exp(−K)`, to degree `order + 1`.
    pub inverses: Vec<f64>,
    /// `R`: the right side of equation (11), over the state's probability.
    pub residuals: Vec<f64>,
    /// `F = exp(−K) R`, equation (17): the rate of change of the cumulants.
    pub drifts: Vec<f64>,
    /// The length of the scaled drifts.
    pub norm: f64,
}

/// The flows of probability into a level, in units of that level's probability.
pub(super) struct Flows {
    /// Through each channel, from below.
    pub rising: Vec<f64>,
    /// `p(n + 1) / p(n)` times the share of its departures that fall; 0 at the top.
    pub above: f64,
}

impl Flows {
    pub fn new(channels: usize) -> Self {
        Self { rising: vec![0.0; channels], above: 0.0 }
    }
}

impl<'a> Equations<'a> {
    /// The equations for these cumulants. Levels that are not `linked` stay at order 1.
    pub fn new(rates: &'a Rates, cumulants: &'a Cumulants, linked: &RangeInclusive<usize>) -> Self {
        let Cumulants { rule, window, .. } = *cumulants;
        let basis = &*cumulants.basis;
        let frame = &cumulants.frame;

        let degree = |level| {
            let order = if linked.contains(&level) { basis.order } else { 1 };
            order.min(rates.busy(level))
        };
        let degrees = window.levels().map(degree).collect();
        let operators =
            rates.services.iter().map(|service| Operators::new(basis, service, frame)).collect();

        Self { rates, basis, window, operators, rule, frame, degrees }
    }

    #[inline]
    pub fn operators(&self, level: usize) -> &Operators {
        by_level(&self.operators, level)
    }

    /// What gives a level's next cumulant, unless that is 0 or plays no part.
    #[inline]
    pub fn dirichlet(&self, index: usize) -> Option<Dirichlet<'_>> {
        let level = self.window.lowest + index;
        let order = self.basis.order;
        let applies = self.rule == Rule::Dirichlet
            && self.degrees[index] == order
            && self.rates.busy(level) > order;
        if !applies {
            return None;
        }

        let exits = &self.rates.service(level).exits;
        Some(Dirichlet { basis: self.basis, frame: self.frame, first_is_slow: exits[0] < exits[1] })
    }

    /// How many terms, the constant among them, are solved for in a state that has this share of its
    /// level.
    #[inline]
    pub fn solved_terms(&self, index: usize, share: f64) -> usize {
        if share > LEAST_SHARE { self.basis.counts[self.degrees[index]] } else { 0 }
    }

    /// Sets to 0 the cumulants of each level that are above the degree solved for there.
    pub fn clear_unsolved(&self, cumulants: &mut [f64]) {
        let size = self.basis.size();
        let levels = cumulants.chunks_mut(size * self.rates.arrival_phases);

        for (states, &degree) in levels.zip(&self.degrees) {
            for state in states.chunks_mut(size) {
                state[self.basis.counts[degree]..].fill(0.0);
            }
        }
    }

    /// What brings each unknown of a level to a size near 1: with `k` busy servers, a cumulant of
    /// degree `q ≥ 2` counts as large at `k^(−q/2)`. A cumulant is its coefficient in `K` times the
    /// factorials of its monomial's powers.
    pub fn scales(&self, level: usize, scales: &mut [f64]) {
        let Basis { order, counts, factorials, .. } = self.basis;
        let root = (self.rates.busy(level).max(1) as f64).sqrt();

        let mut power = 1.0;
        for (degree, ends) in (1..).zip(counts[..=*order].windows(2)) {
            power *= root;
            let factor = if degree == 1 { 1.0 } else { power };

            let terms = ends[0]..ends[1];
            for (scale, factorial) in scales[terms.clone()].iter_mut().zip(&factorials[terms]) {
                *scale = factorial * factor;
            }
        }
    }

    /// The flows into a level, by equation (1): as much rises into it as falls out of it.
    #[inline]
    pub fn flows(&self, levels: &Levels, index: usize, flows: &mut Flows) {
        let phases = self.rates.arrival_phases;
        let level = self.window.lowest + index;

        flows.rising.fill(0.0);
        if index > 0 {
            let shares_below = &levels.shares[(index - 1) * phases..][..phases];
            mix(shares_below, &self.rates.arrivals(level - 1).to_channel, &mut flows.rising);
            normalise(&mut flows.rising);
            scale(levels.departures[index] * self.window.falls(level), &mut flows.rising);
        }

        flows.above = match levels.departures.get(index + 1) {
            Some(departures_above) => levels.arrivals[index] / departures_above,
            None => 0.0,
        };
    }

    /// The probabilities that follow from the cumulants, through equations (2) and (3). None if a
    /// departure rate is not positive.
    pub fn levels(&self, cumulants: &[f64]) -> Option<Levels> {
        let rates = self.rates;
        let mut states = cumulants.chunks_exact(self.basis.size());
        let mut departures = Vec::with_capacity(states.len());

        for level in self.window.levels() {
            let serving = rates.service_speed(level) * rates.busy(level) as f64;
            let operators = self.operators(level);
            let rate = |state| serving * operators.completion_rate(state) + rates.abandoning(level);
            departures.extend(states.by_ref().take(rates.arrival_phases).map(rate));
        }
        Levels::solve_by_state(rates, self.window, &departures)
    }

    /// None if the cumulants give no probabilities, or their residuals overflow.
    pub fn evaluate(&self, cumulants: Vec<f64>) -> Option<Guess> {
        let levels = self.levels(&cumulants)?;
        let moments = Moments::new(self, &cumulants);
        let residuals = residuals(self, &levels, &moments);

        // The drifts take over the space of `g`, which has served.
        let Moments { inverses, completing: drifts, .. } = moments;
        let mut guess = Guess { cumulants, levels, inverses, residuals, drifts, norm: 0.0 };
        self.find_drifts(&mut guess);

        guess.norm.is_finite().then_some(guess)
    }

    /// Equation (17), and the length of the drifts in the time between two events of their level.
    fn find_drifts(&self, guess: &mut Guess) {
        let Guess { levels, inverses, residuals, drifts, .. } = guess;
        let size = self.basis.size();
        let phases = self.rates.arrival_phases;
        let mut scales = vec![0.0; size];
        let mut squares = 0.0;

        drifts.fill(0.0);
        for (index, level) in self.window.levels().enumerate() {
            self.scales(level, &mut scales);
            let event_gap = 1.0 / (levels.arrivals[index] + levels.departures[index]);

            for state in index * phases..(index + 1) * phases {
                let drift =
                    &mut drifts[state * size..][..self.solved_terms(index, levels.shares[state])];
                let inverse = &inverses[state * self.basis.full_size()..];
                self.basis.multiply(inverse, &residuals[state * size..], drift);

                let scaled =
                    drift.iter().zip(&scales).map(|(drift, scale)| drift * scale * event_gap);
                squares += scaled.map(|drift| drift.powi(2)).sum::<f64>();
            }
        }
        guess.norm = squares.sqrt();
    }
}
