//! Each controller on the worked examples of its own documentation, under a load that is dictated.

mod hpa;
mod keda;
mod knative;
mod memory;

use super::*;

/// Replicas, and requests that come and go as they are told.
#[derive(Clone, Copy)]
struct Bench {
    start: u32,
    slots: u32,
    /// In whole seconds.
    startup: usize,
}

/// The size after each second's look.
struct Sizes(Vec<usize>);

impl Bench {
    fn from(start: u32) -> Self {
        Self { start, slots: 10, startup: 0 }
    }

    /// `load` gives the requests present in each second. Each takes a second, so it is their rate too.
    fn run(
        self,
        autoscaler: &dyn Autoscaler,
        seconds: usize,
        load: impl Fn(usize) -> u32,
    ) -> Sizes {
        let mut policy = autoscaler.policy();
        let mut ready_at = vec![0; self.start as usize];
        let mut seen = Seen { slots: self.slots as usize, ..Seen::default() };
        let mut decision = Decision { wanted: 0, next_look: 0.0, is_alert: false };
        let mut sizes = Vec::new();

        for second in 0..=seconds {
            seen.now = second as f64;
            let present = if second == 0 { 0 } else { load(second) };
            seen.census = self.census(&ready_at, second, present);

            if decision.is_alert || decision.next_look <= seen.now {
                decision = policy.look(&seen);
                ready_at.resize(decision.wanted, second + self.startup);
            }
            sizes.push(ready_at.len());

            seen.totals.spend(&self.census(&ready_at, second, load(second)), 1.0);
            seen.totals.sent += f64::from(load(second));
        }
        Sizes(sizes)
    }

    fn census(self, ready_at: &[usize], second: usize, present: u32) -> Census {
        let ready = ready_at.iter().filter(|&&time| time <= second).count() as u32;

        Census {
            ready,
            starting: ready_at.len() as u32 - ready,
            present,
            in_service: present.min(ready * self.slots),
            ..Census::default()
        }
    }
}

impl Sizes {
    fn last(&self) -> usize {
        self.0[self.0.len() - 1]
    }

    /// Each new size, after the second at which it was set.
    fn changes(&self) -> Vec<(usize, usize)> {
        let pairs = self.0.windows(2).zip(1..);

        pairs.filter(|(pair, _)| pair[0] != pair[1]).map(|(pair, at)| (at, pair[1])).collect()
    }
}

fn pods(value: u32, period: f64) -> Limit {
    Limit { value, is_percent: false, period }
}

fn percent(value: u32, period: f64) -> Limit {
    Limit { value, is_percent: true, period }
}

/// With the default behavior that the documentation of Kubernetes prints.
fn hpa(signal: Signal, target: f64) -> Hpa {
    let rules = |window, limits| Rules { window, tolerance: 0.1, select: Select::Max, limits };

    Hpa {
        min: 1,
        max: 100,
        period: 15.0,
        goal: Goal { signal, target, is_per_replica: true, window: 0.0, delay: 0.0 },
        behavior: Behavior {
            is_absent: false,
            up: rules(0.0, vec![percent(100, 15.0), pods(4, 15.0)]),
            down: rules(300.0, vec![percent(100, 15.0)]),
        },
    }
}
