//! The sums that one replication keeps, and the statistics that follow from them.

use crate::Statistic;
use crate::histogram::Histogram;

/// Two times within this share of the clock's reading are one instant.
pub(crate) const ROUNDING: f64 = 1.0 / (1_u64 << 46) as f64;

/// What a run must keep beyond the plain sums.
#[derive(Debug, Clone, Default)]
pub(crate) struct Needs {
    pub levels: bool,
    pub waits: bool,
    pub responses: bool,
    pub stretch: bool,
    pub limits: Vec<f64>,
    /// Some statistic or listing takes single customers.
    pub customers: bool,
    pub replay: bool,
    pub by_step: bool,
}

/// Where every arrival of a replication went, from its very start.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Ledger {
    /// All arrivals.
    pub arrivals: u64,
    /// Those who were served and left.
    pub served: u64,
    /// Those who were turned away.
    pub lost: u64,
    /// Those who gave up.
    pub abandoned: u64,
    /// Those still present.
    pub present: u64,
    /// Both sides of Little's law, where the engine measures them apart: the integral of the number
    /// present, and the sum of the times that customers have been present.
    pub little: Option<(f64, f64)>,
}

/// One admitted customer's time at a station, or in the system.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stay {
    pub wait: f64,
    pub response: f64,
    pub service: f64,
    /// The time until it first started; infinite if it gave up.
    pub delay: f64,
    /// The rounding that these times may have.
    pub slack: f64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Tally {
    pub time: f64,
    /// Integrals over time.
    pub present: f64,
    pub waiting: f64,
    pub busy: f64,
    pub servers: f64,
    /// The time with each number present, if it is kept.
    pub levels: Vec<f64>,
    pub lost: u64,
    /// Admitted customers who have left, and some kinds of them.
    pub left: u64,
    pub waited: u64,
    pub abandoned: u64,
    /// Sums over those who have left.
    pub wait: f64,
    pub response: f64,
    pub service: f64,
    squares: f64,
    stretch: Option<(f64, u64)>,
    /// For each limit on the wait: how many waited longer, and how many started within it.
    limits: Vec<(f64, u64, u64)>,
    waits: Option<Histogram>,
    responses: Option<Histogram>,
}

impl Tally {
    pub fn new(needs: &Needs) -> Self {
        Self {
            levels: vec![0.0; usize::from(needs.levels)],
            stretch: needs.stretch.then_some((0.0, 0)),
            limits: needs.limits.iter().map(|&limit| (limit, 0, 0)).collect(),
            waits: needs.waits.then(|| Histogram::new(needs.replay)),
            responses: needs.responses.then(|| Histogram::new(needs.replay)),
            ..Self::default()
        }
    }

    #[inline(always)]
    pub fn spend(&mut self, level: usize, time: f64) {
        if level >= self.levels.len() {
            self.levels.resize(level + 1, 0.0);
        }
        self.levels[level] += time;
    }

    #[inline(always)]
    pub fn record(&mut self, stay: Stay) {
        self.left += 1;
        self.waited += u64::from(stay.wait > 0.0 || stay.delay.is_infinite());
        self.abandoned += u64::from(stay.delay.is_infinite());
        self.wait += stay.wait;
        self.response += stay.response;
        self.squares += stay.response * stay.response;
        self.service += stay.service;
        if let Some((sum, count)) =
            self.stretch.as_mut().filter(|_| stay.service > 0.0 && stay.delay.is_finite())
        {
            (*sum, *count) = (*sum + stay.response / stay.service, *count + 1);
        }
        for (limit, over, within) in &mut self.limits {
            *over += u64::from(stay.wait > *limit + stay.slack);
            *within += u64::from(stay.delay <= *limit + stay.slack);
        }
        if let Some(waits) = &mut self.waits {
            waits.record(stay.wait);
        }
        if let Some(responses) = &mut self.responses {
            responses.record(stay.response);
        }
    }

    pub fn arrivals(&self) -> u64 {
        self.left + self.lost
    }

    /// None if it was not kept.
    pub fn value(&self, statistic: Statistic) -> Option<f64> {
        let over = |above: f64, below: f64| if below > 0.0 { above / below } else { 0.0 };
        let (left, levels) =
            (self.left as f64, Some(&self.levels).filter(|levels| !levels.is_empty()));
        let of_all = |count: u64| over(count as f64, self.arrivals() as f64);
        let limit = |time: f64| self.limits.iter().find(|limit| limit.0 == time);
        let share = |time: f64| over(time, self.levels.iter().sum());
        Some(match statistic {
            Statistic::InSystem => over(self.present, self.time),
            Statistic::InQueue => over(self.waiting, self.time),
            Statistic::Wait => over(self.wait, left),
            Statistic::Response => over(self.response, left),
            Statistic::ResponseSd if self.squares == 0.0 && self.response > 0.0 => return None,
            Statistic::ResponseSd => {
                let (square, mean) = (over(self.squares, left), over(self.response, left));
                Some(square - mean * mean)
                    .filter(|&variance| variance > 1e-9 * square)
                    .unwrap_or(0.0)
                    .sqrt()
            }
            Statistic::Slowdown => over(self.response, self.service),
            Statistic::Stretch => over(self.stretch?.0, self.stretch?.1 as f64),
            Statistic::Throughput => over((self.left - self.abandoned) as f64, self.time),
            Statistic::Utilization => over(self.busy, self.servers).min(1.0),
            Statistic::NoWait => of_all(self.left - self.waited),
            Statistic::Waits => of_all(self.waited),
            Statistic::Block => of_all(self.lost),
            Statistic::Abandon => of_all(self.abandoned),
            Statistic::WaitQuantile(p) => self.waits.as_ref()?.quantile(p),
            Statistic::ResponseQuantile(p) => self.responses.as_ref()?.quantile(p),
            Statistic::WaitOver(time) => over(limit(time)?.1 as f64, left),
            Statistic::ServiceLevel(time) => of_all(limit(time)?.2),
            Statistic::AtLeast(level) => {
                share(levels?.iter().skip(level).fold(0.0, |sum, time| sum + time)).min(1.0)
            }
            Statistic::Exactly(level) => {
                over(levels?.get(level).copied().unwrap_or(0.0), self.time).min(1.0)
            }
            Statistic::InSystemSd => {
                let mean = over(self.present, self.time);
                share(
                    levels?
                        .iter()
                        .zip(0..)
                        .map(|(time, level)| time * (f64::from(level) - mean).powi(2))
                        .sum(),
                )
                .sqrt()
            }
        })
    }
}
