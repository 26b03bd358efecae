//! How much the traffic asks for, as far as that is known before any trial.

use qt_des::Schedule;

use crate::error::Error;
use crate::questions::fleet::occasion::Occasion;
use crate::remark::of_tuning::TuneWarning;
use crate::scenario::fleet::DraftFleet;
use crate::system::fleet::Front;
use crate::system::span::Span;
use crate::units::text::MINUTE;

/// The opening is this share of the span, and no longer than an autoscaler needs to catch up.
const OPENING: f64 = 0.05;
const LONGEST_OPENING: f64 = 15.0 * MINUTE;

/// An autoscaler doubles its fleet in a look or two, so only a start this many times too small matters.
const NOTABLE_SHORTFALL: f64 = 4.0;

pub(super) struct Demand {
    /// Of requests, on average.
    pub rate: f64,
    pub service_mean: f64,
    /// The slots that are busy at the busiest time, if nobody waits.
    pub peak: f64,
    /// The same on average at the start; None in the long run.
    opening: Option<f64>,
}

impl Demand {
    pub fn of(occasion: &Occasion, fleet: &DraftFleet) -> Result<Self, Error> {
        let front = occasion.system(fleet).or_else(|_| occasion.system(&fleet.fixed_at(1)))?.front;
        let offered = front.offered();
        let service_mean = match &front {
            Front::Laws(queue) => queue.service_mean(),
            Front::Log(replay) => replay.workload.service_mean,
        };

        let Some((log, span)) = occasion.queue.traffic.replayable().zip(occasion.span.as_ref())
        else {
            let end = occasion.span.as_ref().map(Span::end).filter(|&end| end > 0.0);
            return Ok(Self::of_laws(
                offered,
                service_mean,
                front.rules().arrival_schedule.as_ref(),
                end,
            ));
        };

        let arrivals = Vec::from_iter(log.arrivals());
        let before = |time: f64| arrivals.partition_point(|&arrival| arrival < time);
        let in_one_service =
            |(row, &time): (usize, &f64)| before(time + service_mean).saturating_sub(row);
        let opening = LONGEST_OPENING.min(OPENING * span.end());

        Ok(Self {
            rate: arrivals.len() as f64 / span.end(),
            service_mean,
            peak: arrivals.iter().enumerate().map(in_one_service).max().unwrap_or(0) as f64,
            opening: Some(before(opening) as f64 * service_mean / opening),
        })
    }

    /// `offered` is the mean of a whole round of the schedule, of which a span that ends at `end` may see
    /// little: a forecast's has a last step with no traffic, and next to no end.
    fn of_laws(
        offered: f64,
        service_mean: f64,
        schedule: Option<&Schedule>,
        end: Option<f64>,
    ) -> Self {
        let load_until = |time: f64| {
            schedule.map_or(offered, |it| offered * it.area_until(time) / time / it.mean())
        };
        let swing =
            schedule.map_or(1.0, |it| it.values().iter().copied().fold(0.0, f64::max) / it.mean());

        Self {
            rate: end.map_or(offered, load_until) / service_mean,
            service_mean,
            peak: offered * swing,
            opening: end.map(|end| load_until(LONGEST_OPENING.min(OPENING * end))),
        }
    }

    /// A warning, if some of these fleets would spend the opening in catching up with the traffic.
    pub fn cold_opening<'a>(
        &self,
        fleets: impl Iterator<Item = &'a DraftFleet>,
    ) -> Option<TuneWarning> {
        let shortfall = |fleet: &DraftFleet| {
            let replicas = fleet.replicas.as_ref().filter(|it| it.count.is_none())?;
            let outline = replicas.autoscaler.as_ref()?.outline();
            let needed = (self.opening? / replicas.slots as f64).min(outline.most as f64);

            // One that has no period starts all that it needs at once.
            let is_short = needed > NOTABLE_SHORTFALL * outline.least.max(1) as f64;
            (is_short && outline.period.is_finite()).then(|| needed.ceil() as usize)
        };

        fleets.filter_map(shortfall).max().map(|replicas| TuneWarning::ColdOpening { replicas })
    }
}
