//! The steady-state figures that follow from the law of the number present.

use crate::{BirthDeath, Top};

/// How a queue performs in the long run.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Figures {
    /// The mean number present.
    pub in_system: f64,
    /// The mean number waiting.
    pub in_queue: f64,
    /// The mean wait of admitted customers. One who abandons counts with the time spent.
    pub wait: f64,
    /// The mean time that admitted customers stay.
    pub response: f64,
    /// Completions per unit of time.
    pub throughput: f64,
    /// The mean share of servers that are busy.
    pub utilization: f64,
    /// The share of all arrivals who start at once.
    pub p_no_wait: f64,
    /// The share of all arrivals who are admitted and wait.
    pub p_wait: f64,
    /// The share of all arrivals who are turned away.
    pub p_block: f64,
    /// The share of all arrivals who leave the queue unserved.
    pub p_abandon: f64,
}

impl Figures {
    /// For a queue that serves everyone: the rest follows from these by Little's law.
    /// `usize::MAX` stands for unlimited servers.
    #[doc(hidden)]
    pub fn lossless(
        arrival_rate: f64,
        service_mean: f64,
        servers: usize,
        wait: f64,
        p_wait: f64,
    ) -> Self {
        Self {
            in_system: arrival_rate * (wait + service_mean),
            in_queue: arrival_rate * wait,
            wait,
            response: wait + service_mean,
            throughput: arrival_rate,
            utilization: if servers == usize::MAX {
                0.0
            } else {
                arrival_rate * service_mean / servers as f64
            },
            p_no_wait: 1.0 - p_wait,
            p_wait,
            ..Self::default()
        }
    }
}

impl BirthDeath {
    /// The figures for this many servers, where every departure is a completion.
    pub fn figures(&self, servers: usize) -> Figures {
        self.figures_with_abandonment(servers, 0.0)
    }

    /// The same where each waiting customer leaves at `patience_rate`, which the departure rates count.
    #[doc(hidden)]
    pub fn figures_with_abandonment(&self, servers: usize, patience_rate: f64) -> Figures {
        let (lowest, highest) = self.levels().into_inner();
        let full = self.top() == Top::Full;
        let p_block = if full { self.found(highest) } else { 0.0 };
        let p_wait = self.admitted_from(servers);
        let held = (lowest..servers.min(highest)).map(|level| self.found(level)).sum::<f64>();
        let p_no_wait =
            held + (self.admitted_from(highest) - self.admitted_from(servers.max(highest)));
        let admitted = (p_no_wait + p_wait) * self.offered_rate();
        let (in_system, in_queue) = (self.mean(), self.mean_over(servers));
        let tail = self.at_least(highest + 1) * highest.min(servers) as f64
            + (self.mean_over(highest) - self.mean_over(servers.max(highest)));
        let busy = self.held_average(|level| level.min(servers) as f64) + tail;
        // An idle system underflows to no admissions only when it has nothing to divide.
        let per_customer = |number: f64| if number == 0.0 { 0.0 } else { number / admitted };
        Figures {
            in_system,
            in_queue,
            wait: per_customer(in_queue),
            response: per_customer(in_system),
            throughput: (admitted - patience_rate * in_queue).max(0.0),
            utilization: if servers == usize::MAX {
                0.0
            } else {
                (busy / servers.max(1) as f64).min(1.0)
            },
            p_no_wait: p_no_wait.min(1.0),
            p_wait: p_wait.min(1.0),
            p_block,
            p_abandon: (patience_rate * in_queue / self.offered_rate()).min(1.0),
        }
    }
}
