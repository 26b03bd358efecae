//! Tunes a likely model until its crowding matches the log's.
//!
//! Two things are tuned: how far apart the states' rates lie, and how often the chain switches. The
//! search tries the points around the best so far, and shortens its step when none is better.

use super::crowding::Crowding;
use super::hidden::Hidden;

/// One step changes the logarithm of the switching this many times as much as that of the spread.
const SWITCHING_LEVERAGE: f64 = 4.0;

/// The cost of an adjustment's squared length, which holds the model near the likeliest.
const STRAIN_PRICE: f64 = 0.01;

/// The search starts with the first step, divides it each time that it is stuck, and ends when it
/// is stuck below the last.
const FIRST_STEP: f64 = 0.1;
const STEP_DIVISOR: f64 = 3.0;
const LAST_STEP: f64 = 1e-3;

/// The most rounds of the search.
const MAX_ROUNDS: usize = 100;

/// A model after tuning.
pub(super) struct Tuned {
    pub model: Hidden,
    /// A mean square, as [`Crowding::misfit`] gives it. The finished fit reports its root.
    pub misfit: f64,
    /// A cost for how far the tuning moved it from the likeliest model.
    pub strain: f64,
}

/// A change to a model, on logarithmic scales: 0 changes nothing.
#[derive(Clone, Copy, Default)]
struct Adjustment {
    spread: f64,
    switching: f64,
}

impl Adjustment {
    fn apply(self, model: &Hidden) -> Hidden {
        model.adjusted(self.spread.exp(), (SWITCHING_LEVERAGE * self.switching).exp())
    }

    fn strain(self) -> f64 {
        STRAIN_PRICE * (self.spread * self.spread + self.switching * self.switching)
    }

    /// The eight points around this one on a square grid.
    fn neighbours(self, step: f64) -> impl Iterator<Item = Self> {
        let directions = [[-1, -1], [-1, 0], [-1, 1], [0, -1], [0, 1], [1, -1], [1, 0], [1, 1]];
        directions.into_iter().map(move |[across, up]| Self {
            spread: self.spread + f64::from(across) * step,
            switching: self.switching + f64::from(up) * step,
        })
    }
}

/// The adjustment of `model` that has the least misfit and strain together.
pub(super) fn tune(model: &Hidden, crowding: &Crowding) -> Tuned {
    let cost_of = |adjustment: Adjustment| {
        let cost = crowding.misfit(&adjustment.apply(model)) + adjustment.strain();
        if cost.is_finite() { cost } else { f64::MAX }
    };

    let mut best = Adjustment::default();
    let mut least_cost = cost_of(best);
    let mut step = FIRST_STEP;

    for _ in 0..MAX_ROUNDS {
        let mut is_stuck = true;
        for trial in best.neighbours(step) {
            let cost = cost_of(trial);
            if cost < least_cost {
                best = trial;
                least_cost = cost;
                is_stuck = false;
            }
        }

        if is_stuck {
            if step < LAST_STEP {
                break;
            }
            step /= STEP_DIVISOR;
        }
    }

    Tuned { model: best.apply(model), misfit: least_cost - best.strain(), strain: best.strain() }
}
