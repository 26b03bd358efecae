//! The laws of the wait and of the response time.
//!
//! Each queue supplies one function, `P(wait > t)`. Quantiles come from solving it for `t`, moments
//! from integrating it, and the response time from adding an independent service to the wait.

use std::fmt;
use std::sync::OnceLock;

use qt_dist::Law;
use qt_dist::numeric::{crossing, integrate};

use crate::Error;
use crate::curve::{Curve, Piece};

/// Up to this many values of a discrete service law, the response is summed over them.
const MAX_SUMMED_ATOMS: usize = 100;

/// The accuracy of the copy of a service law that is dear to evaluate.
const SERVICE_ACCURACY: f64 = 1e-13;

/// An integral has many pieces, so each may have only one part in this many of the error.
const PIECES_TO_ERROR: f64 = 100.0;

/// The tolerance of each piece of a moment, as a share of the most that it could be.
const MOMENT_TOLERANCE: f64 = 1e-15;

/// The thinnest tail that a quantile may cut off: 1e-9, less a little for the rounding of `p`.
const THINNEST_TAIL: f64 = 0.999e-9;

/// A tail below this part of the wanted one counts as this much, so that its logarithm is finite.
const FAR_BELOW_TAIL: f64 = 1e-3;

/// Nobody waits longer than this, and a greater time might overflow when multiplied by a rate.
const FOR_EVER: f64 = 1e200;

/// The share who take longer than a time.
type Survival = Box<dyn Fn(f64) -> f64 + Send + Sync>;

/// The wait and the response time of admitted customers.
///
/// One who abandons counts with the time spent. Nothing is computed until it is asked for.
///
/// ```
/// // In M/M/1, P(wait > t) = ρ exp(−(μ − λ) t), and the response time is exponential.
/// let times = qt_analytic::Markov::new(1.0, 0.5, 1)?.waiting_time()?;
/// assert!((times.over(2.0) - 0.5 * (-2.0_f64).exp()).abs() < 1e-12);
/// assert!((times.response_quantile(0.5)? - 2.0_f64.ln()).abs() < 1e-9);
/// # Ok::<(), qt_analytic::Error>(())
/// ```
pub struct WaitingTime {
    over: Survival,
    /// Where customers abandon: the share who wait longer than a time and are then served.
    served_after: Option<Survival>,
    service: Law,
    scale: f64,
    accuracy: f64,
    /// Cheap copies of `over`, of `served_after` and of the service's survival function.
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
        Self {
            over: Box::new(over),
            served_after: None,
            service,
            scale,
            accuracy,
            waits: OnceLock::new(),
            served_waits: OnceLock::new(),
            services: OnceLock::new(),
        }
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
        match &self.served_after {
            Some(served_after) if time >= 0.0 => {
                let at_once = 1.0 - self.over(0.0);
                at_once + served_after(0.0) - share_over(time, served_after)
            }
            _ => 1.0 - self.over(time),
        }
    }

    /// The least time that a share `p` wait no longer than.
    pub fn quantile(&self, p: f64) -> Result<f64, Error> {
        self.invert(p, self.scale, |time| self.over(time))
    }

    /// The share who stay longer than `time`.
    pub fn response_over(&self, time: f64) -> f64 {
        share_over(time, |time| match self.service.atoms() {
            Some(atoms) if atoms.len() <= MAX_SUMMED_ATOMS && self.served_after.is_none() => {
                atoms.iter().map(|(service, share)| share * self.over(time - service)).sum()
            }
            _ => self.convolution_over(time),
        })
    }

    /// A long stay is a long wait, or no wait and a long service, or some of each:
    ///
    /// ```text
    /// P(wait > t) + P(wait = 0) P(S > t) + ∫ P(S > t − w) dP(served after a wait of w)
    /// ```
    fn convolution_over(&self, time: f64) -> f64 {
        let services = self.services();
        let service_over = |time: f64| match services {
            Some(curve) => curve.at(time),
            None => self.service.survival(time),
        };

        let over_piece = |piece: &Piece| {
            let density = piece.density();
            let part = |wait: f64| density.at(wait) * service_over((time - wait).max(0.0));
            integrate(part, piece.from, piece.to.min(time), self.accuracy / PIECES_TO_ERROR)
        };
        let pieces = self.served_waits().pieces().iter().filter(|piece| piece.from < time);
        let some_of_each: f64 = pieces.map(over_piece).sum();

        let long_service = (1.0 - self.waits().at(0.0)) * service_over(time);
        self.waits().at(time) + long_service + some_of_each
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
        let wait = self.mean();
        let wait_variance = moment(self.waits(), 2) - wait * wait;

        // One who abandons has a service of 0, which ties the service to the wait.
        let service = self.service.mean();
        let p_abandon = self.waits().at(0.0) - self.served_waits().at(0.0);
        let p_served = 1.0 - p_abandon;
        let service_variance = p_served * (self.service.variance() + p_abandon * service * service);
        let covariance = service * (moment(self.served_waits(), 1) - p_served * wait);

        (wait_variance + service_variance + 2.0 * covariance).max(0.0).sqrt()
    }

    fn waits(&self) -> &Curve {
        self.waits.get_or_init(|| Curve::new(&self.over, self.scale, self.accuracy))
    }

    fn served_waits(&self) -> &Curve {
        let Some(served_after) = &self.served_after else { return self.waits() };
        self.served_waits.get_or_init(|| Curve::new(served_after, self.scale, self.accuracy))
    }

    /// Only a general phase-type law is dear enough to be worth a copy.
    fn services(&self) -> &Option<Curve> {
        self.services.get_or_init(|| {
            let law = &self.service;
            let is_dear = law.erlang_branches().is_none() && law.phase_type().is_some();
            is_dear.then(|| Curve::new(&|time| law.survival(time), law.mean(), SERVICE_ACCURACY))
        })
    }

    /// The time at which `over` falls to `1 − p`.
    fn invert(&self, p: f64, guess: f64, over: impl Fn(f64) -> f64) -> Result<f64, Error> {
        if !(p > 0.0 && p <= 1.0 - THINNEST_TAIL) {
            return Err(Error::range("the share", p, "above 0 and at most 0.999999999"));
        }

        let tail = 1.0 - p;
        if over(0.0) <= tail {
            return Ok(0.0);
        }

        // Tails are close to exponential, so their logarithm is close to a line.
        let log_ratio = |time: f64| (tail / over(time).max(FAR_BELOW_TAIL * tail)).ln();
        Ok(crossing(log_ratio, guess, self.accuracy))
    }
}

/// A survival function at any `time`, from its values at finite times that are not negative.
fn share_over(time: f64, over: impl Fn(f64) -> f64) -> f64 {
    if time > FOR_EVER {
        0.0
    } else if time >= 0.0 {
        over(time).clamp(0.0, 1.0)
    } else {
        1.0
    }
}

/// `E[X^k] = ∫ k t^(k − 1) P(X > t) dt`.
fn moment(survival: &Curve, order: i32) -> f64 {
    let part = |piece: &Piece| {
        let weighted = |time: f64| f64::from(order) * time.powi(order - 1) * piece.at(time);
        let size = piece.to.powi(order) * survival.at(0.0);
        integrate(weighted, piece.from, piece.to, MOMENT_TOLERANCE * size)
    };
    survival.pieces().iter().map(part).sum()
}
