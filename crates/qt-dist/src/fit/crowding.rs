//! How crowded arrivals are over several time scales, in a log and in a model.
//!
//! Each arrival sees `X = Σ exp(−age / scale)` over those before it: a count of recent arrivals that
//! fades smoothly. The level that `X` reaches in busy moments is what servers must cope with.

use super::Summary;
use super::hidden::Hidden;
use crate::numeric::{Absorbing, dot};

/// A log's crowding at several scales, each with the weight that it has in a fit.
pub(super) struct Crowding(Vec<(f64, [f64; 3], f64)>);

/// How far ordinary, busy and very busy moments lie above the mean count `scale`, from the first
/// three moments of `X`. The last has Cornish and Fisher's term for skew.
fn excess([first, second, third]: [f64; 3], scale: f64) -> [f64; 3] {
    let variance = (second - first * first).max(0.0);
    // Each of those arrivals is still present only by chance, which adds its own spread.
    let (spread, skew) = (variance + first / 2.0, third - first * (3.0 * variance + first * first));
    let (shift, deviation) = (1.0 + first - scale, spread.sqrt());
    let lean = (skew / spread.max(1e-9)).max(-deviation);
    [shift + 0.5 * deviation, shift + 1.5 * deviation, shift + 2.5 * deviation + lean]
        .map(|excess| excess.max(0.1))
}

/// The mean duration in each `stretch` of requests, over the mean of all: as much of its movement as
/// is more than chance. So it is 1 throughout for independent durations.
pub(super) fn drift(
    durations: impl Iterator<Item = f64>,
    summary: &Summary,
    stretch: usize,
) -> Vec<f64> {
    let mut gaps = vec![0.0; summary.count.div_ceil(stretch)];
    durations.enumerate().for_each(|(index, duration)| {
        gaps[index / stretch] += (duration / summary.mean - 1.0) / stretch as f64
    });
    // Chance in one stretch says nothing of the next, but a drift does.
    let (shared, own) = (dot(&gaps, &gaps[1..]), dot(&gaps, &gaps));
    let is_real = shared > 3.0 * own / (gaps.len() as f64).sqrt();
    let kept = if is_real {
        (1.0 - summary.cv.powi(2) * gaps.len() as f64 / stretch as f64 / own).max(0.0)
    } else {
        0.0
    };
    gaps.iter().map(|gap| 1.0 + kept * gap).collect()
}

impl Crowding {
    /// Gaps and `focus` are in mean gaps. Scales near the focus count most, and those far below it
    /// hardly at all, since a queue smooths them away. Each arrival counts for its `weight`.
    pub fn new(
        gaps: impl Iterator<Item = f64> + Clone + Sync,
        count: usize,
        focus: Option<f64>,
        weight: impl Fn(usize) -> f64 + Sync,
    ) -> Self {
        let longest = (count as f64 / 30.0).clamp(1.0, 2e4);
        let centre = focus.map(|focus| focus.clamp(0.5, longest));
        let scales: Vec<f64> = (-20..20)
            .map(|power| centre.unwrap_or(1.0) * 2.5_f64.powi(power))
            .filter(|scale| (0.19..=longest).contains(scale))
            .collect();
        let measure = |&scale: &f64| {
            let (mut seen, mut sums, mut counted) = (scale, [0.0; 3], 0.0);
            for (index, gap) in gaps.clone().enumerate() {
                seen = (seen + weight(index)) * (-gap / scale).exp();
                if index as f64 >= scale.min(count as f64 - 1.0) {
                    (sums, counted) = (
                        [sums[0] + seen, sums[1] + seen * seen, sums[2] + seen * seen * seen],
                        counted + 1.0,
                    );
                }
            }
            let apart = centre.map_or(0.0, |centre| (scale / centre).ln());
            let near =
                (-apart * apart).exp().max(if apart > 0.0 { 0.3 / (1.0 + apart) } else { 1e-3 });
            // A long scale has few independent stretches to go by.
            (
                scale,
                excess(sums.map(|sum| sum / counted), scale),
                near / (1.0 + 1000.0 * scale / count as f64),
            )
        };
        Self(crate::parallel::map(scales.iter(), measure))
    }

    /// The weighted mean square of the logarithm of the model's crowding over the log's.
    pub fn misfit(&self, model: &Hidden) -> f64 {
        let miss = |&(scale, seen, weight): &(f64, [f64; 3], f64)| {
            excess(moments(model, scale), scale)
                .iter()
                .zip(seen)
                .map(|(own, seen)| weight / 3.0 * (own / seen).ln().powi(2))
                .sum::<f64>()
        };
        self.0.iter().map(miss).sum::<f64>() / self.0.iter().map(|entry| entry.2).sum::<f64>()
    }
}

/// The moments of `X`, from `X′ = (X + 1) exp(−gap / scale)` in the steady state.
fn moments(model: &Hidden, scale: f64) -> [f64; 3] {
    let count = model.states.len();
    // For each power, the mean of `X` to it with each state of the next gap.
    let mut powers: Vec<Vec<f64>> =
        vec![model.states.iter().map(|state| state.probability).collect()];
    for binomials in [&[1.0][..], &[1.0, 2.0], &[1.0, 3.0, 3.0]] {
        let (mut chain, mut sums) = (Absorbing::new(count), vec![0.0; count]);
        for (from, state) in model.states.iter().enumerate() {
            let fading =
                -(state.phases as f64) * (powers.len() as f64 / (scale * state.rate)).ln_1p();
            let lower: f64 =
                binomials.iter().zip(&powers).map(|(ways, power)| ways * power[from]).sum();
            chain.exits[from] = -fading.exp_m1();
            for (to, sum) in sums.iter_mut().enumerate() {
                chain.rates[from * count + to] = fading.exp() * model.moves[from * count + to];
                *sum += lower * chain.rates[from * count + to];
            }
        }
        chain.factor();
        chain.solve_left(&mut sums);
        powers.push(sums);
    }
    [1, 2, 3].map(|power| powers[power].iter().sum())
}
