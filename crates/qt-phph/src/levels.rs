//! The chain of (level, arrival phase), solved exactly for given departure rates.
//!
//! This is the Ph/M/c/N recurrence, widened to correlated arrivals and to departure rates that
//! depend on the arrival phase. It only adds and multiplies positive numbers, so it is stable.

use qt_analytic::BirthDeath;
use qt_dist::numeric::{Absorbing, dot, normalise};

use crate::Error;
use crate::rates::{Arrivals, Rates};
use crate::window::Window;

/// The conditional laws and rates of each level of a window.
#[derive(Debug, Clone)]
pub(crate) struct Levels {
    pub window: Window,
    /// `P(arrival phase | level)`, by level and then phase.
    pub shares: Vec<f64>,
    /// `w(n)`.
    pub arrivals: Vec<f64>,
    /// `u(n)`.
    pub departures: Vec<f64>,
}

impl Levels {
    /// The solution if service were exponential, with `departures(level)` as its rates.
    pub fn plain(
        rates: &Rates,
        window: Window,
        departures: impl Fn(usize) -> f64,
    ) -> Result<Self, Error> {
        let each = |level| std::iter::repeat_n(departures(level), rates.arrival_phases);
        let down: Vec<f64> = window.levels().flat_map(each).collect();
        Self::settle(rates, window, &down)
            .ok_or_else(|| Error::NoConvergence("the recurrence".into()))
    }

    /// `down` holds the departure rate of each level and arrival phase. None if one is not positive.
    pub fn settle(rates: &Rates, window: Window, down: &[f64]) -> Option<Self> {
        let (phases, channels) = (rates.arrival_phases, rates.channels);
        if !down[phases..].iter().all(|&rate| rate > 0.0 && rate.is_finite()) {
            return None;
        }
        let times = sojourns(rates, window, down)?;
        let mut shares = vec![0.0; down.len()];
        let (mut arrivals, mut departures) = (Vec::new(), Vec::new());
        let mut flows = vec![0.0; channels];
        flows[0] = 1.0;
        let rows = shares.chunks_mut(phases).zip(down.chunks(phases));
        for (((shares, down), times), level) in
            rows.zip(times.chunks(channels * phases)).zip(window.levels())
        {
            mix(&flows, times, shares);
            if !normalise(shares).is_normal() {
                return None;
            }
            let (process, speed) = rates.arrivals(level);
            arrivals.push(speed * dot(shares, &process.rates));
            departures.push(dot(shares, down));
            flows.fill(0.0);
            mix(shares, &process.to_channel, &mut flows);
            normalise(&mut flows);
        }
        Some(Self { window, shares, arrivals, departures })
    }

    pub fn law(&self) -> Result<BirthDeath, Error> {
        let Window { lowest, top, .. } = self.window;
        Ok(BirthDeath::window(lowest, self.arrivals.clone(), &self.departures, top)?)
    }
}

/// Adds `weights · rows` to `sum`.
#[inline]
pub(crate) fn mix(weights: &[f64], rows: &[f64], sum: &mut [f64]) {
    for (weight, row) in weights.iter().zip(rows.chunks_exact(sum.len())) {
        sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += weight * entry);
    }
}

/// For each level and each channel into it, the time in each phase there before the level below is
/// reached. The lowest level has none below, and holds its stationary law as its first row.
fn sojourns(rates: &Rates, window: Window, down: &[f64]) -> Option<Vec<f64>> {
    let (phases, channels) = (rates.arrival_phases, rates.channels);
    let mut times = vec![0.0; down.len() * channels];
    // The phase in which an arrival through each channel comes back to the level that it left.
    let mut returns = rates.arrivals(window.highest).0.from_channel.clone();
    let mut visit = Visit {
        chain: Absorbing::new(if rates.acyclic { 0 } else { phases }),
        stays: vec![0.0; phases],
    };
    let (mut again, mut rises) = (Absorbing::new(channels), vec![0.0; channels]);
    let mut leave = vec![0.0; phases];
    for (index, times) in times.chunks_mut(channels * phases).enumerate().rev() {
        let level = window.lowest + index;
        let (process, speed) = rates.arrivals(level);
        let falls = window.falls(level);
        leave
            .iter_mut()
            .zip(&down[index * phases..])
            .for_each(|(leave, down)| *leave = falls * down);
        visit.prepare(process, speed, &leave)?;
        again.rates.fill(0.0);
        for (channel, row) in returns.chunks_mut(phases).enumerate() {
            visit.spend(process, speed, row);
            mix(row, &process.to_channel, &mut again.rates[channel * channels..][..channels]);
            again.exits[channel] = dot(row, &leave) + 1e-290;
        }
        again.rates.iter_mut().for_each(|chance| *chance *= speed);
        if index == 0 {
            again.stationary(&mut rises);
            mix(&rises, &returns, &mut times[..phases]);
            break;
        }
        again.factor().then_some(())?;
        times.copy_from_slice(&rates.arrivals(level - 1).0.from_channel);
        for row in times.chunks_mut(phases) {
            visit.spend(process, speed, row);
            rises.fill(0.0);
            mix(row, &process.to_channel, &mut rises);
            rises.iter_mut().for_each(|chance| *chance *= speed);
            again.solve_left(&mut rises);
            mix(&rises, &returns, row);
        }
        for (back, row) in returns.chunks_mut(phases).zip(times.chunks(phases)) {
            for phase in 0..phases {
                let chance = row[phase] * leave[phase];
                back[phase] = if chance > 1e-200 { chance } else { 0.0 };
            }
        }
    }
    Some(times)
}

/// One stay at a level, which ends with an arrival or a departure.
struct Visit {
    /// Empty where the phases are acyclic, and `stays` is enough.
    chain: Absorbing,
    stays: Vec<f64>,
}

impl Visit {
    fn prepare(&mut self, process: &Arrivals, speed: f64, leave: &[f64]) -> Option<()> {
        if self.chain.exits.is_empty() {
            for ((stay, leaving), leave) in self.stays.iter_mut().zip(&process.leaving).zip(leave) {
                *stay = 1.0 / (speed * leaving + leave);
            }
            return Some(());
        }
        self.chain.rates.fill(0.0);
        for (to, inflows) in process.inflows.iter().enumerate() {
            self.chain.exits[to] = speed * process.rates[to] + leave[to];
            for &(from, rate) in inflows {
                self.chain.rates[from * leave.len() + to] = speed * rate;
            }
        }
        self.chain.factor().then_some(())
    }

    /// Turns the law of the first phase into the mean time in each.
    #[inline]
    fn spend(&self, process: &Arrivals, speed: f64, law: &mut [f64]) {
        if !self.chain.exits.is_empty() {
            return self.chain.solve_left(law);
        }
        for (to, inflows) in process.inflows.iter().enumerate() {
            let inflow: f64 = inflows.iter().map(|&(from, rate)| law[from] * rate).sum();
            law[to] = (law[to] + speed * inflow) * self.stays[to];
        }
    }
}
