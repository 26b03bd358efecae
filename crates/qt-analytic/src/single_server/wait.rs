//! The law of the wait in M/G/1, first come first served.
//!
//! By the Pollaczek-Khinchine formula in the form of Beneš, a wait is a run of residual services.
//! It has a first with the chance `ρ`, and each is followed by another with the same chance.

use qt_dist::{Law, PhaseType};

use super::renewal_equation::RenewalEquation;
use super::{Class, Order, SingleServer, load};
use crate::measure::Measure;
use crate::{Error, WaitingTime};

/// The most phases for which the wait is built as a phase-type law. Its cost grows as their cube.
const MAX_EXACT_PHASES: usize = 30;

/// That law ends at rates in proportion to `1 − ρ`, which must stand clear of rounding.
const LEAST_IDLE_SHARE: f64 = 1e-5;

/// The accuracy that each of the two ways is held to.
const PHASE_TYPE_ACCURACY: f64 = 1e-11;
const EQUATION_ACCURACY: f64 = 1e-7;

impl SingleServer {
    /// The laws of the wait and of the response time, first come first served. They are right to
    /// about 1e-6, and to rounding for phase-type service.
    ///
    /// ```text
    /// P(wait > t) = Σ (1 − ρ) ρⁿ P(n residual services take longer than t)
    /// ```
    pub fn waiting_time(&self) -> Result<WaitingTime, Error> {
        let Class { arrival_rate, service } = self.only_class()?;
        if self.order != Order::Fcfs {
            let reason = "the law of the wait is known only for first come first served";
            return Err(Error::Unsupported(reason));
        }

        let load = load(&self.classes);
        let scale = self.figures().wait / load;

        if let Some(phases) = service.phase_type()
            && phases.phases() <= MAX_EXACT_PHASES
            && 1.0 - load > LEAST_IDLE_SHARE
        {
            let positive = positive_wait(&phases, load)?;
            let over = move |time| load * positive.survival(time);
            return Ok(WaitingTime::new(over, scale, PHASE_TYPE_ACCURACY, service.clone()));
        }

        let equation = RenewalEquation::new(*arrival_rate, Measure::new(service));
        let over = move |time| equation.over(time);
        Ok(WaitingTime::new(over, scale, EQUATION_ACCURACY, service.clone()))
    }
}

/// The law of a wait that is not 0.
///
/// A residual service is a service that starts from the phases' equilibrium. On ending, it starts
/// again with the chance `load`.
fn positive_wait(service: &PhaseType, load: f64) -> Result<Law, Error> {
    let start = service.equilibrium();
    let mut generator = service.generator();

    for (row, exit) in generator.iter_mut().zip(service.exit_rates()) {
        for (rate, share) in row.iter_mut().zip(&start) {
            *rate += load * exit * share;
        }
    }
    Ok(PhaseType::new(&start, &generator)?.into())
}
