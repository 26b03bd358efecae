//! Each measure, with its error, from the sums of a row.

use crate::measure::{Estimate, Measure, Wanted};
use crate::percentile::{crossing, crossing_within};
use crate::queue::{Queue, UNLIMITED};
use crate::sums::Sums;
use crate::tails::{Grain, SAME_PACE};

/// The least relative error of a figure from a table.
const OF_TABLES: f64 = 5e-4;

/// The two tables may agree at one level by chance, so they are compared at these multiples of it.
const NEARBY_LEVELS: [f64; 4] = [0.7, 0.85, 1.15, 1.3];

/// A tail may be all but flat at one of those, so they add at most this share of the percentile.
const MOST_OF_NEARBY: f64 = 0.02;

pub(crate) struct Reading<'a> {
    pub sums: &'a Sums,
    pub queue: &'a Queue,
    pub wanted: &'a Wanted,
}

/// None for a mean over nothing.
fn ratio(sum: f64, doubt: f64, weight: f64) -> Option<Estimate> {
    (weight > 0.0).then(|| Estimate { value: (sum / weight).max(0.0), error: doubt / weight })
}

fn share(sum: f64, doubt: f64, weight: f64) -> Option<Estimate> {
    ratio(sum.min(weight), doubt, weight)
}

impl Reading<'_> {
    pub fn get(&self, measure: Measure) -> Option<Estimate> {
        use Measure::*;

        let sums = self.sums;
        let interrupted = sums.spent.interrupted;
        let of_arrivals = |sum| share(sum, sums.arrival_doubt, sums.arrivals());
        let of_time = |sum| share(sum, sums.time_doubt, sums.time);

        match measure {
            InSystem => ratio(sums.present, sums.count_doubt, sums.time),
            InQueue => ratio(sums.waiting, sums.count_doubt, sums.time),
            InSystemSd => self.level_sd(),
            AtLeast(level) => of_time(self.levels(|present| f64::from(u8::from(present >= level)))),
            Exactly(level) => of_time(sums.levels.get(0, level)),
            Throughput => ratio(sums.completions, sums.completion_doubt, sums.time),
            Utilization => self.utilization(),

            NoWait => of_arrivals(sums.prompt - interrupted.unhindered),
            Waits => of_arrivals(sums.joined + sums.balked + interrupted.unhindered),
            Block => self.blocked(),
            Abandon => self.abandoned(),
            ServiceLevel(limit) => self.service_level(limit),

            Wait => {
                ratio(sums.spent.unstarted + sums.spent.held, sums.spent.doubt, sums.admitted())
            }
            WaitOver(limit) => self.wait_over(limit),
            WaitQuantile(share) => self.wait_quantile(share),
            Response => self.response(sums.admitted()),
            ResponseSd => self.response_sd(),
            ResponseQuantile(share) => self.response_quantile(share),
            Slowdown => self.response(sums.service),
            Interruptions => ratio(interrupted.services, sums.arrival_doubt, sums.admitted()),
        }
    }

    /// The integral over time of a function of the number present.
    fn levels(&self, function: impl Fn(usize) -> f64) -> f64 {
        let levels = &self.sums.levels;
        levels.columns().zip(levels.chances()).map(|(level, time)| time * function(level)).sum()
    }

    fn level_sd(&self) -> Option<Estimate> {
        let sums = self.sums;
        let mean = sums.present / sums.time;
        let squares = self.levels(|level| (level as f64 - mean).powi(2));
        let widest = (sums.levels.chances().len() + 1) as f64;

        let variance = ratio(squares, sums.time_doubt * widest * widest, sums.time)?;
        let value = variance.value.sqrt();
        Some(Estimate { value, error: (variance.value + variance.error).sqrt() - value })
    }

    fn utilization(&self) -> Option<Estimate> {
        let is_unlimited = self.queue.servers.greatest() >= UNLIMITED as f64;
        let busy = share(self.sums.busy, self.sums.count_doubt, self.sums.on_duty);

        Some(busy.filter(|_| !is_unlimited).unwrap_or_default())
    }

    fn blocked(&self) -> Option<Estimate> {
        let doubt = self.queue.capacity.map_or(0.0, |_| self.sums.arrival_doubt);
        share(self.sums.blocked, doubt, self.sums.arrivals())
    }

    fn quitters(&self) -> f64 {
        self.queue.impatience * self.sums.spent.unstarted
    }

    fn abandoned(&self) -> Option<Estimate> {
        let sums = self.sums;
        let doubt = self.queue.balk * sums.arrival_doubt + self.queue.impatience * sums.spent.doubt;

        share(sums.balked + self.quitters(), doubt, sums.arrivals())
    }

    fn response(&self, weight: f64) -> Option<Estimate> {
        let Sums { spent, prompt, joined, .. } = self.sums;
        if !self.queue.pace.is_constant() {
            return ratio(spent.present, spent.doubt, weight);
        }

        let service = self.queue.service.mean() / self.queue.pace.greatest();
        let served = prompt + joined - self.quitters();
        let doubt = spent.doubt * (1.0 + self.queue.impatience * service);

        let total = spent.unstarted + spent.held + served * service;
        ratio(total, doubt + self.sums.arrival_doubt * service, weight)
    }

    fn service_level(&self, limit: f64) -> Option<Estimate> {
        let sums = self.sums;
        let standing =
            sums.standings.get(self.wanted.limits.iter().position(|&it| it == limit)?)?;
        let started = sums.prompt + sums.joined - standing.waiting - standing.gave_up;

        share(started, sums.arrival_doubt + standing.doubt, sums.arrivals())
    }

    fn wait_over(&self, limit: f64) -> Option<Estimate> {
        let sums = self.sums;
        let standing =
            sums.standings.get(self.wanted.limits.iter().position(|&it| it == limit)?)?;

        let held = self.held_over(limit);
        let unknown = if limit > 0.0 { held.max(self.interruptions() - held) } else { 0.0 };
        share(
            standing.waiting + held,
            sums.arrival_doubt + standing.doubt + unknown,
            sums.admitted(),
        )
    }

    fn interruptions(&self) -> f64 {
        self.sums.spent.interrupted.services.max(0.0)
    }

    /// About how many started at once and were then held for longer than a time. Only the mean of a
    /// hold is known, so it is taken as exponential. The truth is from 0 to all the interruptions.
    fn held_over(&self, time: f64) -> f64 {
        let spent = &self.sums.spent;
        if spent.held <= 0.0 {
            return 0.0;
        }
        spent.interrupted.unhindered.max(0.0) * (-time * self.interruptions() / spent.held).exp()
    }

    fn wait_quantile(&self, share: f64) -> Option<Estimate> {
        let level = (1.0 - share) * Some(self.sums.admitted()).filter(|&all| all > 0.0)?;
        let fine = self.sums.tails.waits(Grain::Fine)?;
        let rough = self.sums.tails.waits(Grain::Rough)?;
        let longest = fine.longest().max(self.sums.spent.held / level);

        let tail = |time| fine.at(time) + self.held_over(time);
        if tail(0.0) + self.sums.arrival_doubt <= level {
            return Some(Estimate::default());
        }

        let doubt = self.sums.arrival_doubt + self.interruptions();
        let rough_tail = |time| rough.at(time) + self.held_over(time);
        let gap = |factor: &f64| {
            (crossing(tail, factor * level, longest)
                - crossing(rough_tail, factor * level, longest))
            .abs()
        };

        let estimate = crossing_within(tail, level, longest, doubt);
        let nearby = NEARBY_LEVELS.iter().map(gap).fold(0.0, f64::max);
        let gap = gap(&1.0).max(nearby.min(MOST_OF_NEARBY * estimate.value));
        Some(from_tables(estimate, gap + fine.blur(estimate.value)))
    }

    fn response_quantile(&self, share: f64) -> Option<Estimate> {
        let level = (1.0 - share) * Some(self.sums.admitted()).filter(|&all| all > 0.0)?;
        let Queue { service, impatience, .. } = self.queue;
        let fine = self.sums.tails.responses(Grain::Fine, &service.law, *impatience)?;
        let rough = self.sums.tails.responses(Grain::Rough, &service.law, *impatience)?;

        let doubt = self.sums.arrival_doubt + self.interruptions();
        let estimate = crossing_within(|time| fine.over(time), level, fine.longest(), doubt);
        let roughly = crossing(|time| rough.over(time), level, fine.longest());

        let waits = self.sums.tails.waits(Grain::Fine)?;
        let waiters = (waits.at(estimate.value - service.mean()) / level).min(1.0);
        let blur =
            waiters * waits.blur(estimate.value).max(waits.blur(estimate.value - service.mean()));
        Some(self.at_any_pace(from_tables(estimate, (estimate.value - roughly).abs() + blur)))
    }

    fn response_sd(&self) -> Option<Estimate> {
        let admitted = Some(self.sums.admitted()).filter(|&all| all > 0.0)?;
        let Queue { service, impatience, .. } = self.queue;
        let by = |grain| {
            let responses = self.sums.tails.responses(grain, &service.law, *impatience)?;
            Some(responses.standard_deviation(admitted))
        };

        // A hold adds no more than its own spread, which we take as an exponential one's.
        let holds = self.interruptions();
        let error =
            if holds > 0.0 { self.sums.spent.held * (2.0 / holds / admitted).sqrt() } else { 0.0 };

        let estimate = Estimate { value: by(Grain::Fine)?, error };
        Some(self.at_any_pace(from_tables(estimate, (estimate.value - by(Grain::Rough)?).abs())))
    }

    /// The tables serve each customer at the pace of the arrival, though it may change before the end.
    fn at_any_pace(&self, estimate: Estimate) -> Estimate {
        let pace = &self.queue.pace;
        if pace.is_constant() {
            return estimate;
        }

        let doubt = SAME_PACE + pace.mean_change_within(estimate.value);
        Estimate { error: estimate.error + doubt * estimate.value, ..estimate }
    }
}

/// `gap` is how far the rough tables put it from there.
fn from_tables(fine: Estimate, gap: f64) -> Estimate {
    let of_grid = gap + OF_TABLES * fine.value;

    Estimate { error: fine.error + of_grid, ..fine }
}
