//! GI/M/c: independent gaps of any law, and exponential service.

use qt_dist::Law;
use qt_dist::numeric::root;

use crate::error::{self, Error};
use crate::measure::Transform;
use crate::{BirthDeath, Figures, Top, WaitingTime};

/// The GI/M/c queue, D/M/c among them, by the formula of Takács (1962). Its terms are all positive.
#[derive(Debug, Clone)]
pub struct GeneralArrivals {
    arrival_rate: f64,
    service: Law,
    servers: usize,
    p_wait: f64,
    /// `1 − ω`, where each further customer is found waiting with chance `ω`.
    relief: f64,
}

impl GeneralArrivals {
    /// From the law of the gaps between arrivals.
    pub fn new(gaps: &Law, service_mean: f64, servers: usize) -> Result<Self, Error> {
        let (gap, count) = (
            error::positive("the mean gap", gaps.mean())?,
            error::count("servers", servers)? as f64,
        );
        Error::check_stable(
            error::positive("the mean service time", service_mean)? / gap,
            servers,
        )?;
        if servers > crate::MAX_LEVELS {
            return Err(Error::TooManyLevels);
        }
        let transform = Transform::new(gaps, 1.001 * count / service_mean, servers);
        // The chances that none and that some of `busy` servers end within a gap.
        let ends = |busy: f64| transform.at(busy / service_mean);
        if ends(count).0 < if matches!(transform, Transform::Copied(_)) { 1e-6 } else { 1e-250 } {
            return Err(Error::Unsupported(
                "the load is too light for this formula to keep its digits",
            ));
        }
        let surplus = |busy: f64| count * ends(busy).1 / busy - 1.0;
        let drain =
            root(surplus, (1e-20, surplus(1e-20)), (count, surplus(count).min(-1e-300)), 1e-15);
        // The secant of `c (1 − L(j μ)) − j` from its root, which is the tangent where they are close.
        let (curve, near) = (|busy: f64| count * ends(busy).1 - busy, 1e-5 * drain);
        let slope = |busy: f64, some: f64| match drain - busy {
            apart if apart.abs() < near => {
                (curve(f64::midpoint(busy, drain) - near)
                    - curve(f64::midpoint(busy, drain) + near))
                    / (2.0 * near)
            }
            apart => (count * some - busy) / apart,
        };
        // `sum` and `term` are in units of `1 / unit`, so that neither overflows.
        let (mut sum, mut term, mut unit) = (0.0, 1.0, 1.0);
        for busy in (1..=servers).map(|busy| busy as f64) {
            let (none, some) = ends(busy);
            term *= (count - busy + 1.0) / busy * some / none;
            sum += term / some * slope(busy, some);
            if sum > 1e50 {
                (sum, term, unit) = (1.0, term / sum, unit / sum);
            }
            if unit == 0.0 || term < 1e-20 * sum {
                break;
            }
        }
        let relief = drain / count;
        Ok(Self {
            arrival_rate: 1.0 / gap,
            service: Law::exponential(service_mean)?,
            servers,
            p_wait: unit / (unit + relief * sum),
            relief,
        })
    }

    /// The mean of a wait that is not 0. Such waits are exponential.
    fn positive_wait(&self) -> f64 {
        self.service.mean() / (self.servers as f64 * self.relief)
    }

    /// The means and shares.
    pub fn figures(&self) -> Figures {
        Figures::lossless(
            self.arrival_rate,
            self.service.mean(),
            self.servers,
            self.p_wait * self.positive_wait(),
            self.p_wait,
        )
    }

    /// The law of the number present, for one server.
    pub fn levels(&self) -> Result<BirthDeath, Error> {
        if self.servers > 1 {
            return Err(Error::Unsupported(
                "no stable formula gives the law of the number present",
            ));
        }
        let (rate, load) = (1.0 / self.service.mean(), self.arrival_rate * self.service.mean());
        let arrivals = vec![self.arrival_rate * self.relief / (1.0 - load), rate * self.p_wait];
        BirthDeath::window(0, arrivals, &[0.0, rate], Top::Geometric(self.p_wait / self.relief))
    }

    /// The laws of the wait and of the response time, first come first served.
    pub fn waiting_time(&self) -> WaitingTime {
        let (p_wait, scale) = (self.p_wait, self.positive_wait());
        WaitingTime::new(
            move |time| p_wait * (-time / scale).exp(),
            scale,
            1e-12,
            self.service.clone(),
        )
    }
}
