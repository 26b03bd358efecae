//! The servers that one target asks for in one window whose load is uncertain.
//!
//! At a known load, a diffusion formula gives the target's figure. That is averaged over the loads
//! that the window may have, each weighted by its chance and by the arrivals that it brings.

use qt_des::Statistic;
use qt_dist::numeric::first_where;

use super::work::Work;
use crate::limits;
use crate::questions::sizer::diffusion::{Diffusion, Scale};
use crate::scenario::queue::DraftQueue;
use crate::target::Target;
use crate::units::text::HOUR;

/// The loads that are tried, in tenths of a standard deviation of their logarithm.
const TENTHS: std::ops::RangeInclusive<i32> = -40..=60;

/// Lower loads are passed over once one gives less than this share of what the target allows.
const NEGLIGIBLE: f64 = 1e-3;

/// A day's overload ends. Its waits are about those of customers who stay this long on average,
/// or for this many services if that is longer.
const OVERLOAD: f64 = 4.0 * HOUR;
const SERVICES_IN_OVERLOAD: f64 = 20.0;

/// With many servers, a service's squared cv beyond this adds little to the waits.
const MOST_SQUARED_CV: f64 = 2.0;

pub(super) struct Gauge {
    statistic: Statistic,
    /// Its figure if nobody waits, and how far from that it may be.
    base: f64,
    allowed: f64,
    diffusion: Diffusion,
    /// How many times longer the line is than with exponential service.
    variability: f64,
    capacity: Option<usize>,
}

/// The traffic of one window.
#[derive(Debug, Clone, Copy)]
pub(super) struct Need {
    /// The median of its offered load.
    pub load: f64,
    /// The variance of that load's logarithm.
    pub doubt: f64,
    pub peakedness: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Rounding {
    /// So that the target holds in this window.
    Up,
    /// So that it just holds over many windows.
    Nearest,
}

impl Gauge {
    /// None if no number of servers makes sure of the target, or if the formula does not show it.
    /// `span` is the length of the plan's day.
    pub fn new(target: &Target, queue: &DraftQueue, work: &Work, span: f64) -> Option<Self> {
        use Statistic::*;

        let (statistic, bound) = match target.metric.statistic {
            WaitQuantile(share) => (WaitOver(target.bound), 1.0 - share),
            statistic => (statistic, target.bound),
        };
        let base = match statistic {
            Waits | Block | Abandon | Wait | InQueue | Utilization | WaitOver(_) => 0.0,
            NoWait | ServiceLevel(_) | Slowdown => 1.0,
            Response => work.mean,
            ResponseQuantile(share) => work.quantile(share),
            _ => return None,
        };

        let rises_with_servers = matches!(statistic, NoWait | ServiceLevel(_));
        let allowed = if rises_with_servers { base - bound } else { bound - base };
        if target.at_most == rises_with_servers || allowed <= 0.0 {
            return None;
        }

        let stay = OVERLOAD.min(span / 2.0).max(SERVICES_IN_OVERLOAD * work.mean);
        let leaving = queue.rules.abandonment_rate().max(stay.recip());

        Some(Self {
            statistic,
            base,
            allowed,
            diffusion: Diffusion::of_means(work.mean, leaving, queue.rules.balk)?,
            variability: f64::midpoint(1.0, work.squared_cv.min(MOST_SQUARED_CV)),
            capacity: queue.room.fixed(),
        })
    }

    /// Whether the figure is a matter of the work alone, and not of its bursts.
    pub fn is_of_work(&self) -> bool {
        self.statistic == Statistic::Utilization
    }

    /// Whether one customer who waits all night would spoil it.
    pub fn is_a_mean_of_waits(&self) -> bool {
        use Statistic::*;

        matches!(self.statistic, Wait | Response | Slowdown | InQueue)
    }

    /// The least servers, from 1 up to the capacity.
    pub fn least(&self, need: Need, rounding: Rounding) -> usize {
        let diffusion = self.diffusion.uneven(need.peakedness, need.peakedness * self.variability);
        let spare = if matches!(rounding, Rounding::Nearest) { 0.5 } else { 0.0 };
        let meets = |servers: usize| self.meets(&diffusion, need, servers as f64 + spare);

        let most = self.capacity.unwrap_or(limits::SERVERS);
        let mut too_few = 0;
        let mut enough = (need.load.ceil() as usize).clamp(1, most);

        let mut stride = (need.load * need.peakedness).sqrt().ceil() as usize + 1;
        while enough < most && !meets(enough) {
            too_few = enough;
            enough = enough.saturating_add(stride).min(most);
            stride = stride.saturating_mul(2);
        }
        first_where(too_few + 1..enough, meets)
    }

    fn meets(&self, diffusion: &Diffusion, need: Need, servers: f64) -> bool {
        let places = self.capacity.map_or(f64::INFINITY, |most| (most as f64 - servers).max(0.0));
        let figure = |offered: f64| {
            diffusion.distance(Scale { servers, places, offered }, self.statistic, self.base)
        };
        if need.doubt == 0.0 {
            return figure(need.load) <= self.allowed;
        }

        // Weighting a lognormal law by its own value moves its logarithm up by one variance.
        let deviation = need.doubt.sqrt();
        let mut mean = 0.0;

        for tenths in TENTHS.rev() {
            let score = f64::from(tenths) / 10.0;
            let chance = (-score * score / 2.0).exp() / (10.0 * std::f64::consts::TAU.sqrt());

            let figure = figure(need.load * (need.doubt + score * deviation).exp());
            mean += chance * figure;
            if mean > self.allowed || figure < NEGLIGIBLE * self.allowed {
                break;
            }
        }
        mean <= self.allowed
    }
}
