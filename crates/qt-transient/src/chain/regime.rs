//! Bursts through a time in which no rate changes.

use std::ops::Range;

use super::burst::Burst;
use super::frame::Goal;
use super::{Chain, Follow, Leg};
use crate::error::Error;
use crate::queue::Regime;
use crate::state::State;

/// The ticks of the first burst, where the clock may soon be slowed; and of the longest, for which the
/// tail of the Poisson law adds an eighth.
const FEWEST_TICKS: f64 = 128.0;
const MOST_TICKS: f64 = 4096.0;

/// A law has settled if all the time that is left can move it by no more than this many negligible
/// chances. Following it on would move as much at its edges. But the second figure is the most, in any case.
const SETTLED: f64 = 1e3;
const MOST_DRIFT: f64 = 1e-5;

/// Or if a burst moves it by no more than rounding does.
const ROUNDING: f64 = 2e-14;

/// Hardly any queue settles in fewer mean service times than this.
const SETTLING_SERVICES: f64 = 3.0;

impl Chain<'_> {
    pub(super) fn run_regime(
        &self,
        mut state: State,
        time: Range<f64>,
        regime: &Regime,
        follow: Follow,
        watch: &mut impl FnMut(Leg),
    ) -> Result<State, Error> {
        let mut start = time.start;
        let mut goal = Goal { regime: *regime, follow, ticks: 0.0, longest: time.end - time.start };

        while goal.longest > 0.0 && !state.is_empty() {
            if self.is_frozen(&state, regime) {
                watch(rest(&state, start, goal.longest)?);
                break;
            }

            goal.ticks = self.next_ticks(&state, &goal);
            let budget = self.budget.left();
            let Burst { mut end, leg } = self.burst(&state, start, &goal)?;

            let length = leg.length;
            start += length;
            goal.longest -= length;
            watch(leg);

            if let Some(drift) = self.drift_if_settled(&state, &end, length, &goal) {
                end.slack += drift;
                watch(rest(&end, start, goal.longest)?);
                return Ok(end);
            }

            let cost_of_time = (budget - self.budget.left()) / length;
            let still_moving = self.least_time_to_settle(regime) - (start - time.start);
            if follow.has_arrivals() {
                self.budget.check(cost_of_time * still_moving.min(goal.longest))?;
            }
            state = end;
        }
        Ok(state)
    }

    /// Bursts start short where the clock may soon be slowed or hastened, and then grow.
    fn next_ticks(&self, state: &State, last: &Goal) -> f64 {
        let may_slow = state.layers.len() > 1 || last.follow == Follow::Everyone;

        let ticks = match (may_slow, self.queue.service.is_exponential()) {
            (true, _) => 2.0 * last.ticks,
            (false, false) => 4.0 * last.ticks,
            (false, true) => MOST_TICKS,
        };
        ticks.clamp(FEWEST_TICKS, MOST_TICKS)
    }

    /// How far the time that is left can move the law, if that is negligible. Two laws never drift apart,
    /// so no later burst of this length moves it further than this one did.
    fn drift_if_settled(
        &self,
        before: &State,
        after: &State,
        length: f64,
        left: &Goal,
    ) -> Option<f64> {
        if left.longest <= length || left.longest.is_infinite() {
            return None;
        }

        let moved = after.distance(before);
        let drift = moved * left.longest / length;
        let allowed = (SETTLED * self.negligible).min(MOST_DRIFT);

        let is_settled = drift < allowed || (moved < ROUNDING && left.follow.has_arrivals());
        is_settled.then_some(drift.min(allowed))
    }

    /// So that work which cannot be finished is given up at its start.
    fn least_time_to_settle(&self, regime: &Regime) -> f64 {
        let queue = self.queue;
        let service_rate = queue.service_rate(regime);

        let is_overloaded =
            regime.arrival_rate * (1.0 - queue.balk) > regime.servers as f64 * service_rate;
        let has_no_end = is_overloaded && queue.impatience == 0.0 && queue.capacity.is_none();
        if has_no_end { f64::INFINITY } else { SETTLING_SERVICES / service_rate }
    }

    /// Whether nobody can come, be served or give up.
    fn is_frozen(&self, state: &State, regime: &Regime) -> bool {
        let works_overtime = state.layers.len() > 1 && !self.queue.interrupts;
        let is_served = regime.servers > 0 || works_overtime;

        !is_served && regime.arrival_rate == 0.0 && self.queue.impatience == 0.0
    }
}

/// A leg in which nothing changes.
fn rest(state: &State, start: f64, length: f64) -> Result<Leg, Error> {
    if length.is_infinite() {
        return Err(Error::Stranded);
    }

    let mut time_in = state.blank();
    time_in.add(length, state);

    Ok(Leg { start, length, time_in, rate: 1.0 / length, masses: vec![state.mass()] })
}
