//! How crowded arrivals are over several time scales, in a log and in a model.
//!
//! Each arrival sees `X = Σ exp(−age / scale)` over those before it: a count of recent arrivals
//! that fades smoothly. The level that `X` reaches in busy moments is what servers must cope with.
//! All times here are in mean gaps.

use super::hidden::Hidden;
use crate::numeric::Absorbing;

/// Each time scale is this many times the one before.
const SCALE_RATIO: f64 = 2.5;

/// This many such steps either way from the focus reach past both of the limits below.
const SCALE_STEPS: i32 = 20;

/// The limits of the scales, and the least focus.
const SHORTEST_SCALE: f64 = 0.19;
const LONGEST_SCALE: f64 = 2e4;
const SHORTEST_FOCUS: f64 = 0.5;

/// A scale is measured only if the log is this many times as long.
const LEAST_STRETCHES: f64 = 30.0;

/// A scale counts half if the log is only this many times as long: it has few stretches to go by.
const HALF_WEIGHT_STRETCHES: f64 = 1000.0;

/// Scales above the focus keep about this weight, which fades only slowly.
const WEIGHT_ABOVE_FOCUS: f64 = 0.3;

/// Scales far below the focus hardly count, since a queue smooths them away.
const WEIGHT_BELOW_FOCUS: f64 = 1e-3;

/// How many standard deviations above the mean the ordinary, busy and very busy moments lie.
const ORDINARY: f64 = 0.5;
const BUSY: f64 = 1.5;
const VERY_BUSY: f64 = 2.5;

/// The least excess, since two of them are compared by the logarithm of their ratio.
const LEAST_EXCESS: f64 = 0.1;

/// Stands in for a variance of 0, where that would be divided by.
const LEAST_VARIANCE: f64 = 1e-9;

/// A log's crowding at several scales.
pub(super) struct Crowding {
    scales: Vec<AtScale>,
}

struct AtScale {
    scale: f64,
    /// What [`Moments::excesses`] gives for the log.
    excesses: [f64; 3],
    /// How much this scale counts in a fit.
    weight: f64,
}

impl Crowding {
    /// Of `count` gaps, where each arrival counts for its `work`. Scales near `focus` count most.
    pub fn new(
        gaps: impl Iterator<Item = f64> + Clone + Sync,
        count: usize,
        focus: Option<f64>,
        work: impl Fn(usize) -> f64 + Sync,
    ) -> Self {
        let longest = (count as f64 / LEAST_STRETCHES).clamp(1.0, LONGEST_SCALE);
        let focus = focus.map(|focus| focus.clamp(SHORTEST_FOCUS, longest));
        let scales = (-SCALE_STEPS..SCALE_STEPS)
            .map(|step| focus.unwrap_or(1.0) * SCALE_RATIO.powi(step))
            .filter(|scale| (SHORTEST_SCALE..=longest).contains(scale));

        let measure = |scale: f64| AtScale {
            scale,
            excesses: Moments::of_log(gaps.clone(), count, &work, scale).excesses(scale),
            weight: nearness(scale, focus) / (1.0 + HALF_WEIGHT_STRETCHES * scale / count as f64),
        };
        Self { scales: crate::parallel::map(scales, measure) }
    }

    /// The weighted mean square of the logarithm of the model's crowding over the log's.
    pub fn misfit(&self, model: &Hidden) -> f64 {
        let total_weight: f64 = self.scales.iter().map(|at_scale| at_scale.weight).sum();
        self.scales.iter().map(|at_scale| at_scale.misfit(model)).sum::<f64>() / total_weight
    }
}

impl AtScale {
    /// This scale's weight, times the mean square over its three excesses.
    fn misfit(&self, model: &Hidden) -> f64 {
        let modelled = Moments::of_model(model, self.scale).excesses(self.scale);
        let part =
            |(modelled, seen): (&f64, f64)| self.weight / 3.0 * (modelled / seen).ln().powi(2);
        modelled.iter().zip(self.excesses).map(part).sum()
    }
}

/// 1 at the focus, or where there is none, and less further from it.
fn nearness(scale: f64, focus: Option<f64>) -> f64 {
    let distance = focus.map_or(0.0, |focus| (scale / focus).ln());
    let least =
        if distance > 0.0 { WEIGHT_ABOVE_FOCUS / (1.0 + distance) } else { WEIGHT_BELOW_FOCUS };
    (-distance * distance).exp().max(least)
}

/// The raw moments of `X`, as arrivals see it.
#[derive(Default)]
struct Moments {
    first: f64,
    second: f64,
    third: f64,
}

impl Moments {
    fn of_log(
        gaps: impl Iterator<Item = f64>,
        count: usize,
        work: impl Fn(usize) -> f64,
        scale: f64,
    ) -> Self {
        // `X` starts at a guess, so the arrivals of the first stretch are not counted.
        let warm_up = scale.min(count as f64 - 1.0);
        let mut recent = scale;
        let mut sums = Self::default();
        let mut counted = 0.0;

        for (index, gap) in gaps.enumerate() {
            recent = (recent + work(index)) * (-gap / scale).exp();
            if index as f64 >= warm_up {
                sums.first += recent;
                sums.second += recent * recent;
                sums.third += recent * recent * recent;
                counted += 1.0;
            }
        }

        Self {
            first: sums.first / counted,
            second: sums.second / counted,
            third: sums.third / counted,
        }
    }

    /// From `X′ = (X + 1) exp(−gap / scale)` in the steady state.
    ///
    /// By the binomial theorem, each power of `X′` is linear in that power of `X` and the lower
    /// ones.
    fn of_model(model: &Hidden, scale: f64) -> Self {
        let zeroth: Vec<f64> = model.states.iter().map(|state| state.probability).collect();
        let first = steady_power(model, scale, 1.0, |state| zeroth[state]);
        let second = steady_power(model, scale, 2.0, |state| zeroth[state] + 2.0 * first[state]);
        let third = steady_power(model, scale, 3.0, |state| {
            zeroth[state] + 3.0 * first[state] + 3.0 * second[state]
        });

        Self { first: first.iter().sum(), second: second.iter().sum(), third: third.iter().sum() }
    }

    /// How far ordinary, busy and very busy moments lie above the mean count, which is `scale`.
    /// The last has Cornish and Fisher's term for skew, whose factor `(z² − 1) / 6` is taken as 1.
    fn excesses(&self, scale: f64) -> [f64; 3] {
        let Self { first, second, third } = *self;
        let own_variance = (second - first * first).max(0.0);
        let third_central = third - first * (3.0 * own_variance + first * first);

        // Read each term of `X` as the chance `p` that its arrival is still present. The number
        // present then has a further variance `Σ p (1 − p)`, which is about half of `X`.
        let variance = own_variance + first / 2.0;
        let deviation = variance.sqrt();
        let skew = (third_central / variance.max(LEAST_VARIANCE)).max(-deviation);

        // The arrival counts itself too.
        let mean = 1.0 + first - scale;
        [mean + ORDINARY * deviation, mean + BUSY * deviation, mean + VERY_BUSY * deviation + skew]
            .map(|excess| excess.max(LEAST_EXCESS))
    }
}

/// For each state of the next gap, the mean of `X^power` with it. `lower` gives the same for the
/// other terms of `(X + 1)^power`.
fn steady_power(model: &Hidden, scale: f64, power: f64, lower: impl Fn(usize) -> f64) -> Vec<f64> {
    let count = model.states.len();
    let mut chain = Absorbing::new(count);
    let mut means = vec![0.0; count];

    for (from, state) in model.states.iter().enumerate() {
        // What outlasts a gap in this state, `E[exp(−power · gap / scale)]`. The rest leaves the
        // chain.
        let log_kept = -(state.phases as f64) * (power / (scale * state.rate)).ln_1p();
        let kept = log_kept.exp();
        chain.exits[from] = -log_kept.exp_m1();

        let lower = lower(from);
        for (to, mean) in means.iter_mut().enumerate() {
            let carried = kept * model.moves[from * count + to];
            chain.rates[from * count + to] = carried;
            *mean += lower * carried;
        }
    }

    chain.factor();
    chain.solve_left(&mut means);
    means
}
