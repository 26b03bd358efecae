//! The sums that a group of runs keeps of a fleet, for the whole and for each row.

use super::statistic::FleetStatistic;
use crate::Statistic;
use crate::histogram::Histogram;
use crate::needs::Needs;
use crate::pool::Ratio;
use crate::span::sheet::Sheet;

const SECONDS_IN_AN_HOUR: f64 = 3600.0;

/// One kind of time, of which there may be one for each attempt.
#[derive(Debug, Clone, Default)]
pub(super) struct Timings {
    sum: f64,
    count: f64,
    /// Kept only if a percentile is wanted.
    histogram: Option<Histogram>,
}

impl Timings {
    fn new(needs: &Needs, has_percentile: bool) -> Self {
        Self { histogram: has_percentile.then(|| needs.histogram()), ..Self::default() }
    }

    pub fn record(&mut self, time: f64) {
        self.sum += time;
        self.count += 1.0;

        if let Some(histogram) = &mut self.histogram {
            histogram.record(time);
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct FleetSheet {
    /// The attempts and the slots, as any queue has them.
    pub queue: Sheet,
    pub runs: f64,
    /// The integral of the replicas over time.
    pub replica_time: f64,
    /// The sum of each run's most replicas.
    pub peaks: f64,
    pub cold: u64,
    /// Answers that came in time. They are booked when they come, and the next three when a request
    /// was first sent.
    pub answers: u64,
    pub requests: u64,
    pub failures: u64,
    pub attempts: u64,
    pub ttft: Timings,
    pub tpot: Timings,
}

impl FleetSheet {
    pub fn new(needs: &Needs, of_levels: &[Statistic], statistics: &[Statistic]) -> Self {
        let is_of_ttft = |it| matches!(it, &Statistic::Fleet(FleetStatistic::TtftQuantile(_)));
        let is_of_tpot = |it| matches!(it, &Statistic::Fleet(FleetStatistic::TpotQuantile(_)));

        Self {
            queue: Sheet::new(needs, of_levels),
            runs: 0.0,
            replica_time: 0.0,
            peaks: 0.0,
            cold: 0,
            answers: 0,
            requests: 0,
            failures: 0,
            attempts: 0,
            ttft: Timings::new(needs, statistics.iter().any(is_of_ttft)),
            tpot: Timings::new(needs, statistics.iter().any(is_of_tpot)),
        }
    }

    /// None for a statistic that is not a mean, or that was not kept.
    pub fn mean(&self, statistic: Statistic, of_levels: &[Statistic]) -> Option<Ratio> {
        use FleetStatistic::*;

        let Statistic::Fleet(own) = statistic else { return self.queue.mean(statistic, of_levels) };
        let time = self.queue.occupancy.time;
        let of_requests = |count: u64| Ratio { sum: count as f64, weight: self.requests as f64 };

        Some(match own {
            Replicas => Ratio { sum: self.replica_time, weight: time },
            MostReplicas => Ratio { sum: self.peaks, weight: self.runs },
            ReplicaHours => {
                Ratio { sum: self.replica_time / SECONDS_IN_AN_HOUR, weight: self.runs }
            }
            Cold => Ratio { sum: self.cold as f64, weight: self.queue.customers.arrivals() as f64 },

            Fail => of_requests(self.failures),
            Attempts => of_requests(self.attempts),
            Goodput => Ratio { sum: self.answers as f64, weight: time },

            Ttft => Ratio { sum: self.ttft.sum, weight: self.ttft.count },
            Tpot => Ratio { sum: self.tpot.sum, weight: self.tpot.count },
            TtftQuantile(_) | TpotQuantile(_) => return None,
        })
    }

    /// The histogram that a percentile is read from, if it is kept.
    pub fn histogram(&self, statistic: Statistic) -> Option<&Histogram> {
        match statistic {
            Statistic::Fleet(FleetStatistic::TtftQuantile(_)) => self.ttft.histogram.as_ref(),
            Statistic::Fleet(FleetStatistic::TpotQuantile(_)) => self.tpot.histogram.as_ref(),
            _ => self.queue.customers.histogram(statistic),
        }
    }
}
