//! The laws of the wait and of the response time.

use std::fmt;
use std::sync::OnceLock;

use qt_dist::Law;
use qt_dist::numeric::{crossing, integrate};

use crate::Error;
use crate::curve::{Curve, Piece};

type Survival = Box<dyn Fn(f64) -> f64 + Send + Sync>;

/// The wait and the response time of admitted customers.
///
/// One who abandons counts with the time spent. Nothing is computed until it is asked for.
pub struct WaitingTime {
    over: Survival,
    /// Where customers abandon: the share who wait longer than a time and are then served.
    served_after: Option<Survival>,
    service: Law,
    scale: f64,
    accuracy: f64,
    waits: OnceLock<Curve>,
    served_waits: OnceLock<Curve>,
    services: OnceLock<Option<Curve>>,
}

impl fmt::Debug for WaitingTime {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("WaitingTime")
            .field("service", &self.service)
            .finish_non_exhaustive()
    }
}

impl WaitingTime {
    /// From `P(wait > t)`, which falls over times like `scale` and is right to within `accuracy` of
    /// its value at 0. A customer's own service must be independent of the wait.
    #[doc(hidden)]
    pub fn new(
        over: impl Fn(f64) -> f64 + Send + Sync + 'static,
        scale: f64,
        accuracy: f64,
        service: Law,
    ) -> Self {
        let (waits, served_waits, services) = Default::default();
        let over = Box::new(over);
        Self { over, served_after: None, service, scale, accuracy, waits, served_waits, services }
    }

    pub(crate) fn with_abandonment(
        self,
        served_after: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self { served_after: Some(Box::new(served_after)), ..self }
    }

    /// The share who wait longer than `time`.
    pub fn over(&self, time: f64) -> f64 {
        share_over(time, &self.over)
    }

    /// The share whose service starts within `time`.
    pub fn served_within(&self, time: f64) -> f64 {
        let at_once = 1.0 - self.over(0.0);
        match &self.served_after {
            Some(after) if time >= 0.0 => at_once + after(0.0) - share_over(time, after),
            _ => 1.0 - self.over(time),
        }
    }

    /// The least time that a share `p` wait no longer than.
    pub fn quantile(&self, p: f64) -> Result<f64, Error> {
        self.invert(p, self.scale, |time| self.over(time))
    }

    /// The share who stay longer than `time`.
    pub fn response_over(&self, time: f64) -> f64 {
        share_over(time, |time| {
            if let Some(atoms) = self
                .service
                .atoms()
                .filter(|atoms| atoms.len() <= 100 && self.served_after.is_none())
            {
                return atoms
                    .iter()
                    .map(|(service, share)| share * self.over(time - service))
                    .sum();
            }
            let services = self.services.get_or_init(|| {
                let (law, mean) = (&self.service, self.service.mean());
                let dear = law.erlang_branches().is_none() && law.phase_type().is_some();
                dear.then(|| Curve::new(&|time| law.survival(time), mean, 1e-13))
            });
            let lasts = |time: f64| match services {
                Some(curve) => curve.at(time),
                None => self.service.survival(time),
            };
            let through = |piece: &Piece| {
                let (density, to) = (piece.density(), piece.to.min(time));
                let part = |wait: f64| density.at(wait) * lasts((time - wait).max(0.0));
                integrate(part, piece.from, to, self.accuracy / 100.0)
            };
            let pieces = self.served_waits().pieces().iter().filter(|piece| piece.from < time);
            let at_once = (1.0 - self.waits().at(0.0)) * lasts(time);
            self.waits().at(time) + at_once + pieces.map(through).sum::<f64>()
        })
    }

    /// The least time that a share `p` stay no longer than.
    pub fn response_quantile(&self, p: f64) -> Result<f64, Error> {
        self.invert(p, self.scale + self.service.mean(), |time| self.response_over(time))
    }

    /// The mean wait, as the integral of [`over`](Self::over).
    pub fn mean(&self) -> f64 {
        moment(self.waits(), 1)
    }

    /// The standard deviation of the response time.
    pub fn response_sd(&self) -> f64 {
        let (wait, service) = (self.mean(), self.service.mean());
        let left = self.waits().at(0.0) - self.served_waits().at(0.0);
        let own = (1.0 - left) * (self.service.variance() + left * service * service);
        let shared = service * (moment(self.served_waits(), 1) - (1.0 - left) * wait);
        (moment(self.waits(), 2) - wait * wait + own + 2.0 * shared).max(0.0).sqrt()
    }

    fn waits(&self) -> &Curve {
        self.waits.get_or_init(|| Curve::new(&self.over, self.scale, self.accuracy))
    }

    fn served_waits(&self) -> &Curve {
        match &self.served_after {
            Some(after) => {
                self.served_waits.get_or_init(|| Curve::new(after, self.scale, self.accuracy))
            }
            None => self.waits(),
        }
    }

    fn invert(&self, p: f64, guess: f64, over: impl Fn(f64) -> f64) -> Result<f64, Error> {
        if !(p > 0.0 && p <= 1.0 - 0.999e-9) {
            return Err(Error::range("the share", p, "above 0 and at most 0.999999999"));
        }
        if over(0.0) <= 1.0 - p {
            return Ok(0.0);
        }
        // Tails are close to exponential, so their logarithm is close to a line.
        let excess = |time: f64| ((1.0 - p) / over(time).max(1e-3 * (1.0 - p))).ln();
        Ok(crossing(excess, guess, self.accuracy))
    }
}

/// A survival function at any `time`, from its values at finite times that are not negative.
fn share_over(time: f64, over: impl Fn(f64) -> f64) -> f64 {
    if time > 1e200 {
        0.0
    } else if time >= 0.0 {
        over(time).clamp(0.0, 1.0)
    } else {
        1.0
    }
}

fn moment(survival: &Curve, order: i32) -> f64 {
    let part = |piece: &Piece| {
        let weighted = |time: f64| f64::from(order) * time.powi(order - 1) * piece.at(time);
        let size = piece.to.powi(order) * survival.at(0.0);
        integrate(weighted, piece.from, piece.to, 1e-15 * size)
    };
    survival.pieces().iter().map(part).sum()
}
