//! What every solver returns.

use std::sync::Arc;

use qt_analytic::{BirthDeath, Figures, WaitingTime};
use qt_dist::Law;

use crate::levels::Levels;
use crate::rates::Rates;
use crate::waiting::{Busy, Departures};
use crate::{Error, Queue};

/// The steady state of a queue.
#[derive(Debug, Clone)]
pub struct Solution {
    levels: BirthDeath,
    departures: Vec<f64>,
    figures: Figures,
    rates: Arc<Rates>,
    service: Law,
    busy: Option<Arc<Busy>>,
}

impl Solution {
    /// `busy` is None where service is exponential.
    pub(crate) fn new(
        queue: &Queue,
        rates: &Rates,
        levels: &Levels,
        busy: Option<Busy>,
    ) -> Result<Self, Error> {
        let law = levels.law()?;
        let service = Law::from(queue.services[0].clone()).scaled(1.0 / rates.service(0).1);
        Ok(Self {
            figures: law.figures_with_abandonment(rates.servers, rates.patience_rate),
            levels: law,
            departures: levels.departures.clone(),
            rates: Arc::new(rates.clone()),
            service: service.map_err(qt_analytic::Error::from)?,
            busy: busy.map(Arc::new),
        })
    }

    /// The means and shares.
    pub fn figures(&self) -> &Figures {
        &self.figures
    }

    /// The laws of the number present and of what an arrival finds, and the arrival rates `w(n)`.
    ///
    /// Levels too rare to matter have probability 0: below about 1e-15 for the approximations, and
    /// 1e-30 for the exact methods.
    pub fn levels(&self) -> &BirthDeath {
        &self.levels
    }

    /// `u(n)`: the rate of completions and abandonments given `level` present.
    pub fn departure_rate(&self, level: usize) -> f64 {
        *crate::rates::by_level(
            &self.departures,
            level.saturating_sub(*self.levels.levels().start()),
        )
    }

    /// The laws of the wait and of the response time.
    ///
    /// Service must not depend on the level, and must be exponential if customers abandon.
    pub fn waiting_time(&self) -> Result<WaitingTime, Error> {
        let Rates { servers, patience_rate, .. } = *self.rates;
        if !self.rates.has_one_service() {
            return Err(Error::Unsupported(
                "the law of the wait needs service that does not depend on the level",
            ));
        }
        let Some(busy) = &self.busy else {
            let service =
                Law::exponential(self.service.mean()).map_err(qt_analytic::Error::from)?;
            return Ok(self.levels.waiting_time(servers, &service, patience_rate)?);
        };
        if patience_rate > 0.0 && self.figures.p_wait > 0.0 {
            return Err(Error::Unsupported(
                "the law of the wait with abandonment needs exponential service",
            ));
        }
        let admitted = self.figures.p_wait + self.figures.p_no_wait;
        let departures = Departures::new(&self.rates, &self.levels, admitted, busy.clone());
        let scale = if self.figures.wait > 0.0 {
            self.figures.wait * admitted / self.figures.p_wait
        } else {
            1.0
        };
        Ok(WaitingTime::new(
            move |time| departures.outlast(time),
            scale,
            1e-8,
            self.service.clone(),
        ))
    }
}
