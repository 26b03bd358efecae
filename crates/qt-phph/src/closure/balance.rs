//! The balance equations of the moments, and how far a guess is from meeting them.

use qt_dist::numeric::normalise;

use super::basis::Basis;
use super::dirichlet::Dirichlet;
use super::newton::Rule;
use super::operators::Operators;
use crate::levels::{Levels, mix};
use crate::rates::{Rates, by_level};
use crate::window::Window;

/// A state rarer than this, given its level, keeps its guess.
const UNSEEN: f64 = 1e-100;

/// The equations at one order. A state is a level and an arrival phase.
pub(super) struct Equations<'a> {
    pub rates: &'a Rates,
    pub basis: &'a Basis,
    pub operators: Vec<Operators>,
    pub rule: Rule,
    pub frame: &'a [f64],
    pub window: Window,
    /// For each level, the highest degree that is solved for. The cumulants above it stay as they are.
    pub degrees: Vec<usize>,
}

/// A guess, with the probabilities that follow from it exactly, and its residuals.
pub(super) struct Point {
    pub cumulants: Vec<f64>,
    pub levels: Levels,
    /// `exp(−K)` of each state.
    pub inverses: Vec<f64>,
    /// Each state's net inflow of moments, over its probability.
    pub residuals: Vec<f64>,
    /// The same times `exp(−K)`: the rate of change of the cumulants.
    pub drifts: Vec<f64>,
    pub norm: f64,
}

/// The probability flows into a level, in units of that level's probability.
pub(super) struct Flows {
    /// Through each channel, from below.
    pub rising: Vec<f64>,
    /// `p(n + 1) / p(n)` times the share of its departures that fall; 0 at the top.
    pub above: f64,
}

impl Equations<'_> {
    #[inline]
    pub fn operators(&self, level: usize) -> &Operators {
        by_level(&self.operators, level)
    }

    /// What gives a level's next cumulant, unless that is 0 or plays no part.
    #[inline]
    pub fn dirichlet(&self, index: usize) -> Option<Dirichlet<'_>> {
        let (level, order) = (self.window.lowest + index, self.basis.order);
        (self.rule == Rule::Dirichlet
            && self.degrees[index] == order
            && self.rates.busy(level) > order)
            .then(|| {
                let exits = &self.rates.service(level).0.exits;
                Dirichlet {
                    basis: self.basis,
                    frame: self.frame,
                    first_is_slow: exits[0] < exits[1],
                }
            })
    }

    /// How many of a state's unknowns are solved for.
    #[inline]
    pub fn solved(&self, index: usize, share: f64) -> usize {
        if share > UNSEEN { self.basis.counts[self.degrees[index]] } else { 0 }
    }

    /// What brings each unknown of a level to a size near 1: a cumulant of degree `q` is of order
    /// `k^(−q/2)` for `k` busy servers.
    pub fn scales(&self, level: usize, scales: &mut [f64]) {
        let (root, mut power) = ((self.rates.busy(level).max(1) as f64).sqrt(), 1.0);
        for (degree, ends) in self.basis.counts[..=self.basis.order].windows(2).enumerate() {
            power *= root;
            let each = scales.iter_mut().zip(&self.basis.factorials).take(ends[1]).skip(ends[0]);
            each.for_each(|(scale, factorial)| {
                *scale = factorial * if degree == 0 { 1.0 } else { power }
            });
        }
    }

    #[inline]
    pub fn flows(&self, levels: &Levels, index: usize, flows: &mut Flows) {
        let (phases, level) = (self.rates.arrival_phases, self.window.lowest + index);
        flows.rising.fill(0.0);
        if index > 0 {
            let below = &levels.shares[(index - 1) * phases..][..phases];
            mix(below, &self.rates.arrivals(level - 1).0.to_channel, &mut flows.rising);
            normalise(&mut flows.rising);
            let total = levels.departures[index] * self.window.falls(level);
            flows.rising.iter_mut().for_each(|flow| *flow *= total);
        }
        flows.above =
            levels.departures.get(index + 1).map_or(0.0, |rate| levels.arrivals[index] / rate);
    }

    /// The probabilities that follow from a guess. None if a departure rate is not positive.
    pub fn settle(&self, cumulants: &[f64]) -> Option<Levels> {
        let (rates, mut states) = (self.rates, cumulants.chunks_exact(self.basis.size()));
        let mut down = Vec::with_capacity(states.len());
        for level in self.window.levels() {
            let (serving, operators) =
                (rates.service(level).1 * rates.busy(level) as f64, self.operators(level));
            let rate = |state| serving * operators.completion_rate(state) + rates.abandoning(level);
            down.extend(states.by_ref().take(rates.arrival_phases).map(rate));
        }
        Levels::settle(rates, self.window, &down)
    }

    /// None if the guess does not settle, or its residuals overflow.
    pub fn evaluate(&self, cumulants: Vec<f64>) -> Option<Point> {
        let levels = self.settle(&cumulants)?;
        let (rates, size, full) = (self.rates, self.basis.size(), self.basis.monomials.len());
        let (phases, states) = (rates.arrival_phases, cumulants.len() / size);
        let (mut moments, mut inverses) = (vec![0.0; states * size], vec![0.0; states * full]);
        let (mut completing, mut all) = (vec![0.0; states * size], vec![0.0; full]);
        for (index, level) in self.window.levels().enumerate() {
            let (speed, dirichlet) = (rates.service(level).1, self.dirichlet(index));
            for state in index * phases..(index + 1) * phases {
                let own = state * size..(state + 1) * size;
                let inverse = &mut inverses[state * full..][..full];
                self.basis.exponentials(&cumulants[own.clone()], &mut all, inverse);
                if let Some(dirichlet) = &dirichlet {
                    dirichlet.close(&cumulants[own.clone()], &mut all, inverse);
                }
                self.operators(level).complete.add(speed, &all, &mut completing[own.clone()]);
                moments[own].copy_from_slice(&all[..size]);
            }
        }
        let residuals = self.residuals(&levels, &moments, &completing);
        let (mut drifts, mut norm, mut scales) = (completing, 0.0, vec![0.0; size]);
        drifts.fill(0.0);
        for (index, level) in self.window.levels().enumerate() {
            self.scales(level, &mut scales);
            let pace = 1.0 / (levels.arrivals[index] + levels.departures[index]);
            for state in index * phases..(index + 1) * phases {
                let drift = &mut drifts[state * size..][..self.solved(index, levels.shares[state])];
                self.basis.multiply(&inverses[state * full..], &residuals[state * size..], drift);
                norm += drift
                    .iter()
                    .zip(&scales)
                    .map(|(drift, scale)| (drift * scale * pace).powi(2))
                    .sum::<f64>();
            }
        }
        norm.is_finite().then(|| Point {
            cumulants,
            levels,
            inverses,
            residuals,
            drifts,
            norm: norm.sqrt(),
        })
    }

    fn residuals(&self, levels: &Levels, moments: &[f64], completing: &[f64]) -> Vec<f64> {
        let (rates, size) = (self.rates, self.basis.size());
        let (phases, channels) = (rates.arrival_phases, rates.channels);
        let mut residuals = vec![0.0; moments.len()];
        let mut flows = Flows { rising: vec![0.0; channels], above: 0.0 };
        // The moments that arrivals carry through each channel, out of the level below and this one.
        let (mut entering, mut leaving) = (vec![0.0; channels * size], vec![0.0; channels * size]);
        let mut carried = vec![0.0; size];
        let of = |state: usize| &moments[state * size..][..size];
        for (index, level) in self.window.levels().enumerate() {
            let ((process, speed), operators) = (rates.arrivals(level), self.operators(level));
            let (busy, first) = (rates.busy(level) as f64, index * phases);
            self.flows(levels, index, &mut flows);
            std::mem::swap(&mut entering, &mut leaving);
            leaving.fill(0.0);
            for (state, row) in (first..).zip(process.to_channel.chunks_exact(channels)) {
                for (rate, sum) in row.iter().zip(leaving.chunks_exact_mut(size)) {
                    add(speed * rate * levels.shares[state], of(state), sum);
                }
            }
            for (channel, flow) in entering.chunks_exact_mut(size).zip(&flows.rising) {
                let scale = if channel[0] > 0.0 { flow / channel[0] } else { 0.0 };
                channel.iter_mut().for_each(|moment| *moment *= scale);
                if index > 0 && level <= rates.servers {
                    carried.copy_from_slice(channel);
                    operators.restart.add(1.0 / busy, &carried, channel);
                }
            }
            let falls = self.window.falls(level);
            for (phase, state) in (first..first + phases).enumerate() {
                if self.solved(index, levels.shares[state]) <= 1 {
                    continue;
                }
                let (sum, rarity) =
                    (&mut residuals[state * size..][..size], 1.0 / levels.shares[state]);
                let ending = &completing[state * size..][..size];
                add(
                    -speed * process.leaving[phase] - falls * rates.abandoning(level),
                    of(state),
                    sum,
                );
                operators.progress.add(rates.service(level).1, of(state), sum);
                add(-falls * busy, ending, sum);
                operators.others.add(1.0, ending, sum);
                if falls < 1.0 {
                    operators.restart.add(1.0 - falls, ending, sum);
                }
                for &(from, rate) in &process.inflows[phase] {
                    add(speed * rate * levels.shares[first + from] * rarity, of(first + from), sum);
                }
                let below = &rates.arrivals(level.saturating_sub(1)).0.from_channel;
                for channel in 0..channels {
                    add(below[channel * phases + phase] * rarity, &entering[channel * size..], sum);
                    if level == self.window.highest {
                        add(
                            process.from_channel[channel * phases + phase] * rarity,
                            &leaving[channel * size..],
                            sum,
                        );
                    }
                }
                if level < self.window.highest {
                    let weight = flows.above * levels.shares[state + phases] * rarity;
                    let ending = &completing[(state + phases) * size..][..size];
                    add(weight * rates.busy(level + 1) as f64, ending, sum);
                    if level >= rates.servers {
                        operators.restart.add(weight, ending, sum);
                        add(weight * rates.abandoning(level + 1), of(state + phases), sum);
                    }
                }
                // The probabilities balance exactly. What is left there is rounding.
                let rounding = sum[0];
                add(-rounding, of(state), sum);
            }
        }
        residuals
    }
}

#[inline]
pub(super) fn add(scale: f64, terms: &[f64], sum: &mut [f64]) {
    if scale != 0.0 {
        sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += scale * term);
    }
}
