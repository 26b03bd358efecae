//! A picture of a queue that takes nanoseconds, and tells a search where to look. No answer quotes its
//! figures, and a plan that is shaped by it is first held to a replay.
//!
//! While a server is free, the number present is about normal. Beyond that the line is about
//! exponential, or a piece of a normal law where customers give up (Halfin and Whitt, 1981; Garnett,
//! Mandelbaum and Reiman, 2002). Uneven traffic widens both parts.

use std::f64::consts::TAU;

use qt_des::Statistic;
use qt_dist::Law;

use crate::system::queue::Queue;

/// Constant times have no spread at all, which would leave nothing to divide by.
const LEAST_SPREAD: f64 = 0.05;

/// A service's squared cv beyond this does little more to smooth the bursts of arrivals.
const MOST_SMOOTHING: f64 = 2.0;

/// No exponent goes above this, so that sums of exponentials stay finite.
const GREATEST_EXPONENT: f64 = 300.0;

/// A load nearer to 1 than this is taken to be this far below it.
const LEAST_SLACK: f64 = 1e-9;

/// Patience shapes the line if the room holds this many of the deviations that it allows.
const DEVIATIONS_IN_ROOM: f64 = 2.0;

/// What a queue keeps whatever its size.
#[derive(Debug, Clone)]
pub(crate) struct Diffusion {
    service: Law,
    service_mean: f64,
    /// The variance over the mean of the number in service, if nobody had to wait.
    peakedness: f64,
    /// How many times longer the line is than with exponential times.
    variability: f64,
    /// The mean service over the mean patience.
    impatience: f64,
    balk: f64,
}

/// What a sizing changes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scale {
    pub servers: f64,
    /// To wait in; infinite if there is no limit.
    pub places: f64,
    pub offered: f64,
}

impl Scale {
    pub fn of(queue: &Queue) -> Option<Self> {
        let servers = queue.servers.most()? as f64;
        let places = queue.capacity.map_or(f64::INFINITY, |capacity| capacity as f64 - servers);

        Some(Self { servers, places, offered: queue.offered() })
    }
}

/// The line that forms while all servers are busy. Its masses are beside that of an empty line.
struct Line {
    /// The logarithm of its density falls by `decay × x + curvature × x² / 2`.
    decay: f64,
    curvature: f64,
    places: f64,
    mass: f64,
    mass_when_full: f64,
    mean: f64,
}

impl Diffusion {
    pub fn of(queue: &Queue) -> Self {
        let class = queue.first_class();
        let of_service = class.service.cv().powi(2);
        let mut of_arrivals = class.arrivals.gap().cv().powi(2);
        if let Some(batch) = &queue.rules.batch {
            of_arrivals = batch.mean() * (of_arrivals + batch.cv().powi(2));
        }

        let peakedness = 1.0 + (of_arrivals - 1.0) / (1.0 + of_service.min(MOST_SMOOTHING));
        Self {
            service: class.service.clone(),
            service_mean: queue.service_mean(),
            peakedness: peakedness.max(LEAST_SPREAD),
            variability: f64::midpoint(of_arrivals, of_service).max(LEAST_SPREAD),
            impatience: queue.service_mean() * queue.rules.abandonment_rate(),
            balk: queue.rules.balk,
        }
    }

    /// With Poisson arrivals and exponential times. `leaving` is the rate at which one gives up.
    pub fn of_means(service_mean: f64, leaving: f64, balk: f64) -> Option<Self> {
        Some(Self {
            service: Law::exponential(service_mean).ok()?,
            service_mean,
            peakedness: 1.0,
            variability: 1.0,
            impatience: service_mean * leaving,
            balk,
        })
    }

    /// The same with other traffic.
    pub fn uneven(&self, peakedness: f64, variability: f64) -> Self {
        Self { peakedness, variability, ..self.clone() }
    }

    /// What a statistic comes to if nobody waits. None if the picture does not show it.
    pub fn base(&self, statistic: Statistic) -> Option<f64> {
        use Statistic::*;
        let serves_all = self.impatience == 0.0 && self.balk == 0.0;

        match statistic {
            Waits | Block | Abandon | Wait | InQueue | Utilization => Some(0.0),
            WaitOver(_) | WaitQuantile(_) => Some(0.0),
            NoWait | ServiceLevel(_) => Some(1.0),
            Slowdown if serves_all => Some(1.0),
            Response if serves_all => Some(self.service_mean),
            ResponseQuantile(share) if serves_all => self.service.quantile(share).ok(),
            _ => None,
        }
    }

    /// Whether a statistic lies further than `distance` from its `base`. More traffic only adds to that.
    pub fn exceeds(&self, scale: Scale, statistic: Statistic, base: f64, distance: f64) -> bool {
        match statistic {
            Statistic::WaitQuantile(share) => {
                self.distance(scale, Statistic::WaitOver(distance), base) > 1.0 - share
            }
            _ => self.distance(scale, statistic, base) > distance,
        }
    }

    /// How far a statistic lies from its `base`. A percentile of the wait is not shown.
    pub fn distance(&self, scale: Scale, statistic: Statistic, base: f64) -> f64 {
        let Some(line) = self.line(scale) else { return f64::INFINITY };

        let total = self.mass_with_a_free_server(scale) + line.mass + line.mass_when_full;
        let blocked = line.mass_when_full / total;
        let waiting = line.mass / total;
        let admitted = waiting / (1.0 - blocked);

        let pace = scale.servers / self.service_mean;
        let wait = admitted * line.mean / pace;
        let in_queue = (waiting + blocked) * line.mean;

        match statistic {
            Statistic::Waits | Statistic::NoWait => waiting + blocked,
            Statistic::Block => blocked,
            Statistic::Abandon => self.impatience * in_queue / scale.offered + self.balk * waiting,
            Statistic::InQueue => in_queue,
            Statistic::Utilization => scale.offered / scale.servers,
            Statistic::Slowdown => wait / self.service_mean,
            Statistic::WaitOver(time) => admitted * line.beyond(pace * time),
            Statistic::ServiceLevel(time) => blocked + waiting * line.beyond(pace * time),

            // Short waits shift a percentile of the service, and long ones take its place.
            Statistic::ResponseQuantile(share) => {
                let of_wait = line.mean / pace * (admitted / (1.0 - share)).ln().max(0.0);
                wait + base.hypot(of_wait) - base
            }
            _ => wait,
        }
    }

    fn mass_with_a_free_server(&self, Scale { servers, offered, .. }: Scale) -> f64 {
        // The deviance makes a normal law fit the tail of a Poisson law, even for a few servers.
        let deviance = 2.0 * (servers * (servers / offered).ln() - servers + offered);
        let deviations = (deviance.max(0.0) / self.peakedness).sqrt().copysign(offered - servers);

        (servers / self.peakedness).sqrt() / hazard(deviations)
    }

    /// None if it grows for ever.
    fn line(&self, Scale { servers, places, offered }: Scale) -> Option<Line> {
        let load = offered * (1.0 - self.balk) / servers;
        let slack = if (1.0 - load).abs() < LEAST_SLACK { LEAST_SLACK } else { 1.0 - load };
        let decay = slack / self.variability;
        let curvature = self.impatience / (servers * self.variability);

        if places * curvature.sqrt() > DEVIATIONS_IN_ROOM {
            let deviation = curvature.sqrt().recip();
            let at_empty = hazard(decay * deviation);
            let exponent = -places * (decay + curvature * places / 2.0);

            return Some(Line {
                decay,
                curvature,
                places,
                mass: deviation / at_empty / self.variability,
                mass_when_full: exponent.min(GREATEST_EXPONENT).exp(),
                mean: deviation * (at_empty - decay * deviation),
            });
        }

        if places.is_infinite() && slack < 0.0 {
            return None;
        }
        let exponent = (places * (-slack).ln_1p() / self.variability).min(GREATEST_EXPONENT);

        Some(Line {
            decay,
            curvature: 0.0,
            places,
            mass: -exponent.exp_m1() / slack,
            mass_when_full: exponent.exp(),
            mean: mean_of_exponential(decay, places),
        })
    }
}

impl Line {
    /// The share of the time in which it is longer than this.
    fn beyond(&self, length: f64) -> f64 {
        let Self { decay, curvature, places, .. } = *self;
        if length >= places {
            return 0.0;
        }

        if curvature > 0.0 {
            let start = decay / curvature.sqrt();
            let end = start + length * curvature.sqrt();
            if start < 0.0 {
                return normal_tail(end) / normal_tail(start);
            }

            // Far out, each tail by itself is too small for a float.
            return (-(end - start) * (end + start) / 2.0).exp() * hazard(start) / hazard(end);
        }

        let cut_off =
            (-decay.abs() * (places - length)).exp_m1() / (-decay.abs() * places).exp_m1();
        cut_off * (-decay.max(0.0) * length).exp()
    }
}

/// Of a density that falls at this rate, or rises, from 0 to `end`.
fn mean_of_exponential(decay: f64, end: f64) -> f64 {
    /// A density that changes by less than this share is flat, and the formula would lose its digits.
    const FLAT: f64 = 1e-4;

    if end.is_infinite() {
        decay.recip()
    } else if (decay * end).abs() < FLAT {
        end / 2.0
    } else {
        decay.recip() - end / (decay * end).exp_m1()
    }
}

fn normal_density(x: f64) -> f64 {
    (-(x * x / 2.0).min(GREATEST_EXPONENT)).exp() / TAU.sqrt()
}

fn normal_tail(x: f64) -> f64 {
    let far_side = normal_density(x) / hazard(x.abs());
    if x < 0.0 { 1.0 - far_side } else { far_side }
}

/// The normal density over the tail beyond `x`, to about 0.3% (Börjesson and Sundberg, 1979).
fn hazard(x: f64) -> f64 {
    const WEIGHT: f64 = 0.339;
    const OFFSET: f64 = 5.51;

    if x < 0.0 {
        return normal_density(x) / normal_tail(x);
    }
    (1.0 - WEIGHT) * x + WEIGHT * (x * x + OFFSET).sqrt()
}
