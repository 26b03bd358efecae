//! The sums that one replication keeps, and the statistics that follow from them.
//!
//! Nearly every statistic is a ratio of two sums, so memory does not grow with the length of a run.

use crate::histogram::Histogram;
use crate::needs::Needs;
use crate::{Fate, Statistic};

/// A run's first tally is of the whole system.
pub(crate) const WHOLE: usize = 0;

/// Those of its parts follow: its stations or its classes, and then the steps of its schedule.
#[inline(always)]
pub(crate) fn tally_of_part(part: usize) -> usize {
    1 + part
}

/// A variance below this share of the mean square is taken for rounding.
const LEAST_VARIANCE: f64 = 1e-9;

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

/// The sum of response over service, and the customers in it.
#[derive(Debug, Clone, Copy, Default)]
struct Stretch {
    sum: f64,
    count: u64,
}

/// How customers fared against a limit on the wait, or on the response time.
#[derive(Debug, Clone, Copy)]
struct Limit {
    time: f64,
    waited_longer: u64,
    started_within: u64,
    stayed_longer: u64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Tally {
    /// The time measured.
    pub time: f64,

    // Integrals over that time, of numbers of customers and of servers.
    pub present: f64,
    pub waiting: f64,
    pub busy: f64,
    pub servers: f64,
    /// The time with each number present. Empty if it is not kept.
    pub levels: Vec<f64>,

    /// Customers who were turned away.
    pub lost: u64,
    /// The events engine books these when they leave, and the other two when they arrive. Those who
    /// `waited` or `abandoned` are among them.
    pub admitted: u64,
    pub waited: u64,
    pub abandoned: u64,

    // Sums over the admitted.
    pub wait: f64,
    pub response: f64,
    pub service: f64,
    pub response_squares: f64,

    /// Whether any of the following is kept. Each is only if it is needed.
    keeps_more: bool,
    stretch: Option<Stretch>,
    limits: Vec<Limit>,
    waits: Option<Histogram>,
    responses: Option<Histogram>,
}

impl Tally {
    pub fn new(needs: &Needs) -> Self {
        let limit = |&time| Limit { time, waited_longer: 0, started_within: 0, stayed_longer: 0 };
        let histogram = || needs.histogram();

        Self {
            levels: if needs.levels { vec![0.0] } else { Vec::new() },
            keeps_more: needs.stretch || !needs.limits.is_empty() || needs.waits || needs.responses,
            stretch: needs.stretch.then(Stretch::default),
            limits: needs.limits.iter().map(limit).collect(),
            waits: needs.waits.then(histogram),
            responses: needs.responses.then(histogram),
            ..Self::default()
        }
    }

    #[inline(always)]
    pub fn keeps_levels(&self) -> bool {
        !self.levels.is_empty()
    }

    /// Books a time with `level` present.
    #[inline(always)]
    pub fn spend(&mut self, level: usize, time: f64) {
        if level >= self.levels.len() {
            self.levels.resize(level + 1, 0.0);
        }
        self.levels[level] += time;
    }

    /// Books any customer. One who was turned away is only counted.
    #[inline(always)]
    pub fn record_as(&mut self, fate: Fate, stay: Stay) {
        match fate {
            Fate::Lost => self.lost += 1,
            Fate::Served => self.record_admitted(stay, false),
            Fate::Abandoned => self.record_admitted(stay, true),
        }
    }

    /// Books an admitted customer.
    #[inline(always)]
    pub fn record(&mut self, stay: Stay) {
        self.record_admitted(stay, stay.delay.is_infinite());
    }

    #[inline(always)]
    fn record_admitted(&mut self, stay: Stay, gave_up: bool) {
        self.admitted += 1;
        self.waited += u64::from(stay.wait > 0.0 || gave_up);
        self.abandoned += u64::from(gave_up);

        self.wait += stay.wait;
        self.response += stay.response;
        self.response_squares += stay.response * stay.response;
        self.service += stay.service;

        if !self.keeps_more {
            return;
        }

        if let Some(stretch) = &mut self.stretch
            && stay.service > 0.0
            && !gave_up
        {
            stretch.sum += stay.response / stay.service;
            stretch.count += 1;
        }

        for limit in &mut self.limits {
            limit.waited_longer += u64::from(stay.wait > limit.time + stay.slack);
            limit.started_within += u64::from(stay.delay <= limit.time + stay.slack);
            limit.stayed_longer += u64::from(stay.response > limit.time + stay.slack);
        }

        if let Some(waits) = &mut self.waits {
            waits.record(stay.wait);
        }
        if let Some(responses) = &mut self.responses {
            responses.record(stay.response);
        }
    }

    /// Brings the time averages up to date, but for `busy`, in an engine that books each whole stay
    /// on arrival. The integrals are then its sums.
    pub fn book_whole_stays(&mut self, span: f64, servers: usize) {
        self.time += span;
        self.present = self.response;
        self.waiting = self.wait;
        self.servers = servers as f64 * self.time;
    }

    /// The customers booked, admitted or not.
    pub fn arrivals(&self) -> u64 {
        self.admitted + self.lost
    }

    /// None if what it takes was not kept.
    pub fn value(&self, statistic: Statistic) -> Option<f64> {
        let per_time = |sum: f64| ratio(sum, self.time);
        let per_admitted = |sum: f64| ratio(sum, self.admitted as f64);
        let share_of_arrivals = |count: u64| ratio(count as f64, self.arrivals() as f64);

        Some(match statistic {
            Statistic::InSystem => per_time(self.present),
            Statistic::InQueue => per_time(self.waiting),
            Statistic::Throughput => per_time((self.admitted - self.abandoned) as f64),
            Statistic::Utilization => ratio(self.busy, self.servers).min(1.0),

            Statistic::Wait => per_admitted(self.wait),
            Statistic::Response => per_admitted(self.response),
            Statistic::ResponseSd => self.response_sd()?,
            Statistic::Slowdown => ratio(self.response, self.service),
            Statistic::Stretch => ratio(self.stretch?.sum, self.stretch?.count as f64),

            Statistic::NoWait => share_of_arrivals(self.admitted - self.waited),
            Statistic::Waits => share_of_arrivals(self.waited),
            Statistic::Block => share_of_arrivals(self.lost),
            Statistic::Abandon => share_of_arrivals(self.abandoned),

            Statistic::WaitQuantile(share) => self.waits.as_ref()?.quantile(share),
            Statistic::ResponseQuantile(share) => self.responses.as_ref()?.quantile(share),
            Statistic::WaitOver(time) => per_admitted(self.limit(time)?.waited_longer as f64),
            Statistic::ServiceLevel(time) => share_of_arrivals(self.limit(time)?.started_within),

            Statistic::AtLeast(level) => self.share_at_least(level)?,
            Statistic::Exactly(level) => per_time(self.time_at(level)?).min(1.0),
            Statistic::InSystemSd => self.level_sd()?,
            Statistic::Fleet(_) => return None,
        })
    }

    /// What a statistic is a mean over. None for one that is not a mean.
    pub fn weight(&self, statistic: Statistic) -> Option<f64> {
        use Statistic::*;

        Some(match statistic {
            InSystem | InQueue | Throughput | AtLeast(_) | Exactly(_) => self.time,
            Utilization => self.servers,
            Wait | Response | WaitOver(_) => self.admitted as f64,
            Slowdown => self.service,
            Stretch => self.stretch?.count as f64,
            NoWait | Waits | Block | Abandon | ServiceLevel(_) => self.arrivals() as f64,
            InSystemSd | ResponseSd | WaitQuantile(_) | ResponseQuantile(_) => return None,
            Fleet(_) => return None,
        })
    }

    /// The share of admitted customers whose response time is over one of the limits.
    pub fn response_over(&self, time: f64) -> Option<f64> {
        Some(ratio(self.limit(time)?.stayed_longer as f64, self.admitted as f64))
    }

    /// The histogram that a percentile is read from, if it is kept.
    pub fn histogram(&self, statistic: Statistic) -> Option<&Histogram> {
        match statistic {
            Statistic::WaitQuantile(_) => self.waits.as_ref(),
            Statistic::ResponseQuantile(_) => self.responses.as_ref(),
            _ => None,
        }
    }

    fn limit(&self, time: f64) -> Option<&Limit> {
        self.limits.iter().find(|limit| limit.time == time)
    }

    fn response_sd(&self) -> Option<f64> {
        // The lanes know the sum of the responses, but no single one.
        if self.response_squares == 0.0 && self.response > 0.0 {
            return None;
        }

        let mean = ratio(self.response, self.admitted as f64);
        let mean_square = ratio(self.response_squares, self.admitted as f64);
        let variance = mean_square - mean * mean;

        Some(if variance > LEAST_VARIANCE * mean_square { variance.sqrt() } else { 0.0 })
    }

    fn kept_levels(&self) -> Option<&[f64]> {
        self.keeps_levels().then_some(&self.levels)
    }

    fn time_at(&self, level: usize) -> Option<f64> {
        Some(self.kept_levels()?.get(level).copied().unwrap_or(0.0))
    }

    fn share_at_least(&self, level: usize) -> Option<f64> {
        let levels = self.kept_levels()?;

        // `sum` would make −0 of no terms.
        let time = levels.iter().skip(level).fold(0.0, |sum, time| sum + time);
        Some(ratio(time, levels.iter().sum()).min(1.0))
    }

    fn level_sd(&self) -> Option<f64> {
        let levels = self.kept_levels()?;
        let mean = ratio(self.present, self.time);

        let square = |(level, time): (usize, &f64)| time * (level as f64 - mean).powi(2);
        let squares = levels.iter().enumerate().map(square).sum();
        Some(ratio(squares, levels.iter().sum()).sqrt())
    }
}

/// A mean over nothing is 0.
pub(crate) fn ratio(sum: f64, weight: f64) -> f64 {
    if weight > 0.0 { sum / weight } else { 0.0 }
}
