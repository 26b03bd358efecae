//! The pod autoscaler of Knative Serving.

use super::memory::{Beat, Past, Peak, Window};
use super::meter::{ROUNDING, Signal};
use super::{Autoscaler, Decision, Manner, Outline, Policy, Seen};
use crate::instant::end_of_instant;

/// Follows a long mean of its signal, and a short one while that is far above what the fleet can take.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Knative {
    /// The fewest replicas.
    pub min: usize,
    /// The most.
    pub max: usize,
    /// The time between two looks.
    pub period: f64,
    /// The attempts present, or their rate.
    pub signal: Signal,
    /// What each replica is to have of it.
    pub aim: f64,
    /// The length of the long mean.
    pub stable_window: f64,
    /// That of the short one, which is no longer.
    pub panic_window: f64,
    /// It panics when the short mean asks for this many times the ready replicas.
    pub panic_threshold: f64,
    /// It wants at most this many times the ready replicas.
    pub up_rate: f64,
    /// And at least the ready ones over this.
    pub down_rate: f64,
    /// It wants the most that it has wanted within this long.
    pub down_delay: f64,
    /// How long the last replica stays once none is wanted.
    pub linger: f64,
    /// The fewest replicas while there is any traffic.
    pub least_active: usize,
}

struct Scaler<'a> {
    knative: &'a Knative,
    beat: Beat,
    stable: Window,
    short: Window,
    sums: Past<f64>,
    panic: Option<Panic>,
    delayed: Peak<usize>,
    state: State,
}

#[derive(Clone, Copy)]
struct Panic {
    /// When the short mean was last above the threshold.
    renewed: f64,
    /// The most that it has wanted since it began.
    size: usize,
}

#[derive(Clone, Copy)]
enum State {
    /// Replicas are wanted, and none is ready.
    Waking,
    Active {
        since: f64,
    },
    /// None is wanted, and the last lingers.
    Inactive {
        since: f64,
    },
    /// There is none. So many attempts had been sent by then.
    Zero {
        since: f64,
        sent: f64,
    },
}

impl Autoscaler for Knative {
    fn outline(&self) -> Outline {
        Outline {
            least: self.min,
            most: self.max,
            period: self.period,
            memory: 2.0 * self.stable_window + self.down_delay + self.linger,
            manner: Manner::Spreads,
        }
    }

    fn policy(&self) -> Box<dyn Policy + '_> {
        let stable = Window::new(self.stable_window, 0.0, self.period);

        Box::new(Scaler {
            knative: self,
            beat: Beat::new(0.0, self.period),
            stable,
            short: Window::new(self.panic_window, 0.0, self.period),
            sums: Past::reaching(stable),
            panic: None,
            delayed: Peak::over(self.down_delay),
            state: State::Zero { since: f64::NEG_INFINITY, sent: 0.0 },
        })
    }
}

impl Policy for Scaler<'_> {
    fn look(&mut self, seen: &Seen) -> Decision {
        let wanted = match self.state {
            State::Zero { since, sent } => self.look_at_zero(seen, since, sent),
            _ if self.beat.strikes(seen.now) => self.tick(seen),
            _ => seen.census.size(),
        };

        match self.state {
            State::Zero { since, .. } if self.has_forgotten(since, seen.now) => {
                Decision { wanted, next_look: f64::INFINITY, is_alert: true }
            }
            state => {
                let is_alert = matches!(state, State::Zero { .. });
                Decision { wanted, next_look: self.beat.next, is_alert }
            }
        }
    }
}

impl Scaler<'_> {
    /// A request wakes it at once. Every run begins here too.
    fn look_at_zero(&mut self, seen: &Seen, since: f64, sent: f64) -> usize {
        let Knative { min, max, signal, least_active, period, .. } = *self.knative;
        let size = seen.census.size();
        let has_forgotten = self.has_forgotten(since, seen.now);
        let is_called = seen.totals.sent > sent || seen.census.present > 0;

        if has_forgotten {
            self.beat = Beat::new(seen.now, period);
            self.sums = Past::reaching(self.stable);
        }
        if self.beat.strikes(seen.now) {
            self.sums.record(if signal == Signal::Rate { sent } else { signal.sum(&seen.totals) });
        }
        if !is_called && size.max(min) == 0 {
            return 0;
        }

        self.state = State::Waking;
        let wanted = match (is_called, has_forgotten) {
            // The one request is all that its windows hold.
            (true, true) => self.desire(1.0, 1.0, seen),
            (true, false) => self.delayed.with(least_active, seen.now),
            // As after a restart, it keeps what it finds until it has seen a whole window.
            (false, _) => {
                self.panic = (size > 1).then_some(Panic { renewed: seen.now, size });
                size
            }
        };
        wanted.max(1).min(max).max(min)
    }

    /// Nothing is measured at zero, so after a window of it the means begin anew.
    fn has_forgotten(&self, since: f64, now: f64) -> bool {
        since + self.knative.stable_window <= end_of_instant(now)
    }

    fn tick(&mut self, seen: &Seen) -> usize {
        let Knative { min, max, signal, .. } = *self.knative;
        self.sums.record(signal.sum(&seen.totals));

        let stable = self.sums.mean(self.stable).unwrap_or(0.0);
        let short = self.sums.mean(self.short).unwrap_or(0.0);
        let wanted = self.desire(stable, short, seen).min(max).max(min);

        self.state = match self.state {
            State::Waking if seen.census.ready > 0 => State::Active { since: seen.now },
            State::Inactive { .. } if wanted > 0 => State::Active { since: seen.now },
            state => state,
        };
        if wanted > 0 { wanted } else { self.wind_down(seen) }
    }

    /// The size that the two means ask for, before its bounds.
    fn desire(&mut self, stable: f64, short: f64, seen: &Seen) -> usize {
        let knative = self.knative;
        let ready = f64::from(seen.census.ready.max(1));
        let fewest = (ready / knative.down_rate) as u32;
        let most = ceiling(ready * knative.up_rate);

        let needed = |mean: f64| ceiling(mean / knative.aim * (1.0 - ROUNDING));
        let allowed = |needed: u32| {
            let least = if needed > 0 { knative.least_active } else { 0 };
            (needed.max(fewest).min(most) as usize).max(least)
        };
        let in_short = needed(short);
        let mut wanted = allowed(needed(stable));

        if f64::from(in_short) / ready >= knative.panic_threshold {
            self.panic =
                Some(Panic { renewed: seen.now, size: self.panic.map_or(0, |it| it.size) });
        }
        self.panic.take_if(|it| it.renewed + knative.stable_window <= end_of_instant(seen.now));

        if let Some(panic) = &mut self.panic {
            panic.size = panic.size.max(wanted).max(allowed(in_short));
            wanted = panic.size;
        }
        if knative.down_delay > 0.0 { self.delayed.with(wanted, seen.now) } else { wanted }
    }

    /// None is wanted. The last stays until it has been ready for a window, and then lingers.
    fn wind_down(&mut self, seen: &Seen) -> usize {
        let has_passed = |time: f64| time <= end_of_instant(seen.now);

        if let State::Active { since } = self.state {
            if !has_passed(since + self.knative.stable_window) {
                return 1;
            }
            self.state = State::Inactive { since: seen.now };
        }

        match self.state {
            State::Inactive { since } if has_passed(since + self.knative.linger) => {
                self.state = State::Zero { since: seen.now, sent: seen.totals.sent };
                0
            }
            _ => seen.census.size(),
        }
    }
}

/// Where the target has no instruction for it, `f64::ceil` is a call, and a look has three.
fn ceiling(value: f64) -> u32 {
    let whole = value as u32;
    whole.saturating_add(u32::from(f64::from(whole) < value))
}
